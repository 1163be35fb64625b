"""Counts of copies: checking them, and exact totals over them."""

import math

import numpy as np

from haversack.model.errors import InputError
from haversack.model.integers import Ints, sized_for, wide_enough
from haversack.model.numbers import WHOLE, Column, Numbers, as_array, scale

UNLIMITED = -1


def checked_counts(counts: Numbers) -> Ints:
    """Whole, non-negative counts, with `UNLIMITED` in place of infinity."""
    array = as_array(counts, "counts")
    unlimited = array == math.inf if array.dtype.kind in "fO" else np.zeros(len(array), bool)
    if unlimited.any():
        array = array.copy()
        array[unlimited] = 0
    column = scale(array, "counts")
    size = column.unit.size
    integers = wide_enough(column.integers, max(column.magnitude * size.numerator, size.denominator))
    bad = np.flatnonzero((integers < 0) | (integers % size.denominator != 0))
    if len(bad):
        raise InputError(f"counts[{bad[0]}] is {array[bad[0]]}; it must be a whole number from 0 up, or math.inf")
    return np.where(unlimited, UNLIMITED, integers * size.numerator // size.denominator)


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
