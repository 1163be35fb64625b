"""Cases for `knapsack` and `cover`."""

import math
from bisect import bisect_right
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import haversack as hv
from tests.oracles import best_by_enumeration, profit_table, selections
from tests.soak.common import (
    check_bounds,
    check_knapsack,
    check_selection,
    items,
    limit_for,
    options_for,
    tolerance,
)


def small_knapsack(rng):
    profits, weights = items(rng, rng.randrange(14), rng.random() < 0.3)
    capacity, options = limit_for(rng, weights), options_for(rng)
    optimum = best_by_enumeration(profits, weights, capacity)
    check_knapsack(
        lambda: hv.knapsack(profits, weights, capacity, **options), profits, weights, capacity, optimum, options
    )


def middle_knapsack(rng):
    profits, weights = items(rng, rng.randrange(20, 200), bits=rng.choice([5, 8, 11]))
    capacity, options = max(limit_for(rng, weights), 0), options_for(rng)
    optimum = int(profit_table(profits, weights, capacity)[-1])
    # Stretching keeps the optimum known while the numbers become wide and lose their common divisor.
    stretch = rng.choice([1, 1, 2**30 + 1, 2**80 + 1])
    if stretch > 1:
        weights = [w * stretch + rng.randrange(100) for w in weights]
        capacity = capacity * stretch + stretch - 1
    check_knapsack(
        lambda: hv.knapsack(profits, weights, capacity, **options), profits, weights, capacity, optimum, options
    )


def hard_knapsack(rng):
    """Large numbers of near-equal efficiency, against meet in the middle."""
    profits, weights = items(rng, rng.randrange(16, 25), bits=rng.choice([24, 40, 62, 63, 127]))
    capacity, options = max(limit_for(rng, weights), 0), {"eps": rng.choice([0, 0, None, 1e-5])}
    halves = []
    for half in (slice(0, None, 2), slice(1, None, 2)):
        totals = [(0, 0)]
        for profit, weight in zip(profits[half], weights[half], strict=True):
            totals += [(w + weight, p + profit) for w, p in totals if w + weight <= capacity]
        halves.append(sorted(totals))
    sizes, running = [w for w, _ in halves[1]], [0]
    for _, profit in halves[1]:
        running.append(max(running[-1], profit))
    optimum = max(p + running[bisect_right(sizes, capacity - w)] for w, p in halves[0])
    check_knapsack(
        lambda: hv.knapsack(profits, weights, capacity, **options), profits, weights, capacity, optimum, options
    )


def decimal_knapsack(rng):
    profits, weights = items(rng, rng.randrange(1, 10), rng.random() < 0.3, bits=rng.choice([4, 12, 30]))
    capacity = max(limit_for(rng, weights), 0)
    convert = rng.choice([lambda x: x / 100, lambda x: Decimal(x).scaleb(-3), lambda x: Fraction(x, 21)])
    result = hv.knapsack(list(map(convert, profits)), list(map(convert, weights)), convert(capacity), eps=0)
    assert result.value == result.bound == convert(best_by_enumeration(profits, weights, capacity))
    assert result.weight == convert(sum(weights[i] for i in result.items)) <= convert(capacity)


def forms(rng):
    size = rng.randrange(9)
    profits, weights = items(rng, size, rng.random() < 0.4, bits=rng.choice([3, 8, 30, 58, 62, 110]))
    given = {}
    if rng.random() < 0.5:
        profits, weights, size = profits[:5], weights[:5], min(size, 5)
        given["counts"] = [rng.randrange(5) for _ in range(size)]
    elif rng.random() < 0.7:
        given["groups"] = [rng.choice([None, "a", "b", 3]) for _ in range(size)]
    if rng.random() < 0.5:
        given["max_items"] = rng.randrange(size + 2)
    capacity = limit_for(rng, weights) * rng.choice([1, 1, 2])
    options = options_for(rng, scheme=given.keys() <= {"counts"})

    def allowed(taken):
        used = Counter(label for label, x in zip(given.get("groups", ()), taken, strict=False) if x and label)
        return sum(taken) <= given.get("max_items", math.inf) and max(used.values(), default=0) <= 1

    every = selections(profits, weights, given.get("counts"))
    optimum = max((p for p, w, taken in every if w <= capacity and allowed(taken)), default=None)
    result = check_knapsack(
        lambda: hv.knapsack(profits, weights, capacity, **given, **options),
        *(profits, weights, capacity, optimum, options, given.get("counts")),
    )
    assert result is None or allowed(result.counts.tolist())


def large_counts(rng):
    """Counts far above the weights, where most copies are fixed in advance."""
    profits, weights = items(rng, rng.randrange(1, 5), bits=rng.choice([2, 4]))
    counts = [rng.choice([1, 30, 90]) for _ in weights]
    capacity, options = rng.randint(0, int(np.dot(weights, counts))), options_for(rng)
    table = profit_table(np.repeat(profits, counts), np.repeat(weights, counts), capacity)
    check_knapsack(
        lambda: hv.knapsack(profits, weights, capacity, counts=counts, **options),
        profits,
        weights,
        capacity,
        int(table[-1]),
        options,
        counts,
    )
    options = options_for(rng, scheme=False)
    result = hv.cover(profits, weights, int(np.dot(weights, counts)) - capacity, counts=counts, **options)
    check_selection(result, profits, weights, counts)
    check_bounds(result, int(np.dot(profits, counts) - table[-1]), options, maximise=False)


def covers(rng):
    size = rng.randrange(6)
    costs, amounts = items(rng, size, rng.random() < 0.4, bits=rng.choice([3, 8, 30, 62, 110]))
    counts = [rng.randrange(4) for _ in range(size)] if rng.random() < 0.5 else None
    demand, options = limit_for(rng, amounts), options_for(rng, scheme=False)
    optimum = min((c for c, a, _ in selections(costs, amounts, counts) if a >= demand), default=None)
    if optimum is None:
        with pytest.raises(hv.InfeasibleError):
            hv.cover(costs, amounts, demand, counts=counts, **options)
        return
    result = hv.cover(costs, amounts, demand, counts=counts, **options)
    check_selection(result, costs, amounts, counts)
    assert result.weight >= demand
    check_bounds(result, optimum, options, maximise=False, plain=min(costs, default=0) >= 0)


def against_highs(rng):
    """Every form at a middle size. Numbers are small, so that the solver's tolerances decide nothing."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    size = rng.randrange(25, 70)
    profits, weights = items(rng, size, bits=rng.choice([6, 9]))
    profits = [profit % 4096 + 1 for profit in profits]
    capacity, options = rng.randint(1, sum(weights)), options_for(rng, scheme=False)
    form = rng.choice(["counts", "groups", "max_items", "cover", "groups max_items", "counts max_items"])
    given, rows, upper = {}, [LinearConstraint([weights], ub=capacity)], 1
    if form == "cover" or "counts" in form:
        given["counts"] = upper = [rng.choice([0, 1, 2, 7, 1000, math.inf]) for _ in range(size)]
        upper[0] = math.inf
    if "groups" in form:
        given["groups"] = [rng.randrange(size // 3) for _ in range(size)]
        rows.append(LinearConstraint(np.equal.outer(range(size // 3), given["groups"]).astype(float), ub=1))
    if "max_items" in form:
        given["max_items"] = rng.randrange(1, size // 2)
        rows.append(LinearConstraint(np.ones((1, size)), ub=given["max_items"]))
    sign = 1 if form == "cover" else -1
    rows = [LinearConstraint([weights], lb=capacity)] if form == "cover" else rows
    settings = {"mip_rel_gap": 0, "time_limit": 2}
    peer = milp(
        sign * np.array(profits),
        constraints=rows,
        integrality=np.ones(size),
        bounds=Bounds(0, upper),
        options=settings,
    )
    result = (hv.cover if form == "cover" else hv.knapsack)(profits, weights, capacity, **given, **options)
    check_selection(result, profits, weights, given.get("counts"))
    assert all((row.A @ result.counts >= row.lb).all() and (row.A @ result.counts <= row.ub).all() for row in rows)
    # Our answer was just rechecked, so only the bound is left to refute, and any answer of the peer's can.
    assert sign * result.bound <= round(peer.fun)
    assert result.gap <= float(tolerance(options))
