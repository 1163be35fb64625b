"""Cases for quotas in every call and combination, and for floats of any range."""

import math

import pytest

import haversack as hv
from tests.oracles import best_with_quotas, keeps_quotas, selections
from tests.soak.common import check_bounds, check_selection, exact, items, limit_for, options_for, tolerance

SHAPES = [
    math.sqrt,
    lambda x: x * x,
    lambda x: x + 0.1,
    lambda x: x - 0.1,
    lambda x: x + 0.2 * math.ceil(5 * x),
    lambda x: x - 0.05 * math.ceil(6 * x),
    lambda x: x + 0.5 * (x % 0.1),
    lambda x: x,
    lambda x: -1 / (x + 0.1),
]


def one_quota(rng, most):
    least = rng.choice([0, 0, 1, rng.randint(0, most)])
    return rng.choice([least, (least, None), (least, least + rng.randint(0, most))])


def small_quota_keywords(rng, size, with_groups):
    given = {}
    if with_groups and rng.random() < 0.7:
        given["groups"] = [rng.choice([None, "a", "b", 3]) for _ in range(size)]
        if rng.random() < 0.7:
            labels = {*given["groups"], rng.choice([None, None, None, "absent"])} - {None}
            given["per_group"] = rng.choice(
                [one_quota(rng, 2), {each: one_quota(rng, 2) for each in sorted(labels, key=str)}]
            )
    if rng.random() < 0.4:
        given["min_items"] = rng.randrange(size + 2)
    if rng.random() < 0.5:
        given["max_items"] = rng.randrange(size + 3)
    return given


def pose(form, profits, weights, limit, **keywords):
    if form == "subset_sum":
        return hv.subset_sum(weights, limit, **keywords)
    return getattr(hv, form)(profits, weights, limit, **keywords)


def enumerated(form, profits, weights, limit, counts, quotas):
    sign = -1 if form == "cover" else 1
    every = selections(profits, weights, counts)
    values = [sign * p for p, w, taken in every if sign * w <= sign * limit and keeps_quotas(taken, **quotas)]
    return sign * max(values) if values else None


def small_quotas(rng):
    form, counted = rng.choice(["knapsack", "knapsack", "cover", "subset_sum"]), rng.random() < 0.5
    size = rng.randrange(6 if counted else 10)
    profits, weights = items(rng, size, rng.random() < 0.4, bits=rng.choice([3, 8, 30, 58, 62, 110]))
    profits = weights if form == "subset_sum" else profits
    quotas, options = small_quota_keywords(rng, size, form != "subset_sum"), options_for(rng, scheme=False)
    counts = given_counts = [rng.randrange(4) for _ in range(size)] if counted else None
    if counted and size and quotas.get("max_items", 9) < 6:
        given_counts, counts = [math.inf, *counts[1:]], [6, *counts[1:]]
    limit = limit_for(rng, weights) * rng.choice([1, 1, 2])
    optimum = enumerated(form, profits, weights, limit, counts, quotas)
    if optimum is None:
        with pytest.raises(hv.InfeasibleError):
            pose(form, profits, weights, limit, counts=given_counts, **quotas, **options)
        return
    result = pose(form, profits, weights, limit, counts=given_counts, **quotas, **options)
    check_selection(result, profits, weights, counts)
    assert keeps_quotas(result.counts.tolist(), **quotas)
    assert result.weight >= limit if form == "cover" else result.weight <= limit
    check_bounds(result, optimum, options, form != "cover", plain=min([0, *profits, *weights]) >= 0)


def middle_problem(rng, plain=False):
    """Profits that follow small weights, with counts and quotas, and the optimum from a table."""
    size, top = rng.randrange(12, 70), rng.choice([20, 60, 150])
    weights = [rng.randint(rng.choice([1, 1, top // 2]), top) for _ in range(size)]
    if rng.random() < 0.2:  # a few fill the capacity
        weights = [(4 * top >> rng.randrange(5)) + rng.randrange(4) for _ in range(size)]
    shape, scale, noise = rng.choice(SHAPES), rng.choice([top, 1000, 10**6]), rng.choice([1, 1, 3, 50])
    profits = [round(scale * shape(weight / top)) + rng.randrange(noise) for weight in weights]
    counts = [rng.choice([1, 2, 5]) for _ in weights] if rng.random() < 0.3 else [1] * size
    capacity = rng.randint(top, min(sum(weights), 15 * top))
    usual, quotas = max(capacity * size // sum(weights), 1), {}
    if not plain and rng.random() < 0.6:
        labels = rng.choice([2, 3, size // 6, size // 3])
        quotas["groups"] = [rng.choice([None, *range(labels)]) for _ in weights]
        quotas["per_group"] = rng.choice([(0, 1), (0, 2), one_quota(rng, usual // labels + 1)])
    if not plain and (not quotas or rng.random() < 0.4):
        least = rng.choice([0, 0, rng.randint(0, usual + 2)])
        quotas |= {"min_items": least, "max_items": max(least, rng.randint(usual // 2, usual + 3))}
    optimum = best_with_quotas(profits, weights, capacity, counts, **quotas)
    # Stretching keeps the optimum known while the numbers become large and lose their common divisor.
    stretch = rng.choice([1, 1, 2**20 + 1, 2**80 + 1])
    if stretch > 1:
        weights, capacity = [w * stretch + rng.randrange(100) for w in weights], capacity * stretch + stretch // 2
    return profits, weights, capacity, counts, quotas, optimum


def middle_quotas(rng):
    profits, weights, capacity, counts, quotas, optimum = middle_problem(rng)
    options = options_for(rng, scheme=False)
    if optimum is None:
        with pytest.raises(hv.InfeasibleError):
            hv.knapsack(profits, weights, capacity, counts=counts, **quotas, **options)
        return
    result = hv.knapsack(profits, weights, capacity, counts=counts, **quotas, **options)
    check_selection(result, profits, weights, counts)
    assert result.weight <= capacity and keeps_quotas(result.counts.tolist(), **quotas)
    check_bounds(result, optimum, options, plain=False)
    assert result.gap <= float(tolerance(options))


def any_range(rng):
    """Floats that span more than 128 bits. Tiny ones decide whether a limit is kept, and huge ones may not fit."""

    def floats(signs):
        powers = rng.choice([[0, 0, 0, -45], [0, -23, -60], [0, 0, 300], [-300, -150, 0, 150]])
        digits = rng.choice([lambda: rng.randint(1, 8) / 4, rng.random])
        return [rng.choice(signs) * float(f"{digits():.17f}e{rng.choice(powers)}") for _ in range(size)]

    form, size = rng.choice(["knapsack", "knapsack", "cover", "subset_sum"]), rng.randrange(1, 7)
    signs = rng.choice([[1], [1], [1, 1, -1, 0]])
    weights = floats(signs)
    profits = weights if form == "subset_sum" else floats(signs)
    counts = [rng.randrange(1, 3) for _ in weights] if rng.random() < 0.3 else None
    quotas = small_quota_keywords(rng, size, form != "subset_sum") if rng.random() < 0.3 else {}
    limit, options = sum(w for w in weights if rng.random() < 0.5) + 0.0, {"eps": rng.choice([None, 0.1, 1e-12])}
    exact_profits, exact_weights = list(map(exact, profits)), list(map(exact, weights))
    optimum = enumerated(form, exact_profits, exact_weights, exact(limit), counts, quotas)
    if optimum is None:
        with pytest.raises(hv.InfeasibleError):
            pose(form, profits, weights, limit, counts=counts, **quotas, **options)
        return
    result = pose(form, profits, weights, limit, counts=counts, **quotas, **options)
    taken, sign = result.counts.tolist(), -1 if form == "cover" else 1
    value, weight = (
        sum(x * copies for x, copies in zip(each, taken, strict=True)) for each in (exact_profits, exact_weights)
    )
    assert keeps_quotas(taken, **quotas) and sign * weight <= sign * exact(limit) and result.value == float(value)
    assert value == optimum if result.optimal else sign * exact(result.bound) >= sign * optimum
    if result.status == "within_eps" and signs == [1]:
        assert result.gap <= float(tolerance(options))
    return result.status
