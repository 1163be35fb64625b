"""The two-sided squeeze, for instances whose LP bound stays loose.

Items are ordered by weight. A relaxed pass from one end leaves upper bounds for the other end to prune
with; a restricted pass follows the best of those bounds to a better selection.
"""

import numpy as np

from haversack._kernels.knapsack import Squeeze64, Squeeze128
from haversack.common.relaxation import by_efficiency
from haversack.model.incumbent import usable_slack
from haversack.search.knapsack.dominance import undominated_items
from haversack.search.knapsack.opening import LUMPY
from haversack.search.knapsack.problem import Problem
from haversack.search.knapsack.views import Bundled

# All chosen on the instances of Jooken et al.
LEAST_STRIDE = 8  # bounds are checked, and layers stored, at every this many items
MOST_LAYERS = 256
LAYER_BYTES = 1 << 29  # a side; past this, sparser layers are faster than more memory
WORK_PER_ITEM, ITEMS_PER_CHECK = 64, 16
LEAST_LUMPY_ITEMS = 64
RESTRICTED_SHARE = 2  # a restricted pass is this many times narrower than a relaxed one


def first_round_work(problem: Problem) -> int:
    """About what the first round costs. At each cut, and every few items of a restricted pass, it takes the LP bound of all items."""
    size = len(problem) if problem.counts is None else int(np.log2(problem.counts + 1.0).sum())
    return size * (WORK_PER_ITEM + min(size // LEAST_STRIDE, MOST_LAYERS) + size // ITEMS_PER_CHECK)


def is_lumpy(problem: Problem) -> bool:
    """Whether there are many items, and a few can fill the capacity. The LP bound is then often loose."""
    return len(problem) >= LEAST_LUMPY_ITEMS and int(problem.weights.max()) >= LUMPY * problem.capacity


class Squeeze:
    """Rounds of passes, and the layers that one round leaves for the next."""

    can_go_on = True  # until it has solved its knapsack

    def __init__(self, residual: Bundled) -> None:
        self.residual = residual
        self.order = undominated_items(residual.profits, residual.weights, residual.capacity)
        profits, weights = residual.profits[self.order], residual.weights[self.order]
        self.narrow = not profits.dtype.hasobject and not weights.dtype.hasobject
        kind = Squeeze64 if self.narrow else Squeeze128
        self.kernel = kind(profits, weights, by_efficiency(profits, weights), residual.capacity)
        self.stride = LEAST_STRIDE
        while self.stride * MOST_LAYERS < len(self.order):
            self.stride *= 2

    @property
    def bytes(self) -> int:
        return self.kernel.bytes

    def round(self, width: int) -> None:
        """Relaxed heavy first, relaxed light first and restricted, each with about ``width`` states."""
        if not len(self.order):
            self.can_go_on = False
            self.residual.tighten(0, "squeeze")
            return
        room = min(self.residual.run.free_memory // 2, LAYER_BYTES)
        # A side's layers are at most full, and seldom over twice what both sides took at a quarter of the width.
        expected = len(self.order) // self.stride * width * (16 if self.narrow else 32)
        expected = min(expected, 2 * self.kernel.bytes or expected)
        while self.stride < len(self.order) and expected > room:
            self.stride *= 2  # so that the new cuts are among the old ones
            expected //= 2
        if self.kernel.bytes:  # without layers to prune with, this pass gains little
            self._relax(True, width)
        self._relax(False, width)
        self._restrict(width // RESTRICTED_SHARE)

    def _relax(self, heavy_first: bool, width: int) -> None:
        residual, run = self.residual, self.residual.run
        if residual.settled:
            return
        with run.stage("squeeze") as stage:
            stage.notes["width"] = width
            goal = residual.value + usable_slack(residual)
            bound, stage.work = self.kernel.relax(heavy_first, goal, width, self.stride, run.free_memory, run.check)
            residual.tighten(bound, "squeeze")

    def _restrict(self, width: int) -> None:
        residual, run = self.residual, self.residual.run
        if residual.settled:
            return
        with run.stage("squeeze_restricted") as stage:
            slack = usable_slack(residual)
            value, items, exact, stage.work = self.kernel.restrict(
                residual.value, slack, width, self.stride, run.free_memory, run.check
            )
            residual.offer(value, self.order[items], "squeeze")
            if exact:
                self.can_go_on = False
                residual.tighten(value + slack, "squeeze")
