"""The Partition scheme from end to end (``theo:parti``, ``lem:gred``, ``lem:apx``)."""

import math

import numpy as np

from haversack._kernels.numbers import total_at
from haversack.common.relaxation import greedy_fill
from haversack.fptas.partition.class_sums import class_sums
from haversack.fptas.partition.leaves import SmallItems
from haversack.fptas.partition.merge import merge_all
from haversack.fptas.partition.reduction import Reduction
from haversack.fptas.partition.sums import Sums, Switches
from haversack.model.incumbent import Standing
from haversack.model.integers import NO_ITEMS, Ints, Positions, ascending, cell_bytes, complement, joined
from haversack.model.run import Run

VALUE_BITS = 60  # wider totals are shifted down to this, so that sums of sums fit int64

# The budget. Rounding and small items cost little time however fine they are, so they get little.
SMALL_SHARE = 0.05
ROUNDING_SHARE = 0.05
CLASS_SHARE = 0.5  # of the rest; the merges get what the classes leave

# Fitted to the times in benchmarks/exponents.py, in units of work. They grow about as 1 / eps.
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
            stage.work = 60 * len(values)

        # A class costs its total over its share, so shares by the square root minimise the sum.
        classes = sorted(self.reduction.classes, key=lambda each: int(each.values.sum()))
        claims = [math.isqrt(int(each.values.sum())) for each in classes]
        spare = int(budget * CLASS_SHARE) if len(classes) > 2 or one_set else budget * 9 // 10
        sets: list[Sums] = [small_items]
        for index, (members, nodes) in enumerate(classes):
            share = spare * claims[index] // sum(claims[index:])
            sets.append(class_sums(members, nodes, most, share, run, switches))
            spare, budget = spare - sets[-1].error, budget - sets[-1].error
        self.left = SmallItems(NO_ITEMS, NO_ITEMS) if one_set or len(sets) == 1 else sets.pop()
        self.right = merge_all(sets, most, budget, run)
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
    order = ascending(values)[::-1]
    offer(order[greedy_fill(values[order], half)])

    sums = AllSums(values, half, best.slack, run, switches or Switches())
    point = sums.left.intervals.largest_sum(sums.right.intervals, half >> sums.shift)
    best.tighten((point << sums.shift) + sums.loss, "fptas")
    # If the items behind the point exceed half, the others fall short of it by as little.
    offer(sums.items_for(point, run))
