"""The dense range of values that lie near the multiples of a spacing (``theo:galil``, with noise).

A value's *index* is the number of the multiple that it is near, and its *ratio* is the value over the index.
The subsets whose indices total J have sums between two greedy bounds, which fill J with the lowest ratios and
with the highest. If the indices have an exact dense range, true sums come close to all that lies between: a
window slides over the items in order of ratio, and the seed makes up the rest of J.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator

import numpy as np

from haversack.fptas.partition.dense import SPARE_BITS, SlidingRun, find_run
from haversack.fptas.partition.leaves import INTERVAL_BYTES
from haversack.fptas.partition.sums import Intervals
from haversack.model.integers import Ints, Mask, Positions, complement, joined, prefix_sums
from haversack.model.run import Run

FLOAT_BITS = 46  # of the total, that a few operations on floats, and an order by rounded ratios, keep right
DRIFT_MARGIN = 1.5  # the error is at most this many times the largest noise for each item of the seed
POINT_WORK = 8  # the two bounds for one total of indices
POINTS_AT_ONCE = 1 << 16


def seed_size(values: Ints, error: int) -> int:
    """About the size of a seed, for ascending values near a lattice whose gaps exceed the error."""
    return (int(values[-1]) // (2 * error + 1)).bit_length() + SPARE_BITS


def allowed_drift(values: Ints, error: int) -> float:
    """The noise, as a share of a value, that keeps a `LatticeRange` at about this error."""
    return error / (DRIFT_MARGIN * seed_size(values, error) * int(values[-1]))


class LatticeRange:
    """The subset sums of values from ``start`` to ``total - start``, as one interval for each total of indices."""

    def __init__(self, values: Ints, indices: Ints, sliding: SlidingRun) -> None:
        self.values, self.indices, self.sliding = values, indices, sliding
        self.total, self.index_total = int(values.sum()), int(indices.sum())
        self.seed_work = sliding.work
        ratios = values / indices
        order = np.argsort(ratios, kind="stable")
        self.others = order[~np.isin(order, sliding.seed)]
        self.corners = prefix_sums(indices[order]).astype(float), prefix_sums(values[order]).astype(float)
        self.fuzz = self.total >> FLOAT_BITS
        self.start = int(self._bounds(np.array([sliding.start])).highs[0])

        # Noise is a sum less `spacing` times its indices. An item has at most `slope` of it for each unit of index.
        self.spacing, slope = (ratios.max() + ratios.min()) / 2, np.ptp(ratios) / 2
        seed, largest = sliding.seed, int(indices[-1])
        seed_noise = abs(values[seed] - self.spacing * indices[seed]).sum()
        # Against a greedy bound, the seed takes another share of J, and the other items make up the difference.
        other_share = max(int(indices[seed].sum()) - sliding.start, sliding.start + largest)
        # Between the bounds, the next window drops at most `largest` and gains less than twice that.
        half_step = 3 * largest / 2
        # The bound may have all of the seed's noise of one sign, and the witness all of the other.
        self.error = math.ceil(seed_noise + slope * max(other_share, half_step)) + 4 * (self.fuzz + 1)

    @classmethod
    def find(
        cls, values: Ints, spacing: float, error: int, most_work: float, run: Run
    ) -> "tuple[LatticeRange, Mask] | None":
        """A range with at most this error, and which of the ascending values it is for. The rest are strays."""
        if POINT_WORK * int(values.sum()) / spacing > most_work:
            return None
        indices = np.maximum(np.rint(values / spacing), 1).astype(np.int64)
        near = abs(values - spacing * indices) <= allowed_drift(values, error) * values
        if 2 * np.count_nonzero(near) < len(values):
            return None
        values, indices = values[near], indices[near] // np.gcd.reduce(indices[near])
        # The seed alone must make up for any one item.
        sliding = find_run(indices, 0, int(most_work), run, int(indices[-1]))
        if sliding is None:
            return None
        other_total = int(indices.sum()) - int(indices[sliding.seed].sum())
        lattice = cls(values, indices, sliding)
        reaches_the_middle = sliding.start <= lattice.index_total // 2 <= sliding.start + other_total
        return (lattice, near) if reaches_the_middle and lattice.error <= error else None

    def _bounds(self, totals: Ints) -> Intervals:
        """The least and the most that subsets with these totals of indices can sum to. They may overlap."""
        lows = np.interp(totals, *self.corners).astype(np.int64)
        left_out = np.interp(self.index_total - totals, *self.corners).astype(np.int64)
        return Intervals(lows - self.fuzz, self.total - left_out + self.fuzz)

    def intervals(self, most: int, run: Run) -> Iterator[Intervals]:
        """All points of the range up to ``most``, in ascending pieces."""
        first, last = self.sliding.start, min(self.index_total - self.sliding.start, self._total_below(most))
        kept = 0
        for start in range(first, last + 1, POINTS_AT_ONCE):
            with run.stage("dense_range") as stage:
                totals = np.arange(start, min(start + POINTS_AT_ONCE, last + 1))
                run.require(INTERVAL_BYTES * (kept + len(totals)))
                piece = Intervals.union(*self._bounds(totals)).within(0, most)
                kept += len(piece.lows)
                stage.work = POINT_WORK * len(totals)
            yield piece

    def _total_below(self, point: int) -> int:
        """The largest total of indices whose lower bound is at most ``point``."""
        totals = range(self.index_total + 1)
        return bisect_right(totals, point, key=lambda total: self._bounds(np.array([total])).lows[0]) - 1

    def items_for(self, point: int, run: Run) -> Positions:
        """Indices of values whose sum is within ``error`` of a point of the range."""
        total = min(self._total_below(point), self.index_total - self.sliding.start)
        if 2 * total > self.index_total:
            left_out = self._items(self.index_total - total, self.total - point, run)
            return complement(left_out, len(self.values))
        return self._items(total, point, run)

    def _items(self, total: int, point: int, run: Run) -> Positions:
        """Items whose indices have this total, with a sum near the point."""
        indices, values = prefix_sums(self.indices[self.others]), prefix_sums(self.values[self.others])
        # A window from each item on, as long as leaves the seed at least the start of its run.
        stops = np.searchsorted(indices, indices + total - self.sliding.start, "right") - 1
        rests = total - (indices[stops] - indices)
        misses = abs(values[stops] - values - point + self.spacing * rests)
        first = int(np.where(rests < self.sliding.start + self.indices[-1], misses, np.inf).argmin())
        return joined((self.others[first : stops[first]], self.sliding.seed_items(int(rests[first]), run)))
