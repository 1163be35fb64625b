"""The Knapsack scheme from end to end: profit classes and their merge (``lem:reduction-knap``)."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from haversack._kernels.numbers import total_at
from haversack.common.relaxation import Relaxation, by_efficiency, greedy_fill
from haversack.fptas.knapsack.greedy import Greedy
from haversack.fptas.knapsack.job import Items, Job, Switches
from haversack.fptas.knapsack.merge import merge_all
from haversack.fptas.knapsack.profit_class import ProfitClass
from haversack.fptas.knapsack.step_function import StepFunction
from haversack.model.incumbent import Standing
from haversack.model.integers import Ints, Positions, cell_bytes, joined, sized_for
from haversack.model.run import Run

# Profits are scaled by a power of two to total about 2^PROFIT_BITS: fine enough for any grid, and in int64.
PROFIT_BITS = 60

# The whole budget. The classes get what these two leave.
SMALL_SHARE = 0.15  # all profits below this share form one greedy function
MERGE_SHARE = 0.3  # merging the classes, where there are any to merge

# Fitted to the times in benchmarks/exponents.py, in units of work. The fixed part is the Python around the steps.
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
            stage.work = 20 * len(profits)

    def budget(self, slack: int) -> int:
        """What a function may lose, if its profit may end up ``slack`` short in the caller's numbers."""
        return int((slack + 1) * Fraction(2) ** self.shift) - 1 - 2 * self.loss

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
    held = run.held
    while True:
        job = Job(run, capacity, switches)
        left, right = _two_halves(items, budget, job)
        # One capacity needs no last merge: a scan finds the best split.
        room = sized_for(left.weights, capacity)
        totals = left.profits + right.at(capacity - room)
        own, total = int(left.profits[totals.argmax()]), int(totals.max())
        proven = left.proven and right.proven
        if proven:
            best.tighten(scaled.unscaled_bound(total + left.loss + right.loss), "fptas")
        chosen = joined((left.items_for(own, job), right.items_for(total - own, job)))
        best.offer(total_at(profits, chosen), chosen, "fptas")
        run.held = held
        if best.settled:
            return
        # A bound may not rest on chance, so an unproven band costs a second run. So does a budget that the
        # integer grids overran, which takes an eps near the end of their range.
        switches, budget = replace(switches, failure_probability=0), budget // 2 if proven else budget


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


def class_functions(items: Items, budget: int, job: Job) -> list[StepFunction]:
    """One function for each class of profits, losing at most ``budget`` together."""
    if budget < len(items):
        raise MemoryError  # tables would need about 2^PROFIT_BITS / n cells
    if items.profits.max() <= budget:
        return [Greedy(items, job)]
    small = items.profits <= int(budget * SMALL_SHARE)
    functions: list[StepFunction] = [Greedy(items[small], job)] if small.any() else []
    large = items[~small]
    octaves = np.frexp(int(large.profits.max()) // large.profits)[1]
    with job.run.stage("profit_classes") as stage:
        classes = [ProfitClass(large[octaves == octave], job.capacity) for octave in np.unique(octaves)]
        stage.work = 20 * len(large)
    classes.sort(key=lambda each: each.claim)
    for index, profit_class in enumerate(classes):
        spare = budget - sum(function.loss for function in functions)
        share = profit_class.claim / sum(each.claim for each in classes[index:])
        functions.append(profit_class.function(min(int(spare * share), spare), job))
    return functions


def whole_function(items: Items, budget: int, job: Job) -> StepFunction:
    """The function of all the items up to the job's capacity, losing at most ``budget``."""
    functions = class_functions(items, int(budget * (1 - MERGE_SHARE)), job)
    return _merged(functions, budget - sum(function.loss for function in functions), items, job)


def _two_halves(items: Items, budget: int, job: Job) -> tuple[StepFunction, StepFunction]:
    """The widest class, and all the others merged."""
    few_classes = items.profits.max() <= max(4 * int(items.profits.min()) - 1, budget)
    functions = class_functions(items, budget if few_classes else int(budget * (1 - MERGE_SHARE)), job)
    spare = budget - sum(function.loss for function in functions)
    widest, *others = sorted(functions, key=lambda function: -function.top)
    return widest, _merged(others or [Greedy(items[:0], job)], spare, items, job)


def _merged(functions: list[StepFunction], budget: int, items: Items, job: Job) -> StepFunction:
    return merge_all(functions, Relaxation(items.profits, items.weights).bound(job.capacity), budget, job)
