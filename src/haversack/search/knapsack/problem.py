"""The one problem that every form of knapsack becomes."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from haversack.model.integers import Ints, Positions, run_numbers

Floats: TypeAlias = NDArray[np.float64]
Copies: TypeAlias = NDArray[np.int64]  # a selection: how many of each item it takes


class Limit(NamedTuple):
    """A range for a count: ``low <= tallies @ copies <= high``. Tallies are whole numbers, none further from 0 than ``largest``."""

    tallies: Floats
    low: int
    high: int
    largest: int = 1

    def total(self, copies: Copies) -> int:
        return int(self.tallies.astype(np.int64) @ copies)


class Groups(NamedTuple):
    """Exactly ``sizes[g]`` copies come from the items between ``starts[g]`` and ``starts[g + 1]``.

    The items before ``starts[0]`` stand alone. A group that may give fewer has a *blank* among its items, which
    has no profit and no weight, and makes up the number.
    """

    starts: Positions
    sizes: Copies

    @property
    def first(self) -> int:
        """The first item that is in a group."""
        return int(self.starts[0])

    def numbers(self) -> Positions:
        """The group of each item from `first` on."""
        return run_numbers(self.starts[:-1], int(self.starts[-1]))

    def totals(self, column: Ints) -> Ints:
        return np.add.reduceat(column, self.starts[:-1])


class Problem:
    """Maximise ``profits @ copies``, with ``weights @ copies <= capacity`` and ``0 <= copies <= counts``.

    Groups and limits are *quotas*. Without them, weights are positive and the capacity is not negative. With
    them, numbers have any sign, every count is at least 1, and some selection is known to be feasible.

    ``counts`` is None for one copy of each item. Counts total less than 2^62, and profits and weights are as
    wide as their totals over all copies need.
    """

    __slots__ = ("capacity", "counts", "groups", "limits", "profits", "weights")

    def __init__(
        self,
        profits: Ints,
        weights: Ints,
        capacity: int,
        counts: Copies | None = None,
        groups: Groups | None = None,
        limits: tuple[Limit, ...] = (),
    ) -> None:
        self.profits, self.weights, self.capacity = profits, weights, capacity
        self.counts, self.groups, self.limits = counts, groups, limits

    def __len__(self) -> int:
        return len(self.profits)

    @property
    def has_quotas(self) -> bool:
        return self.groups is not None or bool(self.limits)

    @property
    def available(self) -> Copies:
        """The counts, spelled out."""
        return np.ones(len(self), np.int64) if self.counts is None else self.counts

    def profit(self, copies: Copies) -> int:
        return total(self.profits, copies)

    def weight(self, copies: Copies) -> int:
        return total(self.weights, copies)

    def allows(self, copies: Copies) -> bool:
        """Whether copies that are within the counts keep the capacity and the quotas."""
        if self.groups is not None and not np.array_equal(self.groups.totals(copies), self.groups.sizes):
            return False
        within = all(limit.low <= limit.total(copies) <= limit.high for limit in self.limits)
        return within and self.weight(copies) <= self.capacity


def total(column: Ints, copies: Copies) -> int:
    """The exact total of a problem's column."""
    if column.dtype.hasobject:
        used = copies.nonzero()[0]
        return int(column[used] @ copies[used].astype(object)) if len(used) else 0
    return int(column @ copies)
