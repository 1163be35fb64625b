"""What is to be packed, and plans for it.

Items of one size are a *kind*. A *pattern* is what one bin holds, as a list of *pieces*: some copies of a kind.
"""

from collections.abc import Iterable
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from haversack.model.integers import (
    FLOAT_ERROR,
    NO_ITEMS,
    Ints,
    Mask,
    Positions,
    common_divisor,
    joined,
    prefix_sums,
    run_starts,
    sized_for,
)

Counts: TypeAlias = NDArray[np.int64]

NO_SLOT_LIMIT = 1 << 62


class Order(NamedTuple):
    """Kinds by strictly falling size, none larger than the capacity. A bin holds ``slots`` items at most.

    Counts total less than 2^62, and some may be 0. Sizes are wide if their total over all copies, plus twice the
    capacity, needs it. The capacity is from 1 to 2^127 - 1. The fields are the first arguments of every kernel.
    """

    sizes: Ints
    counts: Counts
    capacity: int
    slots: int = NO_SLOT_LIMIT

    @property
    def total(self) -> int:
        return int(self.sizes @ self.counts.astype(self.sizes.dtype, copy=False))

    @property
    def copies(self) -> int:
        return int(self.counts.sum())

    @property
    def shares(self) -> NDArray[np.float64]:
        """The part of a bin that one item of each kind fills."""
        return self.sizes.astype(float) / float(self.capacity)

    @property
    def slots_are_scarce(self) -> bool:
        """Whether an item may need more than room: a slot in its bin or, if its size is 0, some bin at all."""
        smallest = int(self.sizes[-1]) if len(self.sizes) else self.capacity
        return smallest == 0 or (self.slots < self.copies and smallest * (self.slots + 1) <= self.capacity)

    def with_counts(self, counts: Counts) -> "Order":
        return Order(self.sizes, counts, self.capacity, self.slots)

    def compacted(self) -> tuple["Order", Positions]:
        """The order without its empty kinds, and the old number of each kind that is left."""
        kinds = np.flatnonzero(self.counts)
        return Order(self.sizes[kinds], self.counts[kinds], self.capacity, self.slots), kinds


def order_of(sizes: Ints, counts: Counts, capacity: int, slots: int = NO_SLOT_LIMIT) -> Order:
    """The order for sizes that never rise. Equal ones are merged, on the smallest scale that keeps every fit."""
    firsts, divisor = run_starts(sizes), common_divisor(sizes)
    sizes, counts, capacity = sizes[firsts], np.add.reduceat(counts, firsts), max(capacity // divisor, 1)
    if divisor > 1:
        sizes = sizes // divisor
    largest = float((sizes.astype(float) * counts).sum()) + 2.0 * capacity
    return Order(sized_for(sizes, int(largest * (1 + FLOAT_ERROR * len(sizes)))), counts, capacity, slots)


class Plan(NamedTuple):
    """Patterns, none of them empty, and how many bins are packed to each.

    Pattern ``p`` has the pieces from ``starts[p]`` up to ``starts[p + 1]``, each of another kind.
    """

    starts: Positions
    kinds: Positions
    copies: Counts
    times: Counts

    @classmethod
    def of_items(cls, kinds: Positions, owners: Positions) -> Self:
        """One pattern for each bin that has an item, from each item's kind and bin."""
        span = int(kinds.max(initial=0)) + 1
        keys = np.sort(owners * span + kinds)
        firsts = run_starts(keys)
        bins, kinds = np.divmod(keys[firsts], span)
        starts = np.append(run_starts(bins), len(bins))
        return cls(starts, kinds, np.diff(firsts, append=len(keys)), np.ones(len(starts) - 1, np.int64))

    @classmethod
    def of_patterns(cls, patterns: list[tuple[dict[int, int], int]]) -> Self:
        """From pairs of the copies of each kind in a pattern, and its times."""
        lengths = np.array([len(pieces) for pieces, _ in patterns], np.int64)
        kinds = np.array([kind for pieces, _ in patterns for kind in pieces], np.int64)
        copies = np.array([each for pieces, _ in patterns for each in pieces.values()], np.int64)
        return cls(prefix_sums(lengths), kinds, copies, np.array([times for _, times in patterns], np.int64))

    @classmethod
    def of_all(cls, plans: Iterable["Plan"]) -> Self:
        plans = list(plans)
        starts = prefix_sums(joined(plan.lengths for plan in plans))
        kinds, copies = joined(plan.kinds for plan in plans), joined(plan.copies for plan in plans)
        return cls(starts, kinds, copies, joined(plan.times for plan in plans))

    @property
    def bins(self) -> int:
        return int(self.times.sum())

    @property
    def lengths(self) -> Counts:
        """The number of pieces in each pattern."""
        return self.starts[1:] - self.starts[:-1]

    def for_pieces(self, column: Ints) -> Ints:
        """Each pattern's entry, once for each of its pieces."""
        return column.repeat(self.lengths)

    def totals(self, column: Ints) -> Ints:
        """For each pattern, the total over its items of a column that has an entry for each kind."""
        return np.add.reduceat(column[self.kinds] * self.copies, self.starts[:-1])

    def within(self, counts: Counts) -> Mask:
        """For each pattern, whether the counts are enough for it."""
        return np.logical_and.reduceat(self.copies <= counts[self.kinds], self.starts[:-1])

    def used(self, kinds: int) -> Counts:
        """The copies of each kind in all bins."""
        counts = np.zeros(kinds, np.int64)
        np.add.at(counts, self.kinds, self.copies * self.for_pieces(self.times))
        return counts

    def selected(self, patterns: Positions | Mask) -> "Plan":
        lengths = self.lengths[patterns]
        pieces = ranges(self.starts[:-1][patterns], lengths)
        return Plan(prefix_sums(lengths), self.kinds[pieces], self.copies[pieces], self.times[patterns])

    def repeated(self, times: Counts) -> "Plan":
        """The same patterns in other numbers, less those that are then unused."""
        return self._replace(times=times).selected(times > 0)

    def once(self, pattern: int) -> "Plan":
        """One bin of one pattern."""
        start, stop = self.starts[pattern : pattern + 2]
        return Plan(
            np.array([0, stop - start]), self.kinds[start:stop], self.copies[start:stop], np.ones(1, np.int64)
        )

    def renamed(self, names: Positions) -> "Plan":
        return self._replace(kinds=names[self.kinds])

    def items(self) -> tuple[Positions, Positions]:
        """Each copy's kind and bin. The inverse of `of_items`."""
        single = self.selected(np.arange(len(self.times)).repeat(self.times))
        owners = single.for_pieces(np.arange(len(single.times)))
        return single.kinds.repeat(single.copies), owners.repeat(single.copies)


NO_BINS = Plan(np.zeros(1, np.int64), NO_ITEMS, NO_ITEMS, NO_ITEMS)


def ranges(starts: Positions, lengths: Counts) -> Positions:
    """``start, start + 1, ...`` for so many numbers, for each start in turn."""
    before = prefix_sums(lengths)
    return np.arange(before[-1]) + (starts - before[:-1]).repeat(lengths)
