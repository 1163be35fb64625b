"""`knapsack` with several constraints, against enumeration and HiGHS."""

import itertools
import math
from contextlib import contextmanager
from operator import mul
from unittest import mock

import numpy as np
import pytest

import haversack as hv
from haversack.search.constraints import engine, opening, side
from tests.soak.common import exact, limit_for, numbers, options_for, tolerance

SOLVED, INFEASIBLE = 0, 2  # SciPy's statuses


def keeps_quotas(copies, groups=None, per_group=(0, 1), min_items=None, max_items=None, **_):
    if not (min_items or 0) <= sum(copies) <= (math.inf if max_items is None else max_items):
        return False
    taken = {label: 0 for label in groups or () if label is not None}
    for label, own in zip(groups or (), copies, strict=False):
        if label is not None:
            taken[label] += own
    return all(per_group[0] <= own <= per_group[1] for own in taken.values())


def dot(column, copies):
    return sum(exact(number) * own for number, own in zip(column, copies, strict=True) if own)


def by_enumeration(profits, rows, capacities, counts, **quotas):
    profits, *rows = ([exact(number) for number in column] for column in (profits, *rows))
    capacities = list(map(exact, capacities))
    feasible = (
        copies
        for copies in itertools.product(*(range(count + 1) for count in counts))
        if keeps_quotas(copies, **quotas)
        and all(sum(map(mul, row, copies)) <= capacity for row, capacity in zip(rows, capacities, strict=True))
    )
    return max((dot(profits, copies) for copies in feasible), default=None)


def by_highs(
    profits, rows, capacities, counts, groups=None, per_group=(0, 1), min_items=None, max_items=None, nodes=20_000
):
    from scipy.optimize import Bounds, LinearConstraint, milp

    constraints = [LinearConstraint(np.array(rows), ub=capacities)]
    constraints.append(
        LinearConstraint(np.ones(len(profits)), min_items or 0, np.inf if max_items is None else max_items)
    )
    for label in set(groups or ()) - {None}:
        constraints.append(LinearConstraint([float(own == label) for own in groups], *per_group))
    options = {"mip_rel_gap": 0, "presolve": False, "node_limit": nodes}
    solved = milp(
        -np.array(profits), constraints=constraints, integrality=1, bounds=Bounds(0, counts), options=options
    )
    if solved.status not in (SOLVED, INFEASIBLE):
        raise TimeoutError(solved.message)
    return None if solved.x is None else round(-solved.fun)


def check(profits, rows, capacities, counts, quotas, options, optimum):
    call = lambda: hv.knapsack(profits, rows, capacities, counts=counts, **quotas, **options)  # noqa: E731
    if optimum is None:
        with pytest.raises(hv.InfeasibleError):
            call()
        return
    result = call()
    copies = result.counts.tolist()
    assert result.items.tolist() == [item for item, own in enumerate(copies) if own]
    assert all(0 <= own <= count for own, count in zip(copies, counts, strict=True)) and keeps_quotas(
        copies, **quotas
    )
    value, totals = dot(profits, copies), [dot(row, copies) for row in rows]
    assert all(total <= exact(capacity) for total, capacity in zip(totals, capacities, strict=True))
    for given, true in zip((result.value, *result.weight), (value, *totals), strict=True):
        assert given == (float(true) if isinstance(given, float) else true)
    assert value <= optimum and (optimum == value if result.optimal else optimum <= exact(result.bound))
    if result.status == "best_effort":  # 128 bits cannot tell eps where floats of very different sizes cancel
        assert any(
            max(map(abs, row)) > 1e30 * min(map(abs, filter(None, row)), default=1) for row in (profits, *rows)
        )
        return
    assert result.status in ("optimal", "within_eps")
    # Where only one row can be exceeded, eps is relative to the gain over the lightest selection.
    if not tolerance(options) or min(map(min, rows), default=0) >= 0:
        assert result.gap <= float(tolerance(options)) * (1 + 1e-9)


@contextmanager
def hurried(rng):
    """Keeps the opening from settling small cases, so that each later step does."""
    with (
        mock.patch.object(opening, "OPENING_SIZE", rng.choice([0, 0, 3, opening.OPENING_SIZE])),
        mock.patch.object(opening, "OPENING_WORK", rng.choice([0, 0, opening.OPENING_WORK])),
        mock.patch.object(opening, "QUICK_LP", rng.choice([0, opening.QUICK_LP])),
        mock.patch.object(opening, "FEW_ROWS", rng.choice([0, opening.FEW_ROWS, opening.FEW_ROWS])),
        mock.patch.object(engine, "FIRST_TURN", rng.choice([1, 50, 4000, engine.FIRST_TURN])),
        mock.patch.object(side, "FIRST_REACH", rng.choice([1, side.FIRST_REACH])),
    ):
        yield


def quotas_for(rng, size):
    quotas = {}
    if rng.random() < 0.35:
        labels = [None, *range(rng.choice([1, 2, 3, size // 3 + 1]))]
        least = rng.choice([0, 0, 1, 1, 2])
        quotas = {"groups": rng.choices(labels, k=size), "per_group": (least, least + rng.choice([0, 1, 1, 3]))}
    if rng.random() < 0.25:
        least = rng.choice([0, rng.randrange(size // 2 + 1)])
        quotas |= {"min_items": least, "max_items": rng.choice([None, least, least + rng.randrange(size // 2 + 1)])}
    return quotas


def small_constraints(rng):
    size, signed = rng.randrange(1, 9), rng.random() < 0.4
    options = options_for(rng, scheme=False)

    def column():
        if rng.random() < 0.8:
            return numbers(rng, size, signed, rng.choice([2, 4, 7, 10, 20, 55, 63, 100, 123]))
        powers = [0] if options["eps"] == 0 else rng.choice([[0], [-150, -20, 0, 0, 30]])
        return [rng.randrange(-2 * signed, 12) * 0.1 * 10.0 ** rng.choice(powers) for _ in range(size)]

    profits, rows = column(), [column() for _ in range(rng.choice([1, 2, 2, 2, 3, 5]))]
    counts = [rng.choice([1, 1, 1, 0, 2, 3]) if size < 7 else 1 for _ in range(size)]
    capacities = [
        limit_for(rng, row) if type(row[0]) is int else round(sum(rng.sample(row, (size + 1) // 2)), 9)
        for row in rows
    ]
    quotas = quotas_for(rng, size)
    with hurried(rng):
        check(
            profits,
            rows,
            capacities,
            counts,
            quotas,
            options,
            by_enumeration(profits, rows, capacities, counts, **quotas),
        )


def late_constraints(rng):
    """Few items, an opening that has no greedy answer and may search none of them, and trees that miss their first turn."""
    size, top = rng.randrange(4, 9), rng.choice([9, 100])
    profits, *rows = ([rng.randint(1, top) for _ in range(size)] for _ in range(rng.choice([3, 4])))
    capacities, counts = [int(sum(row) * rng.uniform(0.05, 0.9)) for row in rows], [1] * size
    quotas = {"min_items": rng.randint(1, 2)} if rng.random() < 0.3 else {}
    if quotas:  # costs, of which the lightest selection may have the least
        profits = [-sum(weights) for weights in zip(*rows, strict=True)]
    look, prove = side.Side.look, engine._prove
    searched = rng.choice([0, 0, size])
    turns = itertools.chain([lambda *_: None] * rng.randrange(2), itertools.repeat(prove))
    with (
        mock.patch.object(opening, "_near_the_lp", lambda root: 0 * root.base),
        mock.patch.object(side.Side, "look", lambda root, _, *rest: look(root, searched, *rest)),
        mock.patch.object(engine, "_prove", lambda *arguments: next(turns)(*arguments)),
    ):
        check(
            profits,
            rows,
            capacities,
            counts,
            quotas,
            {"eps": 0},
            by_enumeration(profits, rows, capacities, counts, **quotas),
        )


def middle_constraints(rng):
    size, top = rng.randrange(12, 36), rng.choice([6, 30, 1000])
    low = rng.choice([1, 1, 0, -top // 3])
    kinds = [[rng.randint(low, top) for _ in range(4)] for _ in range(rng.choice([3, 6, 100]))]
    noise = rng.choice([0, top // 50 + 1])
    picked = [[weight + rng.randint(0, noise) for weight in rng.choice(kinds)] for _ in range(size)]
    rows = [list(row) for row in zip(*picked, strict=True)][: rng.choice([2, 3, 4])]
    unit = rng.choice([0, 0, 25])  # of prices in tiers
    rows = [[unit * (weight % 9) - rng.randrange(2) for weight in row] for row in rows] if unit else rows
    spread, bonus = rng.choice([0, 3, top]), rng.choice([0, top // 5])
    profits = [sum(own) + bonus + rng.randint(0, spread) for own in zip(*rows, strict=True)]
    counts = rng.choices(rng.choice([[1], [1], [1, 2, 40]]), k=size)
    capacities = [int(dot(row, counts) * rng.uniform(0.1, 0.7)) for row in rows]
    quotas, options = quotas_for(rng, size), options_for(rng, scheme=False) | {"time_limit": 60}
    options["eps"] = options["eps"] or 0
    try:
        optimum = by_highs(profits, rows, capacities, counts, **quotas, nodes=500)
    except TimeoutError:  # too hard for the oracle, so another case takes its place
        middle_constraints(rng)
    else:
        with hurried(rng):
            check(profits, rows, capacities, counts, quotas, options, optimum)
