"""Seeded random cases for every call and method, checked against independent oracles.

``python -m tests.soak`` runs many; the test suite runs a few. A case is reproduced by its seed alone.
"""

import argparse
import math
import pickle
import random
import sys
from bisect import bisect_right
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import haversack as hv
from tests.oracles import all_sums, best_by_enumeration, profit_table, selections

EPSILONS = [None, 0, 0, 0.5, 0.1, 0.01, 1e-4]


def exact(number):
    return Fraction(str(number)) if isinstance(number, float | np.floating) else Fraction(number)


def numbers(rng, size, negatives=False, bits=None):
    """Integers with ties, clusters or shared divisors, and totals up to just below 2^63 or 2^127."""
    bits = bits or rng.choice([2, 4, 7, 10, 20, 40, 55, 62, 63, 64, 100, 127])
    top = max(2**bits // (size + 1 if bits > 55 else 1), 2)
    centres = [rng.randrange(1, top) for _ in range(rng.choice([1, 2, 3]))]
    unit = rng.choice([2, 6, 1000]) if top > 8000 else 1
    draw = rng.choice(
        [
            lambda: rng.randrange(1, top),
            lambda: rng.randrange(1, top),
            lambda: rng.choice(centres),
            lambda: max(rng.choice(centres) - rng.randrange(20), 1),
            lambda: max(rng.randrange(top) // unit * unit - (rng.random() < 0.1), 1),
            lambda: max(rng.randrange(top) >> rng.randrange(top.bit_length()), 1),
            lambda: top - 1 - rng.randrange(top // 50 + 1),
        ]
    )
    return [draw() * (rng.choice([1, 1, 1, -1, 0]) if negatives else 1) for _ in range(size)]


def items(rng, size, negatives=False, bits=None):
    weights = numbers(rng, size, negatives, bits)
    bonus = max(map(abs, weights), default=0) // 10
    profits = rng.choice(
        [
            lambda: numbers(rng, size, negatives, bits),
            lambda: numbers(rng, size, negatives, bits and 30),
            lambda: list(weights),
            lambda: [w // 2 + bonus for w in weights],
            lambda: [max(w - bonus, 1) for w in weights],
            lambda: [w // 2 + bonus * rng.choice([2, 3]) + rng.choice([0, 0, 1]) for w in weights],
            lambda: [w // 2 * 2 // 3 + bonus * rng.choice([1, 2]) for w in weights],
            lambda: [max(w - rng.randrange(4), 1) for w in weights],
        ]
    )()
    return profits, weights


def limit_for(rng, weights):
    some = sum(w for w in weights if rng.random() < 0.5)
    return rng.choice([some, some - 1, some + 1, rng.randint(-1, sum(map(abs, weights)) + 1)])


def options_for(rng, scheme=True):
    if scheme and rng.random() < 0.25:
        return {"method": "fptas", "eps": rng.choice([None, 0.6, 0.1, 0.02]), "seed": rng.randrange(3)}
    return {"eps": rng.choice(EPSILONS)}


def tolerance(options):
    default = 1e-2 if options.get("method") == "fptas" else 1e-6
    return exact(default if options["eps"] is None else options["eps"])


def check_bounds(result, optimum, options, maximise=True, plain=True):
    low, high = (result.value, result.bound) if maximise else (result.bound, result.value)
    assert low <= optimum <= high
    assert result.optimal == (low == high) == (result.status == "optimal")
    assert result.status in ("optimal", "within_eps")
    if plain or not tolerance(options):
        assert high - low <= tolerance(options) * high


def check_selection(result, profits, weights, counts=None):
    taken = result.counts.tolist()
    assert result.items.tolist() == [i for i, copies in enumerate(taken) if copies]
    assert all(0 <= x <= c for x, c in zip(taken, counts or [1] * len(profits), strict=True))
    assert result.value == sum(p * x for p, x in zip(profits, taken, strict=True))
    assert result.weight == sum(w * x for w, x in zip(weights, taken, strict=True))


def check_knapsack(call, profits, weights, capacity, optimum, options, counts=None):
    if optimum is None:
        with pytest.raises(hv.InfeasibleError):
            call()
        return None
    result = call()
    check_selection(result, profits, weights, counts)
    assert result.weight <= capacity
    check_bounds(result, optimum, options, plain=min(weights, default=0) >= 0)
    return result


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


def largest_sum(values, target):
    """By a big-integer bitset for small values, and otherwise by meeting in the middle."""
    target -= sum(min(value, 0) for value in values)
    sizes = list(map(abs, values))
    if target < 0:
        return None
    if sum(sizes) < 2**24:
        bits = 1
        for size in sizes:
            bits |= bits << size
        best = (bits & (2 << min(target, sum(sizes))) - 1).bit_length() - 1
    else:
        right = sorted(all_sums(sizes[1::2]))
        best = max(s + right[bisect_right(right, target - s) - 1] for s in all_sums(sizes[::2]) if s <= target)
    return best + sum(min(value, 0) for value in values)


def sum_values(rng):
    negatives = rng.random() < 0.25
    if rng.random() < 0.5:
        return numbers(rng, rng.randrange(27), negatives)
    return numbers(rng, rng.randrange(23, 150), negatives, bits=rng.choice([6, 12, 16]))


def subset_sums_to_target(rng):
    values, options = sum_values(rng), options_for(rng)
    target = limit_for(rng, values) // rng.choice([1, 1, 8])
    check_knapsack(
        lambda: hv.subset_sum(values, target, **options),
        values,
        values,
        target,
        largest_sum(values, target),
        options,
    )


def check_split(result, values, parts, equal_counts):
    assert len(result.parts) == parts
    assert sorted(i for part in result.parts for i in part.tolist()) == list(range(len(values)))
    assert list(result.sums) == [sum(values[i] for i in part) for part in result.parts]
    assert result.value == (min if parts == 2 else max)(result.sums)
    assert result.difference == max(result.sums) - min(result.sums)
    assert not equal_counts or max(map(len, result.parts)) - min(map(len, result.parts)) <= 1


def halves(rng):
    values, options = sum_values(rng), options_for(rng)
    if options.get("method") and rng.random() < 0.5:
        options["eps"] = rng.choice([1e-3, 1e-4])
    result = hv.partition(values, **options)
    check_split(result, values, 2, False)
    check_bounds(result, largest_sum(values, sum(values) // 2), options, plain=min(values, default=0) >= 0)


def many_parts(rng):
    parts, equal_counts = rng.choice([1, 2, 2, 3, 3, 4, 5]), rng.random() < 0.5
    size = rng.randrange({1: 5, 2: 12, 3: 9, 4: 8, 5: 7}[parts])
    values = numbers(rng, size, parts == 2 and rng.random() < 0.3, bits=rng.choice([2, 4, 10, 40, 62, 110]))
    options, outcomes = options_for(rng, scheme=False), []
    for owners in product(range(parts), repeat=max(size - 1, 0)):
        sums, sizes = [0] * parts, [0] * parts
        for value, owner in zip(values, (0, *owners), strict=False):
            sums[owner] += value
            sizes[owner] += 1
        if not equal_counts or max(sizes) - min(sizes) <= 1:
            outcomes.append(min(sums) if parts == 2 else max(sums))
    result = hv.partition(values, parts, equal_counts=equal_counts, **options)
    check_split(result, values, parts, equal_counts)
    optimum = max(outcomes) if parts == 2 else min(outcomes)
    check_bounds(result, optimum, options, maximise=parts == 2, plain=min(values, default=0) >= 0)


def curves(rng):
    options = options_for(rng)
    if rng.random() < 0.5:
        size = rng.randrange(25 if options.get("method") else 150)
        profits, weights = items(rng, size, bits=rng.choice([4, 8]))
        capacities = list(range(sum(weights) + 2))
        optima = profit_table(profits, weights, capacities[-1]).tolist()
    else:
        profits, weights = items(rng, rng.randrange(7), rng.random() < 0.3)
        every = [(p, w) for p, w, _ in selections(profits, weights)]
        lightest = min(w for _, w in every)
        capacities = sorted({max(w - less, lightest) for _, w in every for less in (0, 1)})
        optima = [max(p for p, w in every if w <= capacity) for capacity in capacities]
    if rng.random() < 0.3:
        options["up_to"] = rng.choice(capacities)
        capacities = [capacity for capacity in capacities if capacity <= options["up_to"]]
    if "up_to" in options or rng.random() < 0.8:
        curve = hv.profit_curve(profits, weights, **options)
    else:
        cut = rng.randint(0, len(profits))
        curve = sum(
            hv.profit_curve(profits[part], weights[part], **options) for part in (slice(cut), slice(cut, None))
        )
    curve = stored_or_fresh(rng, curve)
    assert exact(curve.eps) <= tolerance(options)
    values = curve(
        np.array(
            capacities, object if capacities[-1] - capacities[0] > 2**61 or abs(capacities[0]) > 2**61 else int
        )
    )
    start = sum(p for p, w in zip(profits, weights, strict=True) if w < 0 or (w == 0 and p > 0))
    loss, whole = exact(curve.eps).as_integer_ratio()
    for value, optimum in zip(values.tolist(), optima, strict=False):
        assert 0 <= (optimum - value) * whole <= loss * (optimum - start)
    for index in rng.choices(range(len(capacities)), k=3):
        result = curve.select(capacities[index])
        check_selection(result, profits, weights)
        assert result.weight <= capacities[index]
        assert values[index] <= result.value <= optima[index] <= result.bound


def stored_or_fresh(rng, result):
    """The two find their items in different ways."""
    return pickle.loads(pickle.dumps(result)) if rng.random() < 0.5 else result


def sum_sets(rng):
    few = rng.random() < 0.5
    values = numbers(rng, rng.randrange(11 if few else 50), rng.random() < 0.3, None if few else rng.choice([5, 9]))
    options = options_for(rng)
    reached = stored_or_fresh(rng, hv.subset_sums(values, **options))
    entries = reached.sums.tolist()
    assert entries == sorted(set(entries))
    assert reached.error <= tolerance(options) * sum(map(abs, values))
    truth = sorted(all_sums(values))
    for total in truth:
        assert 0 <= total - entries[bisect_right(entries, total) - 1] <= reached.error
    for total in [*rng.choices(entries, k=3), entries[0], entries[-1], rng.choice(truth)]:
        result = reached.select(total)
        check_selection(result, values, values)
        assert abs(result.value - total) <= reached.error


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
    assert result.gap <= tolerance(options)


# Each kind of case, and how often it comes up.
KINDS = {
    small_knapsack: 24,
    middle_knapsack: 10,
    hard_knapsack: 4,
    decimal_knapsack: 6,
    forms: 15,
    large_counts: 3,
    covers: 8,
    subset_sums_to_target: 7,
    halves: 7,
    many_parts: 6,
    curves: 5,
    sum_sets: 4,
    against_highs: 1,
}


def run_case(seed):
    rng = random.Random(seed)
    (kind,) = rng.choices(list(KINDS), list(KINDS.values()))
    try:
        kind(rng)
    except BaseException as error:
        error.add_note(f"{kind.__name__} failed; repeat with: python -m tests.soak --first {seed} --cases 1")
        raise
    return kind.__name__


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--cases", type=int, default=100_000)
    arguments = parser.parse_args()
    counts = Counter(map(run_case, range(arguments.first, arguments.first + arguments.cases)))
    print(", ".join(f"{name} {count}" for name, count in counts.most_common()), file=sys.stderr)
    print(f"{counts.total()} passed, 0 failed")


if __name__ == "__main__":
    main()
