"""From the caller's items, with any signs and counts, to a 0-1 knapsack of positive numbers and back."""

import math

import numpy as np

from haversack.model.bundles import bundle, copies_taken
from haversack.model.errors import InfeasibleError, InputError
from haversack.model.integers import WIDE_LIMIT, Ints, Positions, sized_for, wide_enough
from haversack.model.numbers import WHOLE, Column, Numbers, as_array, scale
from haversack.problems.proximity import near_greedy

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


class Reduction:
    """The decisions that remain once every item of negative weight, and every free gain, is taken.

    An item of negative weight and profit can be given back, which is like taking one of the opposite signs.
    Copies are bundled. ``profits``, ``weights`` and ``capacity`` describe the remaining knapsack, and
    ``base_profit`` and ``base_weight`` the starting point. With no ``capacity``, there is no limit.
    """

    def __init__(self, profits: Ints, weights: Ints, capacity: int | None, counts: Ints | None = None) -> None:
        self.size = len(profits)
        self.sure_profit = 0  # of the base profit, what huge counts surely add; eps is relative to this too
        taken = (weights < 0) | ((weights == 0) & (profits > 0))
        if counts is None:
            self.base = taken.astype(np.int64)
        else:
            refuse_unlimited(taken & (counts == UNLIMITED))
            self.base = np.where(taken, counts, 0)
        self.base_profit, self.base_weight = total(profits, self.base), total(weights, self.base)
        room = WIDE_LIMIT if capacity is None else capacity - self.base_weight
        if room < 0:
            raise InfeasibleError("no selection is within the limit, not even the lightest one")

        open_ = ((profits > 0) & (weights > 0)) | ((profits < 0) & (weights < 0))
        self.owners = np.flatnonzero(open_ & (abs(weights) <= room))
        self.profits, self.weights = abs(profits[self.owners]), abs(weights[self.owners])
        self.sizes = np.where(weights[self.owners] < 0, -1, 1)  # the change in copies that each one stands for
        if counts is not None:
            fitting = room // wide_enough(self.weights, room)
            own = counts[self.owners]
            own = _narrowed(np.where(own == UNLIMITED, fitting, np.minimum(own, fitting)))
            sure, own = near_greedy(self.profits, self.weights, own, room)
            if sure.any():
                self.sure_profit, sure_weight = total(self.profits, sure), total(self.weights, sure)
                self.base_profit, self.base_weight = (
                    self.base_profit + self.sure_profit,
                    self.base_weight + sure_weight,
                )
                self.base = self.base + copies_taken(
                    self.owners, self.sizes * sure, np.arange(len(sure)), self.size
                )
                room -= sure_weight
            kinds, copies = bundle(own)
            self.owners, self.sizes = self.owners[kinds], self.sizes[kinds] * copies
            self.profits = products(self.profits[kinds], copies, "profits times counts")
            self.weights = products(self.weights[kinds], copies, "weights times counts")
        self.total_profit = int(self.profits.sum())
        self.capacity = min(room, int(self.weights.sum()))

    def counts(self, chosen: Positions) -> Ints:
        """The copies of each of the caller's items, given the chosen items of the remaining knapsack."""
        return _narrowed(self.base + copies_taken(self.owners, self.sizes, chosen, self.size))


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


def _narrowed(counts: Ints) -> Ints:
    return sized_for(counts, int(counts.astype(float).sum() * 1.001))


def refuse_unlimited(taken_without_limit: Ints) -> None:
    if taken_without_limit.any():
        raise InputError(
            f"counts[{int(taken_without_limit.argmax())}] is infinite, but more copies of that item never use up "
            "the limit, so there may be no best selection; give it a finite count"
        )
