"""The Partition scheme from end to end (``theo:parti``, ``lem:gred``, ``lem:apx``)."""

import math

import numpy as np

from haversack._kernels.numbers import total_at
from haversack.common.relaxation import greedy_fill
from haversack.fptas.partition.classes import sums_of_classes
from haversack.fptas.partition.leaves import SmallItems
from haversack.fptas.partition.merge import merge_all
from haversack.fptas.partition.reduction import Reduction
from haversack.fptas.partition.sums import Switches
from haversack.model.incumbent import Standing
from haversack.model.integers import NO_ITEMS, Ints, Positions, ascending, cell_bytes, complement, joined
from haversack.model.run import Run, Stage

VALUE_BITS = 60  # wider totals are shifted down to this, so that sums of sums fit int64

# The budget. Rounding and small items cost little time however fine they are, so they get little.
SMALL_SHARE = 0.05
ROUNDING_SHARE = 0.05

ITEM_WORK, LARGE_ITEM_WORK = 8, 40  # the reduction
CLASS_WORK, CLASS_ITEM_WORK = 100_000, 10  # choosing between the algorithms
GREEDY_WORK, SCAN_WORK = 30, 6  # sorting one item, and looking up the partner of one interval

# Fitted to the harder families of benchmarks/hard_sums.py, in units of work. They grow about as 1 / eps.
FIXED_WORK, WORK_PER_ITEM, WORK_CONSTANT = 1_000_000, 200, 100


class AllSums:
    """Every subset sum of positive values, up to ``most``, as the sums of two sets.

    A true sum lies from ``point << shift`` to ``loss`` above, for a point of ``left + right``. The items for
    any point are within ``error`` of both ends of that stretch, and ``error`` is at most ``budget``.
    With ``one_set``, ``left`` holds only 0.
    """

    def __init__(
        self, values: Ints, most: int, budget: int, run: Run, switches: Switches, one_set: bool = False
    ) -> None:
        run.hold(len(values) * (100 + 3 * cell_bytes(values)))
        with run.stage("reduction") as stage:
            self.shift = max(int(values.sum()).bit_length() - VALUE_BITS, 0)
            shifted = (values >> self.shift).astype(np.int64)
            self.loss = int(values.sum()) - (int(shifted.sum()) << self.shift)
            if self.loss > budget // 2:
                raise MemoryError  # the sets would need about 2^VALUE_BITS / n cells
            most, budget = most >> self.shift, (budget - self.loss) >> self.shift
            # Prefix sums miss a point by half an item at most.
            small = shifted <= 2 * (budget if shifted.max() <= 2 * budget else int(budget * SMALL_SHARE))
            self.large = np.flatnonzero(~small)
            self.reduction = Reduction(shifted[self.large], int(budget * ROUNDING_SHARE))
            self.first_small = len(values) + len(self.reduction.halves)  # numbered after all other nodes
            small_items = SmallItems(shifted[small], self.first_small + np.flatnonzero(small))
            self.loss += self.reduction.loss << self.shift
            budget -= self.reduction.loss + small_items.error
            stage.work = ITEM_WORK * len(values) + LARGE_ITEM_WORK * len(self.large)

        classes = self.reduction.classes
        with run.outer_stage("classes") as stage:
            stage.work = sum(CLASS_WORK + CLASS_ITEM_WORK * len(each.values) for each in classes)
            sets = sums_of_classes(self.reduction, most, budget, 1 if one_set else 2, run, switches)
        budget -= sum(each.error for each in sets)
        if small.any() or not sets:
            sets.insert(0, small_items)
        self.left = SmallItems(NO_ITEMS, NO_ITEMS) if one_set or len(sets) == 1 else sets.pop()
        # Classes from one narrow range, and their doubles, all cluster around the multiples of its mean.
        period = int(min(each.values.mean() for each in classes)) if classes and switches.clustered_layout else 0
        with run.outer_stage("merges") as stage:
            self.right = merge_all(sets, most, budget, period, run)
            stage.work = SCAN_WORK * sum(len(each.intervals.lows) for each in sets) if len(sets) > 1 else 0
        self.error = self.loss + ((self.left.error + self.right.error) << self.shift)

    def items_for(self, point: int, run: Run) -> Positions:
        own, other = self.left.intervals.closest_pair(self.right.intervals, point)
        nodes = joined((self.left.items_for(own, run), self.right.items_for(other, run)))
        small = nodes >= self.first_small
        return joined((nodes[small] - self.first_small, self.large[self.reduction.items(nodes[~small])]))


def predicted_work(size: int, best: Standing) -> float:
    """About the work that `approximate_partition` needs for this many items."""
    return FIXED_WORK + WORK_PER_ITEM * size + WORK_CONSTANT * best.bound / best.slack if best.slack else math.inf


def approximate_partition(values: Ints, best: Standing, switches: Switches | None = None) -> None:
    """Settle ``best``, the smaller side of a split of positive values, by the scheme."""
    run, total = best.run, int(values.sum())
    half = total // 2
    best.tighten(half, "fptas")

    def offer(side: Positions) -> None:
        value = total_at(values, side)
        best.offer(min(value, total - value), side if value <= half else complement(side, len(values)), "fptas")

    if not len(values) or values.max() >= half:
        # The largest item alone is one side.
        offer(np.flatnonzero(values == values.max(initial=0))[:1])
        best.tighten(best.value, "fptas")
        return
    # Greedy reaches half of the optimum, which gives the budget its scale.
    with Stage(run, "greedy") as stage:  # even if the time is up
        order = ascending(values)[::-1]
        offer(order[greedy_fill(values[order], half)])
        stage.work = GREEDY_WORK * len(values)

    sums = AllSums(values, half, best.slack, run, switches or Switches())
    with run.outer_stage("recovery") as stage:
        stage.work = len(values) + SCAN_WORK * len(sums.left.intervals.lows)
        point = sums.left.intervals.largest_sum(sums.right.intervals, half >> sums.shift)
        best.tighten((point << sums.shift) + sums.loss, "fptas")
        # If the items behind the point exceed half, the others fall short of it by as little.
        offer(sums.items_for(point, run))
