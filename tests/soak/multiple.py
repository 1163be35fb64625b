"""Cases for `multiple_knapsack`, and for each of its searches alone."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from unittest.mock import patch

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

import haversack as hv
from haversack.model.run import Run
from haversack.search.multiple import classes, relaxation, runs
from haversack.search.multiple.dive import dive
from haversack.search.multiple.dominance import reduced
from haversack.search.multiple.fleet import Best, fleet_of
from haversack.search.multiple.improve import approach, refill
from haversack.search.multiple.merged import MergedBest
from haversack.search.multiple.node import Node
from haversack.search.multiple.surrogate import cut_capacities, summed_capacity
from haversack.search.multiple.trade import Trader
from haversack.search.multiple.tree import Tree
from tests.oracles import all_patterns, best_in_knapsacks
from tests.soak.common import check_bounds, exact, items, options_for


def check_loading(result, profits, weights, capacities, counts=None):
    """Through the layout, so that any counts can be checked. Returns the exact profit."""
    used, value, counts = Counter(), 0, counts or [1] * len(profits)
    assert len(result.bins) == len(result.sums) == len(result.profits) == len(capacities)
    for knapsack, capacity in enumerate(capacities):
        pieces = dict(result.layout.pieces(result.bin_patterns[knapsack]))
        load, profit = (sum(exact(each[i]) * x for i, x in pieces.items()) for each in (weights, profits))
        assert list(pieces) == sorted(pieces) and all(copies > 0 for copies in pieces.values())
        assert load <= exact(capacity)
        for shown, total in (result.sums[knapsack], load), (result.profits[knapsack], profit):
            assert shown == (float(total) if isinstance(shown, float) else total)
        used.update(pieces)
        value += profit
    assert result.counts.tolist() == [used[item] for item in range(len(profits))]
    assert all(used[item] <= count for item, count in enumerate(counts))
    assert result.left_out.tolist() == [item for item, count in enumerate(counts) if used[item] < count]
    assert result.value == (float(value) if isinstance(result.value, float) else value)
    return value


def awkward_fleet(rng, size, knapsacks, top):
    """Few items a knapsack, so that their summed capacity is a poor guide."""
    low = rng.choice([1, top // 4, top // 2])
    weights = [rng.randint(max(low, 1), top) for _ in range(size)]
    profit = rng.choice(
        [
            lambda weight: rng.randint(1, top),
            lambda weight: weight,
            lambda weight: weight + top // 10,
            lambda weight: max(weight + rng.randint(-top // 10, top // 10), 1),
            lambda weight: rng.randint(1, 3),
        ]
    )
    most = top * rng.choice([10, 15, 20, 30]) // 10
    capacities = [rng.randint(most // 2, most) for _ in range(knapsacks)]
    return list(map(profit, weights)), weights, rng.choice([capacities, capacities[:1] * knapsacks])


def small_fleet(rng):
    """Profits, weights, capacities and counts, all positive."""
    counts = rng.choice([[1] * rng.randint(3, 9), [rng.randint(1, 3) for _ in range(rng.randint(1, 5))]])
    top = rng.choice([12, 30, 100, 1000, 10**7, 2**57, 2**60, 2**63, 2**119])
    knapsacks = min(rng.randint(1, 4), 4 if sum(counts) < 10 else 3)  # more would take the oracle seconds
    return *awkward_fleet(rng, len(counts), knapsacks, top), counts


def small_multiple(rng):
    profits, weights, capacities, counts = small_fleet(rng)
    if rng.random() < 0.4:
        profits, weights = items(rng, len(counts), negatives=True, bits=rng.choice([2, 4, 10, 40, 62, 63, 100]))
        weights, counts = list(map(abs, weights)), [count * (rng.random() > 0.05) for count in counts]
        capacities = [max(sum(w for w in weights if rng.random() < 0.25) - rng.randrange(2), 0) for _ in capacities]
    options = options_for(rng, scheme=False)
    # Even a few items may be shared out in runs.
    with patch.multiple(runs, **rng.choice([{"LEAST_STRIDE": 2, "KEPT_A_KNAPSACK": 1}, {"LEAST_STRIDE": 4}])):
        result = hv.multiple_knapsack(
            profits, weights, capacities, counts=None if set(counts) == {1} else counts, **options
        )
    check_loading(result, profits, weights, capacities, counts)
    check_bounds(result, best_in_knapsacks(profits, weights, capacities, counts), options)


def fractional_multiple(rng):
    """Decimals and fractions, and floats of any range. Those may be rounded, and then only the bound must hold."""
    profits, weights, capacities = awkward_fleet(rng, rng.randint(1, 7), rng.randint(1, 3), rng.choice([12, 1000]))
    number = rng.choice(
        [
            lambda whole: whole / 10,
            lambda whole: whole / 7,
            lambda whole: Decimal(whole) / 100,
            lambda whole: Fraction(whole, rng.randint(2, 4)),
            lambda whole: whole * rng.choice([1.0, 1.0, 1.0, 1e-60, 1e45]),
        ]
    )
    columns = [list(map(number, column)) for column in (profits, weights, capacities)]
    result = hv.multiple_knapsack(*columns)
    optimum = best_in_knapsacks(*(list(map(exact, column)) for column in columns))
    value = check_loading(result, *columns)
    assert value == optimum if result.optimal else value <= optimum <= exact(result.bound)


def best_by_patterns(profits, weights, capacities, counts):
    """By an integer program over all patterns."""
    spaces = Counter(capacities)
    patterns = [
        (*pattern, *(capacity == other for other in spaces))
        for capacity in spaces
        for pattern in all_patterns(weights, counts, capacity)
    ]
    matrix = np.array(patterns).T
    values, limits = np.array(profits) @ matrix[: len(profits)], [*counts, *spaces.values()]
    found = milp(
        -values,
        constraints=LinearConstraint(matrix, ub=limits),
        integrality=np.ones(len(values)),
        bounds=Bounds(0, np.inf),
        options={"mip_rel_gap": 0},
    )
    return int(values @ np.rint(found.x).astype(np.int64))


def middle_multiple(rng):
    """Large enough that the LP, the dives and the tree decide most of these."""
    size, most = rng.choice([(14, 1), (18, 1), (8, 4), (6, 30)])
    counts, top = [rng.randint(1, most) for _ in range(size)], rng.choice([40, 100, 1000])
    profits, weights, capacities = awkward_fleet(rng, size, max(sum(counts) // rng.randint(3, 5), 2), top)
    weights = [max(weight, top // 3) for weight in weights]
    capacities = [min(rng.choice(capacities[:4]), 2 * top) for _ in capacities]
    options = {"eps": rng.choice([0, 0, 0, 1e-3]), "seed": rng.randrange(9)}
    result = hv.multiple_knapsack(profits, weights, capacities, counts=counts, **options)
    check_loading(result, profits, weights, capacities, counts)
    check_bounds(result, best_by_patterns(profits, weights, capacities, counts), options)


def one_multiple_tool(rng):
    """The schedule settles most small fleets at once, so here each search starts from empty knapsacks."""
    profits, weights, capacities, counts = small_fleet(rng)
    weights = [min(weight, max(capacities)) for weight in weights]
    optimum = best_in_knapsacks(profits, weights, capacities, counts)
    fleet = fleet_of(np.array(profits, object), np.array(weights, object), np.array(counts), capacities)
    run, random = Run(eps=rng.choice([0, 0, 0, 0.05])), np.random.default_rng(rng.randrange(99))
    if rng.random() < 0.5:
        fleet = fleet._replace(capacities=cut_capacities(fleet, run))
    best = outer = Best(fleet, run)
    if rng.random() < 0.5:
        best = MergedBest(*reduced(fleet, summed_capacity(fleet), run), outer)
    # Even small knapsacks may go into the pool, and few items into a lot.
    with (
        patch.object(relaxation, "POOLED_ITEMS_OF_FEW_KINDS", rng.choice([1, 2, 300, 300])),
        patch.object(classes, "LOTS_A_CLASS", rng.choice([1, 20])),
    ):
        rng.choice([_tree, _tree, _tree, _dive, _classes, _local_search])(rng, best, random)
    assert (fleet.rooms(outer.loading) >= 0).all() and (outer.loading.used(fleet.size) <= fleet.counts).all()
    assert fleet.profit(outer.loading) == outer.value <= optimum <= outer.bound


def _tree(rng, best, random):
    tree = Tree(relaxation.Relaxation(best.fleet, random, best.run), summed_capacity(best.fleet), best)
    while not best.settled:
        tree.step()


def _dive(rng, best, random):
    lp, root = relaxation.Relaxation(best.fleet, random, best.run), Node.root(best.fleet.counts)
    for proof in lp.rounds(root, best.fleet.capacities):
        best.tighten(proof.bound(root), "lp")
    list(dive(lp, root, best))


def _classes(rng, best, random):
    stand_ins = classes.Classes(best.fleet, rng.randint(1, 5), best, random)
    list(stand_ins.prove(Trader(best.fleet, summed_capacity(best.fleet), best, random)))
    list(stand_ins.load())


def _local_search(rng, best, random):
    fleet, capacity = best.fleet, summed_capacity(best.fleet)
    trader = Trader(fleet, capacity, best, random)
    searches = [trader.steps(), approach(fleet, capacity, best, random), refill(fleet, best, random)]
    list(islice(rng.choice(searches), 4))
