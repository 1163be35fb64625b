"""The whole curve: one additive approximation for each scale of profit, and their maximum (``theo:main``).

The paper says "pointwise minima". The functions are lower bounds, so it is the maximum.
"""

import numpy as np

from haversack._kernels.numbers import total_at
from haversack.common.draft import Draft
from haversack.common.relaxation import Relaxation
from haversack.fptas.knapsack.classes import whole_function
from haversack.fptas.knapsack.job import Job, Switches
from haversack.fptas.knapsack.scheme import ScaledItems, half_approximation
from haversack.fptas.knapsack.step_function import StepFunction
from haversack.model.integers import Ints, Positions
from haversack.model.run import Run

# A scale ends where the LP bound is this many times the profit known at its start. That is above 2, so every
# scale makes progress.
SCALE_RATIO = 3


class ScalePiece:
    """One scale's function, from its first capacity on, in the caller's units."""

    def __init__(
        self, function: StepFunction, shift: int, start: int, capacity: int, dtypes: tuple[np.dtype, ...]
    ) -> None:
        self.function, self.capacity = function, capacity
        self.first = int(np.searchsorted(function.weights, start, "right")) - 1
        profits = function.profits[self.first :].astype(dtypes[0])
        self.profits = -(-profits >> shift) if shift >= 0 else profits << -shift
        self.weights = function.weights[self.first :].astype(dtypes[1])

    @property
    def witnesses(self) -> "ScalePiece":
        """The scheme keeps no items: it finds them by retracing its steps."""
        return self

    def items_at(self, point: int) -> Positions:
        return self.function.items_for(int(self.function.profits[self.first + point]), Job(Run(), self.capacity))


def approximate_curve(profits: Ints, weights: Ints, draft: Draft) -> None:
    """Bring every step of the draft within the run's eps. Capacities where greedy suffices are skipped."""
    run = draft.run
    start = int(weights.min()) if len(weights) else 0
    while start <= draft.capacity:
        short = draft.short_of(run.eps) & (draft.ends >= start)
        if not short.any():
            return
        with run.stage("scales") as stage:
            start = max(start, int(draft.envelope.weights[short.argmax()]))
            known = total_at(profits, half_approximation(profits, weights, draft.order, start))
            capacity = _last_capacity(draft, start, SCALE_RATIO * known)
            stage.work = 100 * len(profits)
        scaled = ScaledItems(profits, weights, capacity, run)
        # A curve has no second try, so no pair is skipped on chance.
        job = Job(run, capacity, Switches(failure_probability=0))
        slack = int(known * run.eps)
        function = whole_function(scaled.items, scaled.budget(slack), job)
        piece = ScalePiece(function, scaled.shift, start, capacity, (profits.dtype, weights.dtype))
        draft.improve(piece)
        steps = np.flatnonzero((draft.ends >= start) & (draft.ends <= capacity))
        draft.lower(steps, draft.envelope.profits[steps] + slack)
        start = capacity + 1


def _last_capacity(draft: Draft, start: int, limit: int) -> int:
    """The largest capacity, from ``start``, at which the LP bound of the items that fit is within ``limit``."""
    profits, weights = draft.relaxation.profits, draft.relaxation.weights
    stop = draft.capacity
    while start < stop:
        draft.run.check()
        middle = (start + stop + 1) // 2
        fitting = weights <= middle
        if Relaxation(profits[fitting], weights[fitting]).bound(middle) <= limit:
            start = middle
        else:
            stop = middle - 1
    return start
