"""A set of sums as a list of entries."""

import numpy as np

from haversack.fptas.partition.leaves import INTERVAL_BYTES
from haversack.fptas.partition.scheme import AllSums
from haversack.fptas.partition.sums import Intervals, Sums
from haversack.model.integers import Ints, Positions, cell_bytes, prefix_sums, run_starts, sized_for
from haversack.model.run import Run

ENTRY_COPIES = 3  # the entries, and what thinning or widening them needs
INTERVAL_WORK, BYTES_PER_WORK = 12, 6


class Sampled:
    """Points of a set of sums, ``spacing`` apart, each moved down so that it is at most its items' sum.

    Every subset sum is at most ``error`` above an entry, and every entry at most that far below its items.
    """

    def __init__(self, source: Sums | AllSums, spacing: int, run: Run) -> None:
        self.source = source
        self.shift, loss = (source.shift, source.loss) if isinstance(source, AllSums) else (0, 0)
        self.intervals: Intervals = (source.right if isinstance(source, AllSums) else source).intervals
        lows, highs = self.intervals
        step = max(spacing >> self.shift, 1)
        inner = (highs // step - lows // step).astype(np.int64)
        count, top = len(lows) + int(inner.sum(dtype=float)), int(highs[-1]) << self.shift
        entry_bytes = cell_bytes(sized_for(highs[-1:], top))
        run.require(INTERVAL_BYTES * len(lows) + count * ENTRY_COPIES * entry_bytes)
        self.work = INTERVAL_WORK * len(lows) + count * entry_bytes // BYTES_PER_WORK
        points = _lows_and_multiples(self.intervals, step, inner)
        run.check()
        # A short list of exact sums stays whole. A long one keeps the first in each stretch.
        thinned = len(points) > 2 * (int(highs[-1]) // step + 1)
        if thinned:
            points = points[run_starts(points // step)]
        self.lowered = source.error - loss
        # The point 0 stands for all those that lowering would take to 0 or below.
        entries = sized_for(points[points.searchsorted(self.lowered >> self.shift, "right") - 1 :], top)
        if self.shift:
            entries <<= self.shift
        entries -= self.lowered
        entries[0] = 0
        self.entries = entries
        skipped = (step - 1) << self.shift if thinned or (lows != highs).any() else 0
        self.error = max(2 * source.error - loss, source.error + skipped)

    def items_at(self, entry: int, run: Run) -> Positions:
        point = (int(self.entries[entry]) + self.lowered) >> self.shift if entry else 0
        return self.source.items_for(point, run)

    def items_near(self, total: int, run: Run) -> Positions:
        """The items for the point of the source that is nearest to ``total``."""
        return self.source.items_for(self.intervals.nearest(total >> self.shift), run)


def _lows_and_multiples(intervals: Intervals, step: int, inner: Ints) -> Ints:
    """Each interval's low end, and then the ``inner`` multiples of ``step`` that it holds above that."""
    lows, highs = intervals
    starts = prefix_sums(inner + 1)
    lasts = np.where(inner > 0, highs - highs % step, lows)
    # Summing the differences in place needs no second array of this length.
    points = np.full(starts[-1], step, lows.dtype)
    points[starts[:-1]] = lows - np.append(0, lasts[:-1])
    points[starts[:-1][inner > 0] + 1] = step - lows[inner > 0] % step
    return np.cumsum(points, out=points)
