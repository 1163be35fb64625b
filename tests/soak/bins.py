"""Cases for `pack`, for each of its tools alone, and for the splits that it decides."""

import math
from collections import Counter
from fractions import Fraction

import numpy as np
from scipy.optimize import LinearConstraint, milp

import haversack as hv
from haversack.model.run import Run
from haversack.search.bins.bounds import function_bound
from haversack.search.bins.coarse import classed
from haversack.search.bins.dive import dive
from haversack.search.bins.dominance import forced_bins
from haversack.search.bins.exchange import tightened
from haversack.search.bins.generation import Relaxation
from haversack.search.bins.greedy import filled
from haversack.search.bins.knapsacks import by_knapsacks
from haversack.search.bins.market import Market
from haversack.search.bins.order import NO_SLOT_LIMIT, Plan, order_of
from haversack.search.bins.placement import placed
from haversack.search.bins.priced_tree import PricedTree
from haversack.search.bins.refit import refitted
from haversack.search.bins.standing import Best
from haversack.search.bins.tree import NarrowTree
from tests.oracles import all_patterns, fewest_bins
from tests.soak.common import check_bounds, exact, options_for
from tests.soak.sums import check_split


def sizes_for(rng, kinds, capacity):
    """Sizes that are awkward to pack: near whole fractions of the bin, or the pieces of full bins."""
    low, high = rng.choice([(0, 100), (5, 70), (15, 55), (20, 40), (24, 51), (10, 35)])
    sizes = []
    while len(sizes) < kinds:
        size = rng.randint(capacity * low // 100, capacity * high // 100)
        other = rng.randint(0, capacity - size)
        sizes += rng.choices(
            [
                [size],
                [size, other, capacity - size - other],
                [capacity // rng.randint(1, 5)],
                [capacity // 2 + 1],
                [0],
            ],
            [20, 6, 2, 1, 0.5],
        )[0]
    return [min(size, capacity) for size in sizes[:kinds]]


def small_order(rng):
    """Sizes, counts, a capacity and the slots."""
    capacity = rng.choice([rng.randint(1, 30), 60, 100, 1000, 10**6 + 3, 2**61 - 1, 2**64, 2**122 + 12345])
    counts = rng.choice([[1] * rng.randint(1, 11), [rng.randint(1, 5) for _ in range(rng.randint(1, 5))]])
    return sizes_for(rng, len(counts), capacity), counts, capacity, rng.choice([None, None, None, 1, 2, 3, 3, 4])


def check_packing(result, sizes, counts, capacity, slots=None, spacing=0):
    """Through the patterns, so that any counts can be checked."""
    used, sizes = Counter(), list(map(exact, sizes))
    for items, times in result.patterns:
        listed = items.tolist()
        assert times > 0 and 0 < len(listed) <= (slots or math.inf) and listed == sorted(listed)
        assert sum(sizes[item] for item in listed) + (len(listed) - 1) * exact(spacing) <= exact(capacity)
        used.update({item: copies * times for item, copies in Counter(listed).items()})
    assert [used[item] for item in range(len(sizes))] == list(counts)
    assert len({tuple(items.tolist()) for items, _ in result.patterns}) == len(result.patterns)
    assert result.value == sum(times for _, times in result.patterns) == len(result.bins) == len(result.sums)


def small_packing(rng):
    sizes, counts, capacity, slots = small_order(rng)
    spacing = rng.choice([0, 0, 0, 1, capacity // 20, Fraction(capacity, 70)]) if capacity < 2**100 else 0
    counts = [count * (rng.random() > 0.03) for count in counts]
    options = options_for(rng, scheme=False)
    given = None if set(counts) == {1} else counts
    result = hv.pack(sizes, capacity, counts=given, max_items=slots, spacing=spacing, **options)
    check_packing(result, sizes, counts, capacity, slots, spacing)
    assert list(result.sums) == [sum(sizes[item] for item in items) for items in result.bins]
    check_bounds(result, fewest_bins(sizes, counts, capacity, slots or math.inf, spacing), options, maximise=False)


def middle_packing(rng):
    capacity, most = rng.choice([40, 100, 1000, 10**7, 2**90]), rng.choice([1, 3, 30, 1000])
    sizes = [max(size, capacity // 6) for size in sizes_for(rng, rng.randint(8, 16), capacity)]
    counts, slots = [rng.randint(1, most) for _ in sizes], rng.choice([None, None, 3])
    options = options_for(rng, scheme=False)
    result = hv.pack(sizes, capacity, counts=counts, max_items=slots, seed=rng.randrange(9), **options)
    check_packing(result, sizes, counts, capacity, slots)
    limited = [min(count, 7) for count in counts]
    patterns = np.array(all_patterns(sizes, limited, capacity, slots or math.inf)).T
    check_bounds(result, _fewest_of(patterns, counts), options, maximise=False)


def _fewest_of(patterns, counts, **limits):
    """By an integer program over all patterns. Under a limit, the fewest that it found."""
    ones, covered = np.ones(patterns.shape[1]), LinearConstraint(patterns, counts)
    return round(milp(ones, constraints=covered, integrality=ones, options={"mip_rel_gap": 0} | limits).fun)


def few_values_a_part(rng):
    parts, equal_counts = rng.randint(4, 7), rng.random() < 0.3
    values = [rng.randint(20, rng.choice([50, 100])) for _ in range(parts * rng.choice([2, 3]))]
    values += [] if equal_counts else [rng.randint(20, 60) for _ in range(rng.randrange(parts))]
    result = hv.partition(values, parts, equal_counts=equal_counts)
    check_split(result, values, parts, equal_counts)
    assert result.optimal
    if result.value > max(values):
        sizes, counts = zip(*Counter(values).items(), strict=True)
        slots = len(values) // parts if equal_counts else math.inf
        patterns = np.array(all_patterns(sizes, counts, result.value - 1, slots)).T
        assert _fewest_of(patterns, counts, node_limit=500) > parts


def check_plan(plan, order):
    assert plan.used(len(order.sizes)).tolist() == order.counts.tolist()
    assert (plan.times > 0).all() and (plan.copies > 0).all()
    assert (plan.totals(order.sizes.astype(object)) <= order.capacity).all()
    assert (plan.totals(np.ones(len(order.sizes), np.int64)) <= order.slots).all()


def optimum_of(order):
    return fewest_bins(order.sizes.tolist(), order.counts.tolist(), order.capacity, order.slots)


def check_pricing(rng, order, market):
    sizes, counts = order.sizes.tolist(), order.counts.tolist()
    prices = order.shares * [rng.choice([0, 1, 1, rng.uniform(0.8, 1.2)]) for _ in sizes] + rng.choice([0, 0, 0.1])
    quote, patterns = market.quote(order.counts, prices), all_patterns(sizes, counts, order.capacity, order.slots)
    greatest = max(quote.total(np.array(pattern)) for pattern in patterns)
    floor = rng.choice([0, max(greatest - 1, 0), greatest])
    assert market.greatest(floor, 10**7)[0] == greatest <= market.greatest(floor, rng.randrange(40))[0]
    found = [market.diverse(floor, 2, 1000)]
    if sizes[-1] and order.total < 2**127:
        worth, more = by_knapsacks(order, quote, floor, rng.choice([1, 10**6]), market.run)
        assert worth >= greatest
        found.append(more)
    plan = Plan.of_all(found)
    assert plan.totals(quote.prices).tolist() == plan.times.tolist() and (plan.times > floor).all()
    assert all(tuple(plan.once(each).used(len(sizes))) in patterns for each in range(len(plan.times)))


def one_packing_tool(rng):
    """The schedule settles most small orders at once, so here each tool starts from one item a bin and a bound of 1."""
    sizes, counts, capacity, slots = small_order(rng)
    sizes = np.array(sorted(sizes, reverse=True), object)
    order = order_of(sizes, np.array(counts), capacity, slots or NO_SLOT_LIMIT)
    optimum, kinds, run = optimum_of(order), np.arange(len(order.sizes)), Run(eps=0)
    alone = Plan(np.arange(len(kinds) + 1), kinds, np.ones_like(kinds), order.counts)
    best, market, random = Best(alone, 1, run), Market(order, run), np.random.default_rng(rng.randrange(99))

    assert function_bound(order) <= optimum
    forced, left = forced_bins(order)
    assert forced.bins + optimum_of(left) == optimum
    check_plan(Plan.of_all([forced, filled(left, rng.choice([0, 5, 100]), run, 0, rng.random() < 0.5)]), order)
    check_plan(tightened(order, alone, optimum, 20_000, random, run), order)
    check_plan(refitted(order, filled(order, 0, run), random, run), order)
    larger, smaller = classed(order, 2)
    assert optimum_of(smaller) <= optimum
    check_plan(placed(filled(larger, 0, run), kinds, order.counts), order)

    check_pricing(rng, order, market)

    tool = rng.choice(["narrow", "priced", "dive"])
    if tool == "narrow":
        with run.allowing(math.inf):
            NarrowTree(market).settle(best)
    else:
        relaxation = Relaxation(market, alone, strict=tool == "priced")
        assert max(relaxation.rounds()) <= optimum
        if tool == "dive":
            dive(relaxation, best, random)
        else:
            PricedTree(relaxation, random).settle_near(best, relaxation.lp.patterns, relaxation.lp.amounts)
            assert best.settled
    check_plan(best.plan, order)
    assert best.bound <= optimum <= best.value
