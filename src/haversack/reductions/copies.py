"""Counts of copies: checking them, and exact totals over them."""

import math
from decimal import Decimal
from numbers import Real
from operator import mul

import numpy as np

from haversack._kernels.numbers import exact_dot, extent
from haversack.model.errors import InputError
from haversack.model.integers import WIDE_LIMIT, Ints, sized_for, wide_enough
from haversack.model.numbers import Number, Numbers, as_array, scale, too_wide

UNLIMITED = -1


def checked_counts(counts: Numbers | Number, size: int) -> Ints:
    """Whole, non-negative counts, with `UNLIMITED` in place of infinity. One number stands for ``size`` of it."""
    single = isinstance(counts, Real | Decimal) or getattr(counts, "ndim", 1) == 0
    array = as_array([np.asarray(counts).item()] if single else counts, "counts")
    unlimited = array == math.inf if array.dtype.kind in "fO" else np.zeros(len(array), bool)
    if unlimited.any():
        array = array.copy()
        array[unlimited] = 0
    column = scale(array, "counts", any_range=True)
    if column.over_wide:
        raise too_wide("counts")
    unit = column.unit.size
    integers = wide_enough(column.integers, max(column.magnitude * unit.numerator, unit.denominator))
    bad = np.flatnonzero((integers < 0) | (integers % unit.denominator != 0))
    if len(bad):
        name = "counts" if single else f"counts[{bad[0]}]"
        raise InputError(f"{name} is {array[bad[0]]}; it must be a whole number from 0 up, or math.inf")
    copies = np.where(unlimited, UNLIMITED, integers * unit.numerator // unit.denominator)
    return sized_for(np.repeat(copies, size), int(copies[0]) * max(size, 1)) if single else copies


def total(integers: Ints, counts: Ints) -> int:
    """The sum of the integers times their counts, exactly, however large."""
    if not integers.dtype.hasobject and not counts.dtype.hasobject:
        return exact_dot(np.ascontiguousarray(integers), counts)
    used = counts.nonzero()[0]
    numbers, copies = (integers, counts) if len(used) == len(counts) else (integers[used], counts[used])
    if numbers.dtype.hasobject and (copies == 1).all():
        return int(numbers.sum())
    return sum(map(mul, numbers.tolist(), copies.tolist()))


def narrowed(counts: Ints) -> Ints:
    """Counts that are not negative, as int64 if their total allows."""
    return sized_for(counts, sum(counts.tolist()) if counts.dtype.hasobject else extent(counts)[1])


def sized_for_copies(integers: Ints, counts: Ints, name: str) -> Ints:
    """The integers, as wide as the total of all their copies needs."""
    magnitude = total(abs(integers), counts)
    if magnitude >= WIDE_LIMIT:
        raise too_wide(f"{name} times counts")
    return sized_for(integers, magnitude)
