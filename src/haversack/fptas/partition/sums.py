"""Approximate sets of subset sums that remember how they were made (section 2.4).

The paper lists points just below the sums. Here a set is a union of intervals that holds every sum, each
of whose points is near a sum. The two forms are equivalent, and a dense range is then a single interval.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from haversack.model.integers import Ints, Positions
from haversack.model.run import Run


@dataclass(frozen=True)
class Switches:
    """The paper's ideas, each of which can be turned off to measure what it buys."""

    clustered_layout: bool = True
    dense_range: bool = True


class Intervals(NamedTuple):
    """Disjoint, ascending, closed intervals of integers."""

    lows: Ints
    highs: Ints

    @classmethod
    def union(cls, lows: Ints, highs: Ints, gap: int = 1) -> "Intervals":
        """The union of any intervals, bridging those that are at most ``gap`` apart."""
        # Which low goes with which high makes no difference to a union.
        lows, highs = np.sort(lows, axis=None), np.sort(highs, axis=None)
        breaks = np.flatnonzero(lows[1:] - highs[:-1] > gap)
        return cls(np.append(lows[:1], lows[breaks + 1]), np.append(highs[breaks], highs[-1:]))

    @classmethod
    def of_all(cls, pieces: Iterable[tuple[Ints, Ints]]) -> "Intervals":
        lows, highs = zip(*pieces, strict=True)
        return cls.union(np.concatenate(lows), np.concatenate(highs))

    def within(self, low: int, high: int) -> "Intervals":
        kept = slice(np.searchsorted(self.highs, low), np.searchsorted(self.lows, high, "right"))
        return Intervals(np.maximum(self.lows[kept], low), np.minimum(self.highs[kept], high))

    def closest_pair(self, other: "Intervals", target: int) -> tuple[int, int]:
        """A point of each whose sum is nearest to ``target``."""
        above = np.minimum(np.searchsorted(other.highs, target - self.highs), len(other.highs) - 1)
        candidates = []
        for partners in (above, np.maximum(above - 1, 0)):
            sums = np.clip(target, self.lows + other.lows[partners], self.highs + other.highs[partners])
            index = int(np.abs(sums - target).argmin())
            own = max(int(self.lows[index]), int(sums[index]) - int(other.highs[partners[index]]))
            candidates.append((own, int(sums[index]) - own))
        return min(candidates, key=lambda pair: abs(sum(pair) - target))

    def largest_sum(self, other: "Intervals", limit: int) -> int:
        """The largest sum of a point of each that does not exceed ``limit``. Both must start at 0."""
        lows, highs = self.within(0, limit)
        partners = np.searchsorted(other.lows, limit - lows, "right") - 1
        return min(int((highs + other.highs[partners]).max()), limit)


class Sums(ABC):
    """The subset sums of some items, up to a limit.

    Attributes
    ----------
    intervals
        Hold every subset sum up to the limit.
    error
        Every point of the intervals is at most this far from a subset sum.
    """

    intervals: Intervals
    error: int

    @property
    def top(self) -> int:
        return int(self.intervals.highs[-1])

    @abstractmethod
    def items_for(self, point: int, run: Run) -> Positions:
        """Items whose sum is within ``error`` of a point of the intervals."""
