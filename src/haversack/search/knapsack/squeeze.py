"""The two-sided squeeze, for instances whose LP bound stays loose.

Items are ordered by weight. A relaxed pass from one end leaves upper bounds for the other end to prune
with; a restricted pass follows the best of those bounds to a better selection.
"""

import numpy as np

from haversack._kernels import states
from haversack.model.incumbent import usable_slack
from haversack.model.relaxation import by_efficiency
from haversack.search.knapsack.residual import Residual

# Bounds are checked, and layers stored, at every this many items at least, and at this many cuts at most.
LEAST_STRIDE = 4
MOST_LAYERS = 256
LAYER_BYTES = 1 << 30  # past this, sparser layers are faster than more memory


class Squeeze:
    """The layers that one round leaves for the next."""

    def __init__(self, residual: Residual) -> None:
        self.residual = residual
        self.order = np.argsort(residual.weights, kind="stable")
        profits, weights = residual.profits[self.order], residual.weights[self.order]
        kind = states.Squeeze64 if residual.narrow else states.Squeeze128
        self.kernel = kind(profits, weights, by_efficiency(profits, weights), residual.capacity)
        self.stride = LEAST_STRIDE
        while self.stride * MOST_LAYERS < len(residual):
            self.stride *= 2

    def round(self, width: int, memory: int) -> None:
        """Passes of about ``width`` states, until the incumbent is settled or all four are done."""
        point_bytes = 16 if self.residual.narrow else 32
        while self.stride < len(self.residual) and (
            len(self.residual) // self.stride * width * point_bytes > min(memory // 2, LAYER_BYTES)
        ):
            self.stride *= 2  # so that the new cuts are among the old ones
        self._restrict(width, memory)
        self._relax(False, width, memory)
        self._restrict(width, memory)
        self._relax(True, width, memory)

    def _relax(self, heavy_first: bool, width: int, memory: int) -> None:
        residual = self.residual
        if residual.settled:
            return
        with residual.run.stage("squeeze") as stage:
            stage.notes["width"] = width
            bound, stage.work = self.kernel.relax(
                heavy_first, residual.value + usable_slack(residual), width, self.stride, memory, residual.run.check
            )
            residual.tighten(bound, "squeeze")

    def _restrict(self, width: int, memory: int) -> None:
        residual = self.residual
        if residual.settled:
            return
        with residual.run.stage("squeeze_restricted") as stage:
            known, slack = residual.value, usable_slack(residual)
            value, items, exact, stage.work = self.kernel.restrict(
                known, slack, width, self.stride, memory, residual.run.check
            )
            residual.offer(value, self.order[items], "squeeze")
            if exact:
                residual.tighten(value + slack, "squeeze")
