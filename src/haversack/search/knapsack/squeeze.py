"""The two-sided squeeze, for instances whose LP bound stays loose.

Items are ordered by weight. A relaxed pass from one end leaves upper bounds for the other end to prune
with; a restricted pass follows the best of those bounds to a better selection.
"""

from haversack._kernels.knapsack import Squeeze64, Squeeze128
from haversack.common.relaxation import by_efficiency
from haversack.model.incumbent import usable_slack
from haversack.search.knapsack.dominance import undominated_items
from haversack.search.knapsack.residual import Residual

# All chosen on the instances of Jooken et al.
LEAST_STRIDE = 8  # bounds are checked, and layers stored, at every this many items
MOST_LAYERS = 256
LAYER_BYTES = 1 << 29  # a side; past this, sparser layers are faster than more memory
RESTRICTED_SHARE = 2  # a restricted pass is this many times narrower than a relaxed one


class Squeeze:
    """Rounds of passes, and the layers that one round leaves for the next."""

    def __init__(self, residual: Residual) -> None:
        self.residual = residual
        self.order = undominated_items(residual.profits, residual.weights, residual.capacity)
        profits, weights = residual.profits[self.order], residual.weights[self.order]
        kind = Squeeze64 if residual.narrow else Squeeze128
        self.kernel = kind(profits, weights, by_efficiency(profits, weights), residual.capacity)
        self.stride = LEAST_STRIDE
        while self.stride * MOST_LAYERS < len(self.order):
            self.stride *= 2

    def round(self, width: int) -> None:
        """Relaxed heavy first, relaxed light first and restricted, each with about ``width`` states."""
        room = min(self.residual.run.free_memory // 4, LAYER_BYTES)
        layer_bytes = width * (16 if self.residual.narrow else 32)
        while self.stride < len(self.order) and len(self.order) // self.stride * layer_bytes > room:
            self.stride *= 2  # so that the new cuts are among the old ones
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
                residual.tighten(value + slack, "squeeze")
