"""The whole curve: one additive approximation for each scale of profit, and their maximum (``theo:main``).

The paper says "pointwise minima". The functions are lower bounds, so it is the maximum.
"""

import math

import numpy as np

from haversack._kernels.numbers import total_at
from haversack.common.draft import Draft
from haversack.common.relaxation import Relaxation
from haversack.fptas.knapsack.classes import whole_function
from haversack.fptas.knapsack.job import Job, Switches
from haversack.fptas.knapsack.scheme import ScaledItems, half_approximation
from haversack.fptas.knapsack.step_function import StepFunction
from haversack.model.integers import Ints, Positions, run_starts
from haversack.model.run import Run

# A scale ends where the LP bound is this many times the profit known at its start. That is above 2, so every
# scale makes progress.
SCALE_RATIO = 3
THINNING_SHARE = 0.05  # of the budget, at least, goes to keeping fewer steps
SCALE_WORK = 200_000  # the Python that finds where a scale ends


class ScalePiece:
    """One scale's function over its capacities, in the caller's units, with one step in each ``spacing`` of profit."""

    def __init__(
        self,
        function: StepFunction,
        shift: int,
        capacities: tuple[int, int],
        spacing: int,
        dtypes: tuple[np.dtype, ...],
    ) -> None:
        start, self.capacity = capacities
        self.function = function
        first = int(np.searchsorted(function.weights, start, "right")) - 1
        self.steps = first + run_starts(function.profits[first:] // spacing)
        profits = function.profits[self.steps].astype(dtypes[0])
        self.profits = -(-profits >> shift) if shift >= 0 else profits << -shift
        self.weights = function.weights[self.steps].astype(dtypes[1])

    @property
    def witnesses(self) -> "ScalePiece":
        """The scheme keeps no items: it finds them by retracing its steps."""
        return self

    def items_at(self, point: int) -> Positions:
        return self.function.items_for(int(self.function.profits[self.steps[point]]), Job(Run(), self.capacity))


def approximate_curve(profits: Ints, weights: Ints, draft: Draft) -> None:
    """Bring every step of the draft within the run's eps. Capacities where greedy suffices are skipped."""
    run = draft.run
    start = int(weights.min()) if len(weights) else 0
    waiting: list[tuple[ScalePiece, int, int]] = []  # each with its first capacity and its slack
    while start <= draft.capacity:
        with run.stage("scales") as stage:
            first = int(np.searchsorted(draft.envelope.weights, start, "right")) - 1
            short = draft.short_of(run.eps)[first:]
            if not short.any():
                break
            start = max(start, int(draft.envelope.weights[first + short.argmax()]))
            known = total_at(profits, half_approximation(profits, weights, draft.order, start))
            capacity = _last_capacity(draft, start, SCALE_RATIO * known)
            stage.work = 20 * len(profits) + len(draft.uppers) + SCALE_WORK
        scaled = ScaledItems(profits, weights, capacity, run)
        # A curve needs its bound at every capacity, so it would have to audit whatever it skipped on chance.
        job = Job(run, capacity, Switches(failure_probability=0))
        job.checkpoint_bytes = 0  # the curve keeps every scale's tables, and may never be asked for items
        slack = int(known * run.eps)
        budget = scaled.budget(slack)
        function = whole_function(scaled.items, budget - int(budget * THINNING_SHARE), job)
        if function.loss > budget:
            raise MemoryError  # the integer grids overran, which takes an eps at the end of their range
        with run.stage("scales") as stage:
            stage.work = 2 * len(function.profits)
            spacing = budget - function.loss + 1
            piece = ScalePiece(function, scaled.shift, (start, capacity), spacing, (profits.dtype, weights.dtype))
        waiting.append((piece, start, slack))
        # Entering pieces rebuilds the whole curve, so they wait until they would double it.
        if sum(len(each.profits) for each, _, _ in waiting) >= len(draft.uppers):
            _enter(waiting, draft)
            waiting = []
        start = capacity + 1
    if waiting:
        _enter(waiting, draft)


def _enter(scales: list[tuple[ScalePiece, int, int]], draft: Draft) -> None:
    with draft.run.stage("scales") as stage:
        draft.improve(*(piece for piece, _, _ in scales))
        ends = draft.ends
        for piece, start, slack in scales:
            steps = np.arange(np.searchsorted(ends, start), np.searchsorted(ends, piece.capacity, "right"))
            draft.lower(steps, draft.envelope.profits[steps] + slack)
        stage.work = 30 * len(ends)


def _last_capacity(draft: Draft, start: int, limit: int) -> int:
    """The largest capacity, from ``start``, at which the LP bound of the items that fit is within ``limit``."""
    profits, weights = draft.relaxation.profits, draft.relaxation.weights
    stop = draft.capacity
    while start < stop:
        draft.run.check()
        # The light items fit at every capacity in question. Less efficient ones than exceed the limit cannot matter.
        light_sums = np.cumsum(np.where(weights <= start, profits, 0))
        kept = np.flatnonzero(weights[: np.count_nonzero(light_sums <= limit) + 1] <= stop)
        profits, weights = profits[kept], weights[kept]
        middle = math.isqrt(start * stop) + 1 if stop > 4 * start else (start + stop + 1) // 2
        fitting = weights <= middle
        if Relaxation(profits[fitting], weights[fitting]).bound(middle) <= limit:
            start = middle
        else:
            stop = middle - 1
    return start
