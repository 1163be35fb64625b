"""Cases in which an engine's early steps are weakened or switched off, so that its later ones must decide."""

import math
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

import numpy as np

import haversack as hv
from haversack.model.integers import NO_ITEMS
from haversack.model.run import Run
from haversack.reductions.quotas import checked_quotas
from haversack.reductions.reduction import Knapsack, Search, tidied
from haversack.search.bins import dive
from haversack.search.bins import engine as bins_engine
from haversack.search.bins.coarse import classed
from haversack.search.bins.order import Plan
from haversack.search.knapsack import opening
from haversack.search.knapsack.bounds import PricedBound
from haversack.search.knapsack.exchange import offer_by_exchange
from haversack.search.knapsack.lp import LinearProgram
from haversack.search.multiple import engine as multiple_engine
from haversack.search.multiple.split import Split
from haversack.search.packing import by_bins, engine, giants, rearrange, rebalance, starts
from haversack.search.packing.bounds import lower_bound
from haversack.search.packing.loads import Loads
from haversack.search.sums import engine as sums_engine
from tests.oracles import best_in_knapsacks, column, fewest_bins
from tests.soak import knapsacks, quotas
from tests.soak.bins import check_packing, small_order
from tests.soak.common import check_bounds, check_knapsack, limit_for, numbers
from tests.soak.multiple import check_loading, small_fleet
from tests.soak.sums import best_split, largest_sum


@contextmanager
def replaced(*changes):
    """Each change is an owner, the name of one of its attributes, and what stands in for that."""
    with ExitStack() as stack:
        for change in changes:
            stack.enter_context(patch.object(*change))
        yield


def switched_off(owner, names):
    return [(owner, name, lambda *_, **__: None) for name in names]


def some_of(rng, choices, share):
    return [each for each in choices if rng.random() < share]


def _multiples_and_strays(rng):
    unit = rng.choice([6, 35, 200])
    values = [unit * rng.randint(5, 60) for _ in range(rng.randrange(40, 90))]
    return values + [rng.randint(1, 60 * unit) for _ in range(rng.randrange(3))]


def _clustered(rng):
    centres = [rng.randint(2000, 20_000) for _ in range(rng.randint(1, 3))]
    return [rng.choice(centres) + rng.randrange(rng.choice([3, 40])) for _ in range(rng.randrange(23, 60))]


def _scattered(rng):
    return numbers(rng, rng.randrange(23, 60), bits=rng.choice([8, 14]))


SUM_TOOLS = {
    "exactly": _scattered,
    "by_residue": _multiples_and_strays,
    "clusters": _clustered,
    "differencing": _scattered,
    "dense": _multiples_and_strays,
}


def late_sums(rng):
    """One tool for sums, with no answer to start from, and the knapsack tools to finish what it leaves."""
    tool = rng.choice(list(SUM_TOOLS))
    values, options = SUM_TOOLS[tool](rng), {"eps": rng.choice([0, 0, 1e-3])}
    target = limit_for(rng, values)
    with replaced(
        *switched_off(sums_engine.SumSearch, ["open", *(other for other in SUM_TOOLS if other != tool)]),
        (sums_engine, "greedy_fill", lambda *_, **__: NO_ITEMS),
        *[(sums_engine, "almost_divisor", lambda _: 1)] * (tool == "dense"),  # or the residues would give its bound
    ):
        optimum = largest_sum(values, target)
        check_knapsack(lambda: hv.subset_sum(values, target, **options), values, values, target, optimum, options)


def late_knapsack(rng):
    """The opening ends at the greedy answer, or at the rounded LP."""
    efforts = "WORK", "WORK_PER_ITEM", "FIRST_LOOK_WORK", "COUNT_WORK"
    with replaced(*((opening, name, 0) for name in efforts), (opening, "FIRST_WIDTH", 1)):
        rng.choice([knapsacks.small_knapsack, knapsacks.forms, quotas.small_quotas, quotas.middle_quotas])(rng)


SPLIT_TOOLS = [
    lambda loads, equal: starts.longest_first(loads, equal),
    lambda loads, equal: equal or starts._multifit(loads),
    lambda loads, equal: rearrange.rearrange(loads, 10**5),
    lambda loads, equal: rebalance.rebalance(loads, equal, 8, 10**6),
    lambda loads, equal: giants.split_giants(loads, equal, 10**6),
    lambda loads, equal: engine._search_exactly(loads, equal, 10**7),
    lambda loads, equal: by_bins.lower_by_repairs(loads, equal, 10**5),
    lambda loads, equal: by_bins.search_by_bins(loads, equal, 10**7),
]


def one_split_tool(rng):
    """From values that were dealt out in turn."""
    parts, equal_counts, top = rng.choice([3, 3, 4]), rng.random() < 0.3, rng.choice([9, 30, 1000, 2**70])
    values = sorted((rng.randint(1, top) for _ in range(rng.randint(parts + 2, 9))), reverse=True)
    optimum, ordered = best_split(values, parts, equal_counts), column(values)
    loads = Loads(ordered, parts, lower_bound(ordered, parts, equal_counts), Run(rng.choice([0, 0, 0.02])))
    if not loads.settled:
        rng.choice(SPLIT_TOOLS)(loads, equal_counts)
    check_loads(loads, values, equal_counts, optimum)


def check_loads(loads, values, equal_counts, optimum):
    owners, parts = loads.owners.tolist(), loads.parts
    sums = [
        sum(value for value, owner in zip(values, owners, strict=True) if owner == part) for part in range(parts)
    ]
    assert sum(sums) == sum(values) and loads.bound <= optimum <= loads.value == max(sums)
    assert not equal_counts or np.ptp(np.bincount(owners, minlength=parts)) <= 1


def plentiful_copies(rng):
    """A limit on the copies, of which one item alone could give all. Their differences decide."""
    most, size, bonus = rng.randrange(40, 80), rng.randrange(3, 7), rng.choice([30, 300])
    weights = [rng.randrange(20, 60) for _ in range(size)]
    profits, counts = [weight + bonus for weight in weights], [most] * size
    capacity = most * min(weights) + rng.randrange(1, 600)
    table = np.zeros(capacity + 1, np.int64)  # the most profit within each weight, of ever more copies
    for _ in range(most):
        fewer = table.copy()
        for profit, weight in zip(profits, weights, strict=True):
            table[weight:] = np.maximum(table[weight:], fewer[:-weight] + profit)
    optimum = table[-1]
    run = Run(eps=0)
    limited = checked_quotas(run, size, None, None, None, most)
    search = Search(tidied(Knapsack(column(profits), column(weights), capacity, np.array(counts), limited)), run)
    lp = LinearProgram(search.problem, run)
    vertex = lp.solve(search.problem.limits)
    search.best.tighten(PricedBound(lp, vertex.limits, vertex.prices).bound, "test")
    offer_by_exchange(lp, vertex, search.best.bound, search.best)
    taken = search.copies
    assert taken.min() >= 0 and taken.sum() <= most and taken @ weights <= capacity
    assert taken @ profits == search.value <= optimum <= search.bound


def one_item_a_bin(order, *_):
    kinds = np.arange(len(order.sizes))
    return Plan(np.arange(len(kinds) + 1), kinds, np.ones_like(kinds), order.counts).repeated(order.counts)


def _not_tightened(order, plan, bins, work, random, run):
    with run.stage("exchange") as stage:
        stage.work = work + 1
    return plan


def _not_rounded(relaxation, *_):
    return one_item_a_bin(relaxation.order.with_counts(relaxation.lp.counts))


def late_packing(rng):
    """From one item a bin. Stand-ins with few classes are tried even for a few kinds."""
    sizes, counts, capacity, slots = small_order(rng)
    classes, options = rng.randint(1, 6), {"eps": rng.choice([0, 0, 0.3])}
    steps = ["fill", "bound_by_functions", "search_by_sizes"]
    choices = [
        (bins_engine, "MOST_KINDS_FOR_DOMINANCE", 0),
        (bins_engine, "LEAST_TURN", 2000),
        (bins_engine, "tightened", _not_tightened),
        (dive, "rounded_plan", _not_rounded),
    ]

    def classed_once(order, _):
        bins_engine.MANY_KINDS = math.inf  # or the stand-ins would get stand-ins
        return classed(order, classes)

    with replaced(
        (bins_engine, "first_fit", one_item_a_bin),
        (bins_engine, "MANY_KINDS", rng.choice([1, math.inf])),
        (bins_engine, "classed", classed_once),
        *switched_off(bins_engine._Schedule, some_of(rng, steps, 0.8)),
        *some_of(rng, choices, 0.6),
    ):
        result = hv.pack(sizes, capacity, counts=counts, max_items=slots, **options)
    check_packing(result, sizes, counts, capacity, slots)
    check_bounds(result, fewest_bins(sizes, counts, capacity, slots or math.inf), options, maximise=False)


def late_multiple(rng):
    """A split starts from one item a bin, and the surrogate from its greedy answer."""
    profits, weights, capacities, counts = small_fleet(rng)
    options = {"eps": rng.choice([0, 0, 0.05])}
    with replaced(
        (bins_engine, "first_fit", one_item_a_bin),
        *((opening, name, 0) for name in ("WORK", "WORK_PER_ITEM", "FIRST_LOOK_WORK", "COUNT_WORK")),
        *switched_off(Split, some_of(rng, ["fill", "exchange"], 0.5)),
        *switched_off(multiple_engine._Schedule, some_of(rng, ["share_out"], 0.3)),
    ):
        result = hv.multiple_knapsack(profits, weights, capacities, counts=counts, **options)
    check_loading(result, profits, weights, capacities, counts)
    check_bounds(result, best_in_knapsacks(profits, weights, capacities, counts), options)
