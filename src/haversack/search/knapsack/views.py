"""An incumbent as it looks from inside another problem."""

import numpy as np

from haversack.common.bundles import bundle, copies_taken
from haversack.model.incumbent import Standing
from haversack.model.integers import Positions
from haversack.search.knapsack.problem import Copies, Problem


class View:
    """A standing with the same values as ``outer``. A subclass says how selections are spelled."""

    def __init__(self, outer: Standing) -> None:
        self.outer, self.run = outer, outer.run

    @property
    def value(self) -> int:
        return self.outer.value

    @property
    def bound(self) -> int:
        return self.outer.bound

    @property
    def slack(self) -> int:
        return self.outer.slack

    @property
    def settled(self) -> bool:
        return self.outer.settled

    def tighten(self, bound: int, engine: str) -> None:
        self.outer.tighten(bound, engine)


class InCopies(View):
    """Takes copies, for an ``outer`` that keeps the positions of single items."""

    def offer(self, value: int, items: Copies, engine: str) -> None:
        self.outer.offer(value, items.nonzero()[0], engine)


class Bundled(View):
    """A problem without quotas as items that are taken or not, for the tools that know no counts.

    Takes positions among ``profits`` and ``weights``, which are positive and each fit the capacity.
    """

    def __init__(self, problem: Problem, outer: Standing) -> None:
        super().__init__(outer)
        self._size = len(problem)
        self.owners = ((problem.profits > 0) & (problem.weights <= problem.capacity)).nonzero()[0]
        self._copies = np.ones(len(self.owners), np.int64)
        self.profits, self.weights = problem.profits[self.owners], problem.weights[self.owners]
        if problem.counts is not None:
            kinds, self._copies = bundle(
                fitting_counts(self.weights, problem.counts[self.owners], problem.capacity)
            )
            self.owners = self.owners[kinds]
            self.profits, self.weights = self.profits[kinds] * self._copies, self.weights[kinds] * self._copies
        self.total_weight = int(self.weights.sum())
        self.capacity = min(problem.capacity, self.total_weight)

    def __len__(self) -> int:
        return len(self.profits)

    def offer_all(self, engine: str) -> bool:
        """Settle the standing if all the items fit, and say whether they do."""
        if self.capacity < self.total_weight:
            return False
        everything = int(self.profits.sum())
        self.offer(everything, np.arange(len(self)), engine)
        self.tighten(everything, engine)
        return True

    def offer(self, value: int, items: Positions, engine: str) -> None:
        if value > self.value:
            self.outer.offer(value, copies_taken(self.owners, self._copies, items, self._size), engine)


def fitting_counts(weights: np.ndarray, counts: Copies, capacity: int) -> Copies:
    """The counts, but no more copies of an item than fit. Weights are positive."""
    if not weights.dtype.hasobject:
        capacity = min(capacity, 2**62)
    return np.minimum(counts, capacity // weights).astype(np.int64, copy=False)
