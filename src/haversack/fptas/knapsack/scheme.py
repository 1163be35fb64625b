"""The Knapsack scheme from end to end, for one capacity."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from haversack._kernels.numbers import total_at
from haversack.common.relaxation import Relaxation, by_efficiency, greedy_fill
from haversack.fptas.knapsack.classes import two_halves
from haversack.fptas.knapsack.fixing import fix_items
from haversack.fptas.knapsack.job import Items, Job, Switches
from haversack.fptas.knapsack.step_function import StepFunction
from haversack.model.incumbent import Standing
from haversack.model.integers import Ints, Positions, cell_bytes, joined, sized_for
from haversack.model.run import Run

# Profits are scaled by a power of two to total about 2^PROFIT_BITS: fine enough for any grid, and in int64.
PROFIT_BITS = 60

# Fitted to the harder families of benchmarks/hard_knapsacks.py, in units of work. The fixed part is the Python around the steps.
FIXED_WORK, WORK_PER_ITEM, WORK_CONSTANT = 4_000_000, 200, 3


class ScaledItems:
    """The items that fit, in order of efficiency, with profits on the scheme's own scale."""

    def __init__(self, profits: Ints, weights: Ints, capacity: int, run: Run) -> None:
        run.hold(len(profits) * (120 + 4 * cell_bytes(profits) + 6 * cell_bytes(weights)))
        with run.stage("profit_classes") as stage:
            fitting = np.flatnonzero(weights <= capacity)
            self.shift = PROFIT_BITS - int(profits[fitting].sum()).bit_length()
            scaled = profits[fitting] << self.shift if self.shift >= 0 else profits[fitting] >> -self.shift
            self.loss = 0 if self.shift >= 0 else len(fitting)
            items = Items(scaled.astype(np.int64), weights[fitting], fitting)[scaled > 0]
            self.items = items[by_efficiency(items.profits, items.weights)]
            stage.work = 40 * len(profits)

    def budget(self, slack: int) -> int:
        """What a function may lose, if its profit may end up ``slack`` short in the caller's numbers."""
        return int((slack + 1) * Fraction(2) ** self.shift) - 1 - 2 * self.loss

    def scaled_value(self, value: int) -> int:
        """No selection that is worth at most this on the scheme's scale is worth more than ``value``."""
        return value << self.shift if self.shift >= 0 else (value >> -self.shift) - self.loss

    def unscaled_bound(self, bound: int) -> int:
        return bound >> self.shift if self.shift >= 0 else (bound + self.loss) << -self.shift


def approximate_knapsack(
    profits: Ints, weights: Ints, capacity: int, best: Standing, switches: Switches | None = None
) -> None:
    """Settle ``best`` by the scheme. Profits and weights are positive, and ``best`` allows some slack."""
    run = best.run
    scaled = ScaledItems(profits, weights, capacity, run)
    items = scaled.items
    capacity = min(capacity, int(weights.sum()))

    # The greedy answer gives the budget its scale, and is what a limit leaves.
    best.tighten(scaled.unscaled_bound(Relaxation(items.profits, items.weights).bound(capacity)), "fptas")
    chosen = half_approximation(profits, weights, items.positions, capacity)
    best.offer(total_at(profits, chosen), chosen, "fptas")
    if len(chosen) == np.count_nonzero(weights <= capacity):
        best.tighten(best.value, "fptas")
        return

    switches = switches or Switches()
    budget = scaled.budget(min(best.slack, best.bound))
    taken = items[:0]
    if switches.fixing:
        with run.stage("fixing") as stage:
            taken, items = fix_items(items, capacity, scaled.scaled_value(best.value))
            stage.work = 20 * len(scaled.items)
            stage.notes["free"] = len(items)
    room, held = capacity - int(taken.weights.sum()), run.held
    while True:
        job = Job(run, room, switches)
        left, right = two_halves(items, budget, job)
        left_profit, right_profit = _best_split(left, right, job)
        bound = int(taken.profits.sum()) + left_profit + right_profit + left.loss + right.loss
        if not job.audits:
            best.tighten(scaled.unscaled_bound(bound), "fptas")
        chosen = joined((taken.positions, left.items_for(left_profit, job), right.items_for(right_profit, job)))
        best.offer(total_at(profits, chosen), chosen, "fptas")
        if job.audits and not best.settled:
            # A bound may not rest on chance, so the skipped pairs are looked at after all.
            best.tighten(scaled.unscaled_bound(bound + sum(audit() for audit in job.audits)), "fptas")
        run.held = held
        if best.settled:
            return
        # An audit found something, which the bands allow with their failure probability. Or the integer grids
        # overran the budget, which takes an eps near the end of their range.
        switches, budget = replace(switches, failure_probability=0), budget // 2


def _best_split(left: StepFunction, right: StepFunction, job: Job) -> tuple[int, int]:
    """The two profits with the largest sum at the job's capacity. One capacity needs this scan, and no last merge."""
    with job.run.stage("merge") as stage:
        partners = right.at(job.capacity - sized_for(left.weights, job.capacity))
        step = (left.profits + partners).argmax()
        stage.work = 2 * len(partners)
    return int(left.profits[step]), int(partners[step])


def half_approximation(profits: Ints, weights: Ints, order: Positions, capacity: int) -> Positions:
    """The better of the greedy selection in this order of efficiency, and the best single item."""
    fitting = np.flatnonzero(weights <= capacity)
    richest = fitting[[profits[fitting].argmax()]] if len(fitting) else fitting
    greedy = order[greedy_fill(weights[order], capacity)]
    return max(greedy, richest, key=lambda chosen: total_at(profits, chosen))


def work_at(size: int, inverse_eps: float) -> float:
    """About the work that the scheme needs for this many items."""
    return FIXED_WORK + WORK_PER_ITEM * size + WORK_CONSTANT * inverse_eps**2.2


def predicted_work(size: int, best: Standing) -> float:
    return work_at(size, best.bound / best.slack) if best.slack else math.inf
