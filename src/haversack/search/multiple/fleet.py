"""The problem, its answers, and the best answer so far.

A *selection* is the copies taken of each item. A *loading* also says which knapsack they are in.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from haversack._kernels.multiple import best_fit
from haversack._kernels.numbers import exact_dot
from haversack.common.relaxation import by_efficiency
from haversack.model.incumbent import Incumbent
from haversack.model.integers import NO_ITEMS, WIDE_LIMIT, Ints, Mask, Positions, descending, run_starts, sized_for
from haversack.model.run import Run
from haversack.search.bins.order import Counts, Plan
from haversack.search.knapsack.problem import total

MOST_CAPACITY = WIDE_LIMIT // 2  # split.py needs a bin of twice the size


class Loading(NamedTuple):
    """Entry ``e`` puts ``copies[e]`` of ``items[e]`` into ``knapsacks[e]``. Entries may repeat a pair."""

    knapsacks: Positions
    items: Positions
    copies: Counts

    @classmethod
    def of_plan(cls, plan: Plan) -> "Loading":
        """The reverse of `by_knapsack`."""
        return cls(plan.for_pieces(np.arange(len(plan.times))), plan.kinds, plan.copies)

    def used(self, items: int) -> Counts:
        """The selection."""
        counts = np.zeros(items, np.int64)
        np.add.at(counts, self.items, self.copies)
        return counts

    def joined(self, other: "Loading") -> "Loading":
        if not len(other.items):
            return self
        return Loading(*map(np.concatenate, zip(self, other, strict=True)))

    def selected(self, entries: Positions | Mask) -> "Loading":
        return Loading(*(column[entries] for column in self))

    def renamed(self, items: Positions) -> "Loading":
        return self._replace(items=items[self.items])

    def by_knapsack(self, knapsacks: int) -> Plan:
        """One pattern for each knapsack, even an empty one, with its items ascending."""
        bits = int(self.items.max(initial=0)).bit_length()
        keys = self.knapsacks << bits | self.items
        order = np.argsort(keys, kind="stable")  # linear where the keys are mostly in order already
        keys, copies = keys[order], self.copies[order]
        if (keys[1:] == keys[:-1]).any():
            firsts = run_starts(keys)
            keys, copies = keys[firsts], np.add.reduceat(copies, firsts)
        starts = keys.searchsorted(np.arange(knapsacks + 1) << bits)
        return Plan(starts, keys & (1 << bits) - 1, copies, np.ones(knapsacks, np.int64))


EMPTY = Loading(NO_ITEMS, NO_ITEMS, NO_ITEMS)


class Fleet(NamedTuple):
    """Items with positive profits, weights and counts, and the capacities of the knapsacks.

    Counts total less than 2^62. Columns are as wide as their totals over all copies need, and capacities as wide as
    the weights. The engine needs totals below 2^127, and capacities below `MOST_CAPACITY`.
    """

    profits: Ints
    weights: Ints
    counts: Counts
    capacities: Ints
    total_profit: int
    total_weight: int

    @property
    def size(self) -> int:
        return len(self.profits)

    @property
    def largest(self) -> int:
        return int(self.capacities.max(initial=0))

    @property
    def is_sound(self) -> bool:
        """Whether the engine can hold the totals, and some item fits."""
        narrow = max(self.total_profit, self.total_weight) < WIDE_LIMIT and self.largest < MOST_CAPACITY
        return narrow and self.weights.min() <= self.largest

    def profit(self, loading: Loading) -> int:
        return total(self.profits[loading.items], loading.copies)

    def rooms(self, loading: Loading) -> Ints:
        """What each knapsack has left."""
        rooms = self.capacities.copy()
        np.subtract.at(rooms, loading.knapsacks, self.weights[loading.items] * loading.copies)
        return rooms

    def fitted(self, items: Positions, copies: Counts, rooms: Ints) -> Loading:
        """Each of these items in turn goes into the tightest room that takes it, if any does."""
        return Loading(*best_fit(self.weights[items], copies, rooms)).renamed(items)

    def topped_up(self, loading: Loading) -> Loading:
        """The loading with whatever else fits, most profit per weight first."""
        rooms, left = self.rooms(loading), self.counts - loading.used(self.size)
        items = np.flatnonzero((left > 0) & (self.weights <= rooms.max(initial=0)))
        items = items[by_efficiency(self.profits[items], self.weights[items])]
        return loading.joined(self.fitted(items, left[items], rooms))

    def by_profit(self) -> Loading:
        """Whatever fits, most profit first. That is optimal if no knapsack holds two items."""
        items = descending(self.profits)
        return self.fitted(items, self.counts[items], self.capacities)


def fleet_of(profits: Ints, weights: Ints, counts: Counts, capacities: Sequence[int]) -> Fleet:
    """The fleet, with columns of the right width and no capacity above the total weight."""
    total_profit, total_weight = (_total(column, counts) for column in (profits, weights))
    weights = sized_for(weights, total_weight)
    rooms = np.array([min(capacity, total_weight) for capacity in capacities], weights.dtype)
    return Fleet(sized_for(profits, total_profit), weights, counts, rooms, total_profit, total_weight)


def _total(column: Ints, counts: Counts) -> int:
    return total(column, counts) if column.dtype.hasobject else exact_dot(column, counts)


class Best(Incumbent):
    """An incumbent whose answers are loadings. One that came as a plan stays one until its entries are asked for."""

    def __init__(self, fleet: Fleet, run: Run) -> None:
        super().__init__(run, fleet.total_profit)
        self.fleet = fleet
        self._plans: dict[int, Plan] = {}  # by their value

    @property
    def loading(self) -> Loading:
        plan = self._plans.get(self.value)
        return Loading(*self.items.reshape(3, -1)) if plan is None else Loading.of_plan(plan)

    @property
    def plan(self) -> Plan:
        """The loading by knapsack."""
        plan = self._plans.get(self.value)
        return self.loading.by_knapsack(len(self.fleet.capacities)) if plan is None else plan

    @property
    def goal(self) -> int:
        """Only a loading that is worth more than this is of interest."""
        return self.value + self.slack

    def keep(self, loading: Loading, engine: str) -> None:
        value = self.fleet.profit(loading)
        if value > self.value:
            self.offer(value, np.array(loading), engine)

    def keep_plan(self, plan: Plan, value: int, engine: str) -> None:
        self._plans[value] = plan
        self.offer(value, NO_ITEMS, engine)
