"""Adding two sets of sums by the cheapest of four methods (``lem:2dfft-add``, ``lem:2dfft-mult``)."""

import heapq
import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from haversack._kernels.sums import or_shifted
from haversack.fptas.partition import fft
from haversack.fptas.partition.bitset import BITS_PER_WORK, Words
from haversack.fptas.partition.layout import Layout
from haversack.fptas.partition.leaves import INTERVAL_BYTES
from haversack.fptas.partition.sums import Intervals, Sums
from haversack.model.integers import Mask, Positions, joined
from haversack.model.run import Run

# Approximate costs, in the units of work that `Run` counts.
PAIR_WORK = 8  # one pair of intervals, listed and sorted
LAYOUT_WORK = 8  # one interval, laid out on cells or read back
CELL_WORK = 4 * fft.TRANSFORM_WORK  # one cell of a sumset: padded, and transformed three times

FEW_PAIRS = 4096  # listing these costs less than sizing up any other way
PAIRS_AT_ONCE = 1 << 20  # keeps one uninterruptible sort to a few tens of milliseconds


class Merged(Sums):
    """The sums of two disjoint sets of items, up to ``most``.

    The error at a point grows by at most the larger of ``budget`` and ``relative`` times the point; ``added``
    is the most that it really grew. ``period``, if not 0, is the spacing of the clusters that the sums form.
    """

    def __init__(
        self,
        left: Sums,
        right: Sums,
        most: int,
        budget: int,
        run: Run,
        period: int = 0,
        relative: Fraction = Fraction(0),
    ) -> None:
        self.left, self.right, self.added = left, right, 0
        pieces = []
        high = min(most, left.top + right.top)
        while high >= 0:
            # Each octave that can afford more than the budget gets a coarser grid of its own.
            allowed = int(relative * (high // 2 + 1))
            low = high // 2 + 1 if allowed > budget and high else 0
            inputs = left.intervals.within(0, high), right.intervals.within(0, high)
            piece, added = add_around_middle(*inputs, high, max(allowed, budget), period, run)
            pieces.append(piece.within(low, high))
            self.added = max(self.added, added)
            high = low - 1
        self.intervals = Intervals.of_all(pieces)
        self.error = left.error + right.error + self.added
        run.hold(2 * self.intervals.lows.nbytes)

    def items_for(self, point: int, run: Run) -> Positions:
        run.check()
        own, other = self.left.intervals.closest_pair(self.right.intervals, point)
        return joined((self.left.items_for(own, run), self.right.items_for(other, run)))


def add_around_middle(
    left: Intervals, right: Intervals, most: int, budget: int, period: int, run: Run
) -> tuple[Intervals, int]:
    """As `add_intervals`, up to ``most``, for sets that start at 0.

    Each set's longest interval, added to the other set, often covers a long middle stretch. Only the points that
    can sum to something outside it then need adding.
    """
    if len(left.lows) * len(right.lows) <= FEW_PAIRS:
        return add_intervals(left, right, budget, period, run)
    with run.stage("listed_sums") as stage:
        run.require(INTERVAL_BYTES * (len(left.lows) + len(right.lows)))
        shifted = [
            (other.lows + low, other.highs + high)
            for (low, high), other in ((left.longest(), right), (right.longest(), left))
        ]
        start, end = Intervals.of_all(shifted, 2 * budget + 1).longest()
        stage.work = PAIR_WORK * (len(left.lows) + len(right.lows))
    tops = int(left.highs[-1]), int(right.highs[-1])
    # Adding two sets up to a length gives sums of twice that length.
    lengths = (start,) if end >= most else (start, sum(tops) - end)
    if sum(min(length, top) for length in lengths for top in tops) >= sum(tops):
        return add_intervals(left, right, budget, period, run)

    def lowest_sums(first: Intervals, second: Intervals, length: int) -> Intervals:
        return add_intervals(first.within(0, length), second.within(0, length), budget, period, run)[0].within(
            0, length
        )

    pieces = [lowest_sums(left, right, start), Intervals(np.array([start]), np.array([end]))]
    if end < most:
        highest = lowest_sums(left.mirrored(tops[0]), right.mirrored(tops[1]), sum(tops) - end)
        pieces.append(highest.mirrored(sum(tops)))
    return Intervals.of_all(pieces), budget


def add_intervals(left: Intervals, right: Intervals, budget: int, period: int, run: Run) -> tuple[Intervals, int]:
    """Intervals that hold every sum of a point of each, and how far their points can be from such a sum."""
    step = budget // 2 + 1
    run.require(INTERVAL_BYTES * (len(left.lows) + len(right.lows)))
    listing = len(left.lows) * len(right.lows) * PAIR_WORK
    if len(left.lows) * len(right.lows) <= FEW_PAIRS:
        return _by_pairs(left, right, budget, run)
    flat = Layout(left, right, step, 0)
    layout = min(flat, Layout(left, right, step, period), key=lambda each: each.cell_count) if period else flat
    sparse = min((0, 1), key=flat.marked_count)
    shifting = flat.marked_count(sparse) * flat.shapes[1 - sparse][1] // BITS_PER_WORK + flat.cell_count // 4
    if listing <= min(shifting, layout.cell_count * CELL_WORK):
        return _by_pairs(left, right, budget, run)
    if shifting <= layout.cell_count * CELL_WORK:
        layout = flat
        with run.stage("shifted_ors") as stage:
            run.require(4 * flat.cell_count + 8 * flat.marked_count(sparse))
            cells, stage.work = _by_shifts(flat.cells(sparse)[0], flat.cells(1 - sparse)[0], run), shifting
    else:
        with run.stage("fft_1d" if layout is flat else "fft_2d") as stage:
            run.hold(layout.cell_count)
            cells, work = fft.sumset(layout.cells(0), layout.cells(1), run)
            run.hold(-layout.cell_count)
            stage.work = work + layout.cell_count // 4
    with run.stage("layout") as stage:
        run.require(4 * cells.size + INTERVAL_BYTES * int(np.count_nonzero(cells[:, 1:] > cells[:, :-1])))
        result = layout.intervals(cells)
        stage.work = LAYOUT_WORK * (len(left.lows) + len(right.lows) + len(result.lows))
    return result, 2 * (step - 1)


def _by_pairs(left: Intervals, right: Intervals, budget: int, run: Run) -> tuple[Intervals, int]:
    few, many = sorted((left, right), key=lambda each: len(each.lows))
    rows = max(PAIRS_AT_ONCE // len(many.lows), 1)
    result = Intervals(few.lows[:0], few.highs[:0])
    bridged = False
    for start in range(0, len(few.lows), rows):
        with run.stage("listed_sums") as stage:
            pairs = len(few.lows[start : start + rows]) * len(many.lows)
            run.require(INTERVAL_BYTES * (pairs + len(result.lows)))
            lows, highs = (
                np.append(known, np.add.outer(some[start : start + rows], every))
                for known, some, every in zip(result, few, many, strict=True)
            )
            result = Intervals.union(lows, highs)
            # Bridging a gap puts its middle half a gap from a sum. Short lists are not worth that.
            if len(result.lows) > 64 and budget:
                result, bridged = Intervals.union(*result, 2 * budget + 1), True
            stage.work = len(lows) * PAIR_WORK
    return result, budget if bridged else 0


def _by_shifts(sparse: Mask, dense: Mask, run: Run) -> Mask:
    size = len(sparse) + len(dense) - 1
    target = np.zeros(size // 64 + 1, np.uint64)
    source: Words = np.packbits(np.append(dense, np.zeros(-len(dense) % 64, bool)), bitorder="little").view("<u8")
    or_shifted(target, source, np.flatnonzero(sparse), run.check)
    return np.unpackbits(target.view(np.uint8), count=size, bitorder="little").view(bool)[np.newaxis]


def merge_all(sets: Sequence[Sums], most: int, budget: int, period: int, run: Run) -> Sums:
    """Merge the two narrowest sets until one is left, adding at most ``budget`` to their errors."""
    queue = [(each.top, index) for index, each in enumerate(sets)]
    heapq.heapify(queue)
    plan: list[tuple[int, int, int]] = []
    while len(queue) > 1:
        (first_top, first), (second_top, second) = heapq.heappop(queue), heapq.heappop(queue)
        top = min(first_top + second_top, most)
        heapq.heappush(queue, (top, len(sets) + len(plan)))
        # A merge costs top / share, so shares by the square root minimise the total.
        plan.append((first, second, math.isqrt(top) + 1))
    merged = list(sets)
    claims = sum(claim for _, _, claim in plan)
    for first, second, claim in plan:
        result = Merged(merged[first], merged[second], most, budget * claim // claims, run, period)
        budget, claims = budget - result.added, claims - claim
        merged.append(result)
    return merged[-1]
