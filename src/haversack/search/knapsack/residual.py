"""What is left of a knapsack once items are fixed, common divisors removed and identical items bundled."""

import numpy as np

from haversack._kernels.numbers import total_at
from haversack.common.bundles import bundle, copies_taken
from haversack.model.incumbent import Standing
from haversack.model.integers import (
    NARROW_LIMIT,
    Ints,
    Positions,
    common_divisor,
    joined,
    sized_for,
    wide_enough,
)
from haversack.search.knapsack.kinds import Kinds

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
        self._base = total_at(profits, taken)
        capacity -= total_at(weights, taken)
        self._free = free = free[weights[free] <= capacity]
        profits, weights = profits[free], weights[free]

        self._unit, weight_unit = common_divisor(profits), common_divisor(weights)
        profits = profits if self._unit == 1 else profits // self._unit
        weights = weights if weight_unit == 1 else weights // weight_unit
        self.capacity = capacity // weight_unit
        self.copies: Ints | None = None  # how many copies of a kind each item stands for, if they are bundled
        if _variety(profits, weights) * BUNDLE_FROM <= len(free):
            profits, weights = self._bundled(profits, weights)

        self.total, total_weight = int(profits.sum()), int(weights.sum())
        self.simplified = self._unit > 1 or weight_unit > 1 or self.copies is not None
        self.all_fit = total_weight <= self.capacity
        self.capacity = min(self.capacity, total_weight)
        largest = max(self.total, total_weight)
        self.narrow = largest < NARROW_LIMIT
        self.profits, self.weights = sized_for(profits, largest), sized_for(weights, largest)

    def _bundled(self, profits: Ints, weights: Ints) -> tuple[Ints, Ints]:
        self._kinds = kinds = Kinds(profits, weights)
        counts = np.minimum(kinds.counts, self.capacity // wide_enough(kinds.weights, self.capacity))
        if sum(counts.tolist()) >= NARROW_LIMIT:
            return profits, weights  # too many copies to count in 64 bits
        self._owners, self.copies = bundle(counts.astype(np.int64))
        return kinds.profits[self._owners] * self.copies, kinds.weights[self._owners] * self.copies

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
            items = self._kinds.items(copies_taken(self._owners, self.copies, items, len(self._kinds.counts)))
        self.best.offer(self._base + value * self._unit, joined((self._taken, self._free[items])), engine)

    def tighten(self, bound: int, engine: str) -> None:
        self.best.tighten(max(self._base + bound * self._unit, self._ignored), engine)


def _variety(profits: Ints, weights: Ints) -> int:
    """About how many distinct items there are."""
    keys = (profits + weights * np.pi).astype(np.float64, copy=False)
    keys.sort()
    return int(np.count_nonzero(keys[1:] != keys[:-1])) + 1
