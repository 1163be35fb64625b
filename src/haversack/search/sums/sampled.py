"""A set of sums as a list of entries."""

import numpy as np

from haversack.fptas.partition.scheme import AllSums
from haversack.fptas.partition.sums import Intervals, Sums
from haversack.model.integers import Positions, cell_bytes, distinct, ranks_in_runs, run_starts, sized_for
from haversack.model.run import Run

_ZERO = Intervals(np.zeros(1, np.int64), np.zeros(1, np.int64))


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
        run.require((len(lows) + sum(inner.tolist())) * (40 + 4 * cell_bytes(lows) + 128 * bool(self.shift)))
        owners = np.repeat(np.arange(len(lows)), inner)
        points = distinct(np.append(lows, (lows[owners] // step + 1 + ranks_in_runs(owners)) * step))
        # A short list of exact sums stays whole. A long one keeps the first in each stretch.
        thinned = len(points) > 2 * (int(highs[-1]) // step + 1)
        self.points = points[run_starts(points // step)] if thinned else points
        entries = sized_for(self.points, int(highs[-1]) << self.shift) << self.shift
        entries = np.maximum(entries - (source.error - loss), 0)
        firsts = run_starts(entries)
        self.points, self.entries = self.points[firsts], entries[firsts]
        skipped = (step - 1) << self.shift if thinned or (lows != highs).any() else 0
        self.error = max(2 * source.error - loss, source.error + skipped)

    def items_at(self, entry: int, run: Run) -> Positions:
        return self.source.items_for(int(self.points[entry]), run)

    def items_near(self, total: int, run: Run) -> Positions:
        """The items for the point of the source that is nearest to ``total``."""
        return self.source.items_for(self.intervals.closest_pair(_ZERO, total >> self.shift)[0], run)
