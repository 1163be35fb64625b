"""Counts of copies: checking them, and exact totals over them."""

import math
from decimal import Decimal
from numbers import Real

import numpy as np

from haversack.model.errors import InputError
from haversack.model.integers import Ints, sized_for, wide_enough
from haversack.model.numbers import WHOLE, Column, Number, Numbers, as_array, scale

UNLIMITED = -1


def checked_counts(counts: Numbers | Number, size: int) -> Ints:
    """Whole, non-negative counts, with `UNLIMITED` in place of infinity. One number stands for ``size`` of it."""
    single = isinstance(counts, Real | Decimal) or getattr(counts, "ndim", 1) == 0
    array = as_array([np.asarray(counts).item()] if single else counts, "counts")
    unlimited = array == math.inf if array.dtype.kind in "fO" else np.zeros(len(array), bool)
    if unlimited.any():
        array = array.copy()
        array[unlimited] = 0
    column = scale(array, "counts")
    unit = column.unit.size
    integers = wide_enough(column.integers, max(column.magnitude * unit.numerator, unit.denominator))
    bad = np.flatnonzero((integers < 0) | (integers % unit.denominator != 0))
    if len(bad):
        name = "counts" if single else f"counts[{bad[0]}]"
        raise InputError(f"{name} is {array[bad[0]]}; it must be a whole number from 0 up, or math.inf")
    copies = np.where(unlimited, UNLIMITED, integers * unit.numerator // unit.denominator)
    return sized_for(np.repeat(copies, size), int(copies[0]) * max(size, 1)) if single else copies


def total(integers: Ints, counts: Ints) -> int:
    """The sum of the integers times their counts, exactly."""
    used = np.flatnonzero(counts)
    return int(_exact_products(integers[used], counts[used]).sum())


def _exact_products(integers: Ints, counts: Ints) -> Ints:
    estimate = int((abs(integers).astype(float) * abs(counts).astype(float)).sum() * 1.001)
    if object in (integers.dtype, counts.dtype):
        return sized_for(integers.astype(object) * counts, estimate)
    return wide_enough(integers, estimate) * counts


def products(integers: Ints, counts: Ints, name: str) -> Ints:
    """The integers times their counts, as a column."""
    return Column(_exact_products(integers, counts), WHOLE, name).integers


def narrowed(counts: Ints) -> Ints:
    return sized_for(counts, int(counts.astype(float).sum() * 1.001))


def refuse_unlimited(taken_without_limit: Ints) -> None:
    if taken_without_limit.any():
        raise InputError(
            f"counts[{int(taken_without_limit.argmax())}] is infinite, but more copies of that item never use up "
            "the limit, so there may be no best selection; give it a finite count"
        )
