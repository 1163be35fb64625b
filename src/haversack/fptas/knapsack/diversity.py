"""The diversity D(i) of the most efficient items, and the three-way split (``obs:D``, ``lem:greedy``)."""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from haversack.model.integers import Ints, Positions, run_lengths, run_starts

# The exchange cap is usually about this times 1 / (eps * Delta) items. The lemma's own constant is 9c.
CAP_CONSTANT = 2


class ThreeWays(NamedTuple):
    """Indices into the items, each part ascending."""

    rare: Positions  # J: efficient items, few enough to be one selection
    common: Positions  # the other efficient items, which have few distinct profits
    low: Positions  # the inefficient items, of which a good selection needs few


def expected_cap(kinds: float, variety: float) -> float:
    """About how many inefficient items a selection needs, where the class has room for this many distinct profits."""
    return CAP_CONSTANT * kinds / variety + 1


def common_share(longest: float) -> float:
    """The share s of a class's distinct profits that is best taken as common, if selections have ``longest`` items.

    The common items' work goes as s, and the inefficient items' as (B / m)^2.5, where the cap B goes as 1 / s.
    """
    return (CAP_CONSTANT / longest) ** (5 / 7)


def variety_for(inverse_eps: float, kinds: float, longest: float) -> int:
    """How many distinct profits (Delta) count as few: the paper's number, or more where selections are short."""
    return int(max(inverse_eps ** (5 / 8), kinds * common_share(longest)))


def diversity(profits: Ints, removals: int) -> int:
    """The fewest distinct profits left after removing ``removals`` items: the rarest go first."""
    counts = np.sort(run_lengths(run_starts(np.sort(profits)), len(profits)))
    return len(counts) - int(np.searchsorted(np.cumsum(counts), removals, "right"))


def split_three_ways(profits: Ints, removals: int, variety: int) -> ThreeWays:
    """Cut after the longest prefix whose diversity is at most ``variety`` (Delta). O(n log^2 n)."""
    beyond = removals + variety + 1
    while beyond < len(profits) and diversity(profits[:beyond], removals) <= variety:
        beyond *= 2
    lengths = range(min(beyond, len(profits)) + 1)
    cut = bisect_right(lengths, variety, key=lambda length: diversity(profits[:length], removals)) - 1
    _, kinds, counts = np.unique(profits[:cut], return_inverse=True, return_counts=True)
    by_rarity = np.argsort(counts, kind="stable")
    removed = np.zeros(len(counts), bool)
    removed[by_rarity[np.cumsum(counts[by_rarity]) <= removals]] = True
    return ThreeWays(np.flatnonzero(removed[kinds]), np.flatnonzero(~removed[kinds]), np.arange(cut, len(profits)))
