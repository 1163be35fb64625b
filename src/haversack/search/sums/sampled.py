"""A set of sums as a list of entries."""

import numpy as np

from haversack.fptas.partition.leaves import INTERVAL_BYTES
from haversack.fptas.partition.scheme import AllSums
from haversack.fptas.partition.sums import Intervals, Sums
from haversack.model.integers import Ints, Positions, cell_bytes, prefix_sums, run_starts, sized_for
from haversack.model.run import Run

ENTRY_COPIES = 2  # the entries, and the caller's numbers for them
POINTS_AT_ONCE = 1 << 14
INTERVAL_WORK, BYTES_PER_WORK = 6, 2  # one interval, and the bytes of entries written for each unit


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
        top = int(highs[-1]) << self.shift
        wide = sized_for(highs[-1:], top)
        run.require(INTERVAL_BYTES * len(lows))
        # Each interval gives its low end, and then the multiples of the step that it holds above that.
        inner = highs // step - lows // step
        run.check()
        starts = prefix_sums(inner.astype(np.int64, copy=False) + 1)
        count = int(starts[-1])
        run.require(count * ENTRY_COPIES * cell_bytes(wide))
        self.work = INTERVAL_WORK * len(lows) + count * cell_bytes(wide) // BYTES_PER_WORK
        # A short list of exact sums stays whole. A long one keeps the first in each stretch.
        thinned = count > 2 * (int(highs[-1]) // step + 1)
        self.lowered = source.error - loss
        # The first entry, 0, also stands for all the points that lowering takes to 0 or below.
        entries, size = np.zeros(count, wide.dtype), 1
        for first in range(0, count, POINTS_AT_ONCE):
            run.check()
            points = _points(lows, starts, step, first, min(first + POINTS_AT_ONCE, count))
            points = points[run_starts(points // step)] if thinned else points
            lowered = (sized_for(points, top) << self.shift) - self.lowered
            lowered = lowered[lowered.searchsorted(0, "right") :]
            entries[size : size + len(lowered)] = lowered
            size += len(lowered)
        self.entries = entries[:size]
        skipped = (step - 1) << self.shift if thinned or (lows != highs).any() else 0
        self.error = max(2 * source.error - loss, source.error + skipped)

    def items_at(self, entry: int, run: Run) -> Positions:
        point = (int(self.entries[entry]) + self.lowered) >> self.shift if entry else 0
        return self.source.items_for(point, run)

    def items_near(self, total: int, run: Run) -> Positions:
        """The items for the point of the source that is nearest to ``total``."""
        return self.source.items_for(self.intervals.nearest(total >> self.shift), run)


def _points(lows: Ints, starts: Positions, step: int, first: int, stop: int) -> Ints:
    """The points numbered ``first`` to ``stop``, where those of interval i are numbered from ``starts[i]``."""
    owners = slice(int(starts.searchsorted(first, "right")) - 1, int(starts.searchsorted(stop)))
    counts = np.diff(np.maximum(starts[owners], first), append=stop)
    multiples = np.repeat(lows[owners] // step - starts[owners], counts) + np.arange(first, stop)
    return np.maximum(multiples * step, np.repeat(lows[owners], counts))
