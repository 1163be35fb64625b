"""What is left of a knapsack once items are fixed, common divisors removed and identical items bundled."""

import numpy as np

from haversack._kernels import columns
from haversack.model.bundles import bundle, copies_taken
from haversack.model.incumbent import Standing
from haversack.model.integers import (
    NARROW_LIMIT,
    Ints,
    Positions,
    common_divisor,
    joined,
    ranks_in_runs,
    run_lengths,
    run_starts,
    sized_for,
)

# Bundling two or three copies saves little, so it waits until items have this many on average.
BUNDLE_FROM = 3


class Residual:
    """A smaller knapsack that holds every selection good enough to matter, and a view of the incumbent in it.

    ``taken`` are the items that all such selections take, and ``free`` those that they may. The incumbent
    must be worth at least ``taken``. Every item of the residual fits its capacity.
    """

    def __init__(
        self, profits: Ints, weights: Ints, capacity: int, taken: Positions, free: Positions, best: Standing
    ) -> None:
        self.best, self.run, self._taken = best, best.run, taken
        self._ignored = best.value + best.slack  # what the selections outside the residual can be worth
        self._base = columns.total_at(profits, taken)
        capacity -= columns.total_at(weights, taken)
        self._free = free = free[weights[free] <= capacity]
        profits, weights = profits[free], weights[free]

        self._unit, weight_unit = common_divisor(profits), common_divisor(weights)
        profits = profits if self._unit == 1 else profits // self._unit
        weights = weights if weight_unit == 1 else weights // weight_unit
        self.capacity = capacity // weight_unit
        self.copies: Ints | None = None  # how many items each one stands for, if they are bundled
        if _kinds(profits, weights) * BUNDLE_FROM <= len(free):
            profits, weights = self._bundled(profits, weights)

        self.total, total_weight = int(profits.sum()), int(weights.sum())
        self.simplified = self._unit > 1 or weight_unit > 1 or self.copies is not None
        self.all_fit = total_weight <= self.capacity
        self.capacity = min(self.capacity, total_weight)
        largest = max(self.total, total_weight)
        self.narrow = largest < NARROW_LIMIT
        self.profits, self.weights = sized_for(profits, largest), sized_for(weights, largest)

    def _bundled(self, profits: Ints, weights: Ints) -> tuple[Ints, Ints]:
        order = np.lexsort((profits, weights))
        self._free, profits, weights = self._free[order], profits[order], weights[order]
        starts = np.union1d(run_starts(profits), run_starts(weights))
        self._lengths = run_lengths(starts, len(order))
        counts = np.minimum(self._lengths, self.capacity // weights[starts]).astype(np.int64)
        self._owners, self.copies = bundle(counts)
        return profits[starts][self._owners] * self.copies, weights[starts][self._owners] * self.copies

    def __len__(self) -> int:
        return len(self.profits)

    def _inside(self, value: int) -> int:
        return min((value - self._base) // self._unit, self.total)

    @property
    def value(self) -> int:
        """The value to beat."""
        return self._inside(self.best.value)

    @property
    def slack(self) -> int:
        return self.best.slack // self._unit

    @property
    def settled(self) -> bool:
        return self.best.settled

    @property
    def bound(self) -> int:
        return self._inside(self.best.bound)

    def offer(self, value: int, items: Positions, engine: str) -> None:
        if value <= self.value:
            return
        if self.copies is not None:
            copies = copies_taken(self._owners, self.copies, items, len(self._lengths))
            kinds = np.repeat(np.arange(len(copies)), self._lengths)
            items = np.flatnonzero(ranks_in_runs(kinds) < copies[kinds])
        self.best.offer(self._base + value * self._unit, joined((self._taken, self._free[items])), engine)

    def tighten(self, bound: int, engine: str) -> None:
        self.best.tighten(max(self._base + bound * self._unit, self._ignored), engine)


def _kinds(profits: Ints, weights: Ints) -> int:
    """About how many distinct items there are."""
    keys = (profits + weights * np.pi).astype(np.float64, copy=False)
    keys.sort()
    return int(np.count_nonzero(keys[1:] != keys[:-1])) + 1
