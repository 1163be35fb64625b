"""Cases for single steps, with the other half of the proof taken from the oracle.

A step that finds answers starts with the optimum as its bound, and one that finds bounds with the optimum or one
less as its value. So the step alone decides, and what it prunes is as near to the optimum as it can be.
"""

import math

import numpy as np

from haversack.fptas.knapsack.scheme import approximate_knapsack
from haversack.fptas.partition.scheme import approximate_partition
from haversack.model.incumbent import Incumbent, OffsetIncumbent
from haversack.model.run import Run
from haversack.search.bins import engine as bins_engine
from haversack.search.bins.order import NO_SLOT_LIMIT, order_of
from haversack.search.bins.priced_tree import PricedTree
from haversack.search.bins.standing import Best as BestPlan
from haversack.search.knapsack import engine as knapsack_engine
from haversack.search.knapsack.core import core_of
from haversack.search.knapsack.problem import Problem
from haversack.search.knapsack.squeeze import Squeeze
from haversack.search.knapsack.views import Bundled
from haversack.search.packing import by_bins, giants, rearrange, starts, swaps
from haversack.search.packing import engine as splits_engine
from haversack.search.packing.loads import Loads
from haversack.search.sums.engine import SumSearch
from tests.oracles import all_sums, best_by_enumeration, column
from tests.soak.bins import check_plan, optimum_of, sizes_for
from tests.soak.late_steps import SPLIT_TOOLS, check_loads, one_item_a_bin, replaced
from tests.soak.sums import best_split

LOOSE = 2**126  # a bound that says nothing


def _reduce(problem, best):
    """Fix what the LP allows, and solve the rest."""
    core = core_of(problem)
    core.advance(0, 0, 2**61, 0, 0, 1, 2**30, int)
    residual = knapsack_engine._reduced(problem, *core.fix(best.value), best)
    if not best.settled:
        knapsack_engine.solve(residual.problem, residual)


def _reduce_to_nothing(problem, best):
    """If no selection is better, then all the better ones take every item."""
    if best.value == best_by_enumeration(problem.profits, problem.weights, problem.capacity):
        knapsack_engine._reduced(problem, problem.available, 0 * problem.available, best)
    else:
        _reduce(problem, best)


def _squeeze(problem, best):
    Squeeze(Bundled(problem, best)).round(1 << 12)


def primed_knapsack(rng):
    size, top = rng.randint(1, 7), rng.choice([4, 10, 1000])
    profits, weights = ([rng.randint(1, top) for _ in range(size)] for _ in range(2))
    capacity = rng.randint(0, sum(weights))
    optimum = best_by_enumeration(profits, weights, capacity)
    problem, start = Problem(column(profits), column(weights), capacity), max(optimum - rng.randrange(2), 0)
    best = OffsetIncumbent(Run(0), sum(profits) + 1, 0, start)
    if not Bundled(problem, best).offer_all("test") or rng.random() < 0.5:
        best.bound = sum(profits) + 1
        rng.choice([_reduce, _reduce_to_nothing, _squeeze])(problem, best)
    assert best.value == optimum == best.bound
    assert start == optimum or (best.items @ profits == optimum and best.items @ weights <= capacity)


def loose_sums(rng):
    """The first bounds of the schemes and of the tools for sums. A call's incumbent has them from the start."""
    bits = rng.choice([3, 10, 100, 100])
    values = [rng.randint(1, 2**bits) for _ in range(rng.randint(1, 7))]
    integers, total, best = column(values), sum(values), Incumbent(Run(rng.choice([0.01, 0.1])), LOOSE)
    step = rng.choice(["knapsack", "partition", "sums"])
    target = {"knapsack": rng.choice([total, total // 2]), "partition": total // 2, "sums": total // 3}[step]
    if step == "knapsack":
        approximate_knapsack(integers, integers, target, best)
    elif step == "partition":
        approximate_partition(integers, best)
    else:
        SumSearch(integers, target, best).prepare()
    optimum = max(each for each in all_sums(values) if each <= target)
    assert sum(values[item] for item in best.items) == best.value <= optimum <= best.bound


ANSWERS_OF_SPLITS = [
    *SPLIT_TOOLS[:6],
    starts._differencing,
    lambda loads, equal: swaps.swap(loads, equal, 20, 10**5),
]
BOUNDS_OF_SPLITS = [
    lambda loads, equal: giants.split_giants(loads, equal, 10**6),
    lambda loads, equal: splits_engine._search_exactly(loads, equal, 10**7),
    lambda loads, equal: by_bins.search_by_bins(loads, equal, 10**7),
]


def primed_split(rng):
    parts, equal_counts = rng.choice([3, 3, 4]), rng.random() < 0.3
    values = sorted(
        (rng.randint(1, rng.choice([9, 30, 1000])) for _ in range(rng.randint(parts + 2, 7))), reverse=True
    )
    optimum = best_split(values, parts, equal_counts)
    for_answer = rng.random() < 0.45
    loads = Loads(
        column(values), parts, optimum if for_answer else max(-(-sum(values) // parts), values[0]), Run(0)
    )
    if not loads.settled:
        rng.choice(ANSWERS_OF_SPLITS if for_answer else BOUNDS_OF_SPLITS)(loads, equal_counts)
    check_loads(loads, values, equal_counts, optimum)


def rearranged_split(rng):
    """Rearranging keeps the parts' sizes, and gains nothing with two values in each."""
    values = sorted((rng.randint(1, 20) for _ in range(9)), reverse=True)
    optimum = best_split(values, 3, True)
    loads = Loads(column(values), 3, optimum, Run(0))
    rearrange.rearrange(loads, 10**5)
    check_loads(loads, values, True, optimum)


def _rounded_lp(schedule):
    schedule.best.bound = max(schedule.best.bound - schedule.run.seed % 2, 1)
    with replaced((bins_engine, "LEAST_TURN", 0)):
        schedule.relax()


def _near_the_lp(schedule):
    relaxed = bins_engine.Relaxation(schedule.market, schedule.best.plan, strict=True)
    list(relaxed.rounds())
    lp = relaxed.lp
    PricedTree(relaxed, schedule.random).settle_near(schedule.best, lp.patterns, lp.amounts)


def _repack(schedule):
    with replaced(
        (bins_engine, "LEAST_SAVING", 0), (bins_engine, "FIRST_REPACKED", 0.6), (bins_engine, "REFITS", 2)
    ):
        schedule.repack_roomiest()


def _within_eps_already(schedule):
    schedule.run.eps = Run(0.99).eps
    bins_engine.solve_bins(schedule.order, schedule.best)


def _bound_by_classes(schedule):
    """Only the schedule takes its kinds for many, or the stand-ins would get stand-ins."""
    schedule.best.bound, schedule.kinds = 1, bins_engine.MANY_KINDS + 1
    with replaced((bins_engine, "LP_WORK", 0), (bins_engine, "LEAST_SAVING", math.inf)):
        schedule.prepare_for_many_kinds()


def primed_packing(rng):
    capacity, kinds = rng.choice([20, 100, 10**6 + 3, 2**64]), rng.randint(2, 4)
    sizes = np.array(sorted(sizes_for(rng, kinds, capacity), reverse=True), object)
    counts = np.array([rng.randint(1, 6) for _ in sizes])
    order = order_of(sizes, counts, capacity, rng.choice([NO_SLOT_LIMIT, NO_SLOT_LIMIT, 3]))
    optimum = optimum_of(order)
    best = BestPlan(one_item_a_bin(order), optimum, Run(0, seed=rng.randrange(99)))
    step = rng.choice([_rounded_lp, _near_the_lp, _repack, _within_eps_already, _bound_by_classes])
    step(bins_engine._Schedule(order, best))
    check_plan(best.plan, order)
    assert best.bound <= optimum <= best.value
