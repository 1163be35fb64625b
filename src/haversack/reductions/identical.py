"""Identical items as one with a count, so that a search does not try each in the place of another."""

import numpy as np

from haversack.model.integers import Ints, Positions, prefix_sums, run_lengths, run_starts
from haversack.search.knapsack.problem import Copies

MULTIPLIER = 0x9E3779B97F4A7C15  # 2^64 over the golden ratio


class Identical:
    """The items that have copies. ``firsts`` has one of each kind, and ``counts`` the copies of all its kind."""

    def __init__(self, columns: list[Ints], counts: Copies) -> None:
        self._counts = counts
        self._items = self.firsts = counts.nonzero()[0]
        self.counts = counts[self._items]
        self._starts: Positions | None = None
        hashes = np.zeros(len(counts), np.uint64)
        for column in columns:
            low_bits = (column & (1 << 62) - 1).astype(np.int64) if column.dtype.hasobject else column
            hashes += low_bits.view(np.uint64)
            hashes *= np.uint64(MULTIPLIER)
        hashes = hashes[self._items]
        ordered = np.sort(hashes)
        if (ordered[1:] != ordered[:-1]).all():
            return
        self._items = self._items[np.argsort(hashes, kind="stable")]
        differs = np.zeros(len(self._items) - 1, bool)
        for column in columns:
            own = column[self._items]
            differs |= own[1:] != own[:-1]
        self._starts = run_starts(prefix_sums(differs.astype(np.int64)))
        self.firsts, self.counts = self._items[self._starts], np.add.reduceat(counts[self._items], self._starts)

    def restored(self, copies: Copies) -> Copies:
        """Copies of each kind, as copies of its first items."""
        theirs = np.zeros(len(self._counts), np.int64)
        if self._starts is None:
            theirs[self._items] = copies
            return theirs
        own = self._counts[self._items]
        before = prefix_sums(own)
        wanted = np.repeat(before[self._starts] + copies, run_lengths(self._starts, len(own)))
        theirs[self._items] = np.clip(wanted - before[:-1], 0, own)
        return theirs
