"""Approximate sets of subset sums that remember how they were made (section 2.4).

The paper lists points just below the sums. Here a set is a union of intervals that holds every sum, each
of whose points is near a sum. The two forms are equivalent, and a dense range is then a single interval.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from haversack.model.integers import NARROW_LIMIT, Ints, Positions
from haversack.model.run import Run


@dataclass(frozen=True)
class Switches:
    """The paper's ideas, each of which can be turned off to measure what it buys."""

    clustered_layout: bool = True
    dense_range: bool = True
    single_leaf: bool = True  # not the paper's: see `sorted_sums`


def _in_order(ends: Ints) -> Ints:
    return np.sort(ends) if (ends[1:] < ends[:-1]).any() else ends


class Intervals(NamedTuple):
    """Disjoint, ascending, closed intervals of integers."""

    lows: Ints
    highs: Ints

    @classmethod
    def union(cls, lows: Ints, highs: Ints, gap: int = 1) -> "Intervals":
        """The union of any intervals, bridging those that are at most ``gap`` apart."""
        # Which low goes with which high makes no difference to a union.
        lows, highs = _in_order(lows.ravel()), _in_order(highs.ravel())
        breaks = np.flatnonzero(lows[1:] - highs[:-1] > gap)
        return cls(np.append(lows[:1], lows[breaks + 1]), np.append(highs[breaks], highs[-1:]))

    @classmethod
    def of_all(cls, pieces: Iterable[tuple[Ints, Ints]], gap: int = 1) -> "Intervals":
        lows, highs = zip(*pieces, strict=True)
        return cls.union(np.concatenate(lows), np.concatenate(highs), gap)

    @classmethod
    def in_sequence(cls, pieces: Iterable["Intervals"], run: Run) -> "Intervals":
        """The first piece, which starts at 0, and what each later one has above those before it. Sorts nothing."""
        pieces = list(pieces)
        size = sum(len(piece.lows) for piece in pieces)
        run.require(16 * size)
        lows, highs = np.empty(size, np.int64), np.empty(size, np.int64)
        count, top = 0, -1
        for piece in pieces:
            run.check()
            new_lows, new_highs = piece.within(top + 1, NARROW_LIMIT)
            if count and len(new_lows) and new_lows[0] == top + 1:
                count -= 1  # the last interval goes on
                new_lows[0] = lows[count]
            lows[count : count + len(new_lows)], highs[count : count + len(new_lows)] = new_lows, new_highs
            count += len(new_lows)
            top = int(highs[count - 1])
        return cls(lows[:count], highs[:count])

    def within(self, low: int, high: int) -> "Intervals":
        lows, highs = self.touching(low, high)
        return Intervals(np.maximum(lows, low), np.minimum(highs, high))

    def touching(self, low: int, high: int) -> "Intervals":
        """As `within`, but the intervals stay whole."""
        kept = slice(np.searchsorted(self.highs, low), np.searchsorted(self.lows, high, "right"))
        return Intervals(self.lows[kept], self.highs[kept])

    def mirrored(self, total: int) -> "Intervals":
        """``total`` less each point."""
        return Intervals(total - self.highs[::-1], total - self.lows[::-1])

    def longest(self) -> tuple[int, int]:
        index = int((self.highs - self.lows).argmax())
        return int(self.lows[index]), int(self.highs[index])

    def nearest(self, target: int) -> int:
        """The point that is nearest to ``target``."""
        above = min(int(self.highs.searchsorted(target)), len(self.highs) - 1)
        point = min(max(target, int(self.lows[above])), int(self.highs[above]))
        below = int(self.highs[above - 1]) if above else point
        return below if abs(below - target) < abs(point - target) else point

    def closest_pair(self, other: "Intervals", target: int) -> tuple[int, int]:
        """A point of each whose sum is nearest to ``target``."""
        if len(self.lows) > len(other.lows):
            return other.closest_pair(self, target)[::-1]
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
