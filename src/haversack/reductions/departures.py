"""A knapsack with groups or an item limit, restated as departures from its lightest selection."""

import numpy as np
from numpy.typing import NDArray

from haversack.common.bundles import bundle, copies_taken
from haversack.model.errors import InfeasibleError, InputError
from haversack.model.integers import (
    NARROW_LIMIT,
    Ints,
    Positions,
    prefix_sums,
    run_numbers,
    run_starts,
    wide_enough,
)
from haversack.model.numbers import WHOLE, Column
from haversack.reductions.copies import UNLIMITED, products


class Departures:
    """What each option changes in profit, weight and count, sorted by group.

    The lightest selection takes the most negative weights that the groups and the limit allow, so it is
    feasible if any is. For an item that it takes, the option is to give it back. ``starts`` is None if all
    options stand alone and add weight.
    """

    def __init__(
        self, profits: Ints, weights: Ints, capacity: int, counts: Ints | None, labels: Positions, limit: int | None
    ) -> None:
        self.size = len(profits)
        available = (
            np.ones(self.size, np.int64) if counts is None else _usable(counts, weights, capacity, limit or 0)
        )
        lightest = _lightest(weights, available, labels, limit)
        if counts is None:
            self.owners = np.argsort(labels, kind="stable")
            self.copies, labels, in_base = available, labels[self.owners], lightest[self.owners] > 0
        else:
            owners, self.copies = bundle(np.append(lightest, available - lightest))
            self.owners, labels, in_base = owners % self.size, np.arange(len(owners)), owners < self.size
        profits = products(profits[self.owners], self.copies, "profits times counts")
        weights = products(weights[self.owners], self.copies, "weights times counts")
        self.base_profit = int(profits[in_base].sum())
        room = capacity - int(weights[in_base].sum())
        if room < 0:
            raise InfeasibleError("no selection is within the capacity, not even the lightest one")
        self.limit = None if limit is None else min(limit, int(self.copies.sum())) - int(self.copies[in_base].sum())

        starts = run_starts(labels)
        self.groups = run_numbers(starts, len(labels))
        self.in_base = in_base

        def changes(column: Ints, name: str) -> Ints:
            bases = np.zeros(len(starts), column.dtype)
            bases[self.groups[in_base]] = column[in_base]
            return Column(np.where(in_base, 0, column) - bases[self.groups], WHOLE, name).integers

        profits, weights, copies = (
            changes(profits, "profits"),
            changes(weights, "weights"),
            changes(self.copies, "counts"),
        )
        useful = (profits > 0) | (weights < 0) | ((copies < 0) & (limit is not None))
        self.options = np.flatnonzero(useful & (weights <= room - int(weights[weights < 0].sum())))
        self.profits, self.weights, self.counts = profits[self.options], weights[self.options], copies[self.options]
        self.capacity = min(room, int(self.weights[self.weights > 0].sum()))
        starts = run_starts(self.groups[self.options])
        self.starts = None if len(starts) == len(self.options) and (self.weights > 0).all() else starts

    def within(self, shares: NDArray[np.float64]) -> Positions:
        """Options with at most as many copies of each item as these shares of them have, and nearly as many."""
        owners = self.owners[self.options]
        wanted = np.bincount(owners, shares * self.counts, self.size).astype(np.int64)
        chosen = []
        for option in np.argsort(-self.counts, kind="stable").tolist():
            if self.counts[option] <= wanted[owners[option]]:
                wanted[owners[option]] -= self.counts[option]
                chosen.append(option)
        return np.array(chosen, np.int64)

    def taken(self, chosen: Positions) -> Ints:
        """The copies of each of the caller's items, given the chosen options."""
        options = self.options[chosen]
        selected = self.in_base & ~np.isin(self.groups, self.groups[options])
        selected[options] = ~self.in_base[options]
        return copies_taken(self.owners, self.copies, np.flatnonzero(selected), self.size)


def _usable(counts: Ints, weights: Ints, capacity: int, limit: int) -> Ints:
    """The counts, cut to the limit and to what could fit."""
    counts = wide_enough(counts, limit)
    counts = np.where(counts == UNLIMITED, limit, np.minimum(counts, limit))
    room = max(capacity - limit * int(weights.min(initial=0)), 0)
    counts = np.where(weights > 0, np.minimum(counts, room // np.maximum(wide_enough(weights, room), 1)), counts)
    if sum(counts.tolist()) >= NARROW_LIMIT:
        raise InputError("with max_items, the usable counts must total less than 2^62; use a smaller max_items")
    return counts.astype(np.int64)


def _lightest(weights: Ints, available: Ints, labels: Positions, limit: int | None) -> Ints:
    """The copies of each item in the lightest selection."""
    negative = np.flatnonzero(weights < 0)
    negative = negative[np.argsort(weights[negative], kind="stable")]
    negative = negative[np.sort(np.unique(labels[negative], return_index=True)[1])]
    copies = np.zeros(len(weights), np.int64)
    copies[negative] = available[negative]
    if limit is not None:
        left = min(limit, NARROW_LIMIT) - prefix_sums(available[negative])[:-1]
        copies[negative] = np.clip(left, 0, available[negative])
    return copies
