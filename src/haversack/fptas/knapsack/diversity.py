"""The diversity D(i) of the most efficient items, and the three-way split (``obs:D``, ``lem:greedy``)."""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from haversack.model.integers import Ints, Positions, run_lengths, run_starts


class ThreeWays(NamedTuple):
    """Indices into the items, each part ascending."""

    rare: Positions  # J: efficient items, few enough to be one selection
    common: Positions  # the other efficient items, which have few distinct profits
    low: Positions  # the inefficient items, of which a good selection needs few


def diversity(profits: Ints, removals: int) -> int:
    """The fewest distinct profits left after removing ``removals`` items: the rarest go first."""
    counts = np.sort(run_lengths(run_starts(np.sort(profits)), len(profits)))
    return len(counts) - int(np.searchsorted(np.cumsum(counts), removals, "right"))


def split_three_ways(profits: Ints, removals: int, variety: int) -> ThreeWays:
    """Cut after the longest prefix whose diversity is at most ``variety`` (Delta). O(n log^2 n)."""
    lengths = range(len(profits) + 1)
    cut = bisect_right(lengths, variety, key=lambda length: diversity(profits[:length], removals)) - 1
    _, kinds, counts = np.unique(profits[:cut], return_inverse=True, return_counts=True)
    by_rarity = np.argsort(counts, kind="stable")
    removed = np.zeros(len(counts), bool)
    removed[by_rarity[np.cumsum(counts[by_rarity]) <= removals]] = True
    return ThreeWays(np.flatnonzero(removed[kinds]), np.flatnonzero(~removed[kinds]), np.arange(cut, len(profits)))
