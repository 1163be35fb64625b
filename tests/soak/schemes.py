"""Cases for the two schemes that are large enough, and fine enough, to reach their later stages."""

import haversack as hv
from haversack.fptas.knapsack import costs, equal_profits, merge, random_partition
from haversack.fptas.knapsack.costs import hoeffding_reach
from haversack.fptas.partition import divide_and_conquer
from haversack.fptas.partition import merge as sums_merge
from tests.oracles import profit_table
from tests.soak.common import check_bounds, check_knapsack, numbers
from tests.soak.late_steps import replaced, some_of
from tests.soak.sums import check_split, largest_sum


def crowded_knapsack(rng):
    """One class of near-equal efficiency. A band may be far too narrow, which the audit must then make up for."""
    is_audited = rng.random() < 0.3  # these are the numbers that most often leave the proof to the audit
    size, bonus = (rng.randrange(30, 70), 500) if is_audited else (rng.randrange(60, 200), rng.choice([0, 50, 500]))
    weights = [rng.randrange(50, 100) for _ in range(size)]
    profits = [(weight + bonus) * 10**5 + rng.randrange(rng.choice([1, 10**5])) for weight in weights]
    capacity = sum(sorted(weights)[: size // rng.randint(3, 5)]) + rng.randrange(50)  # which leaves the LP a gap
    options = {"method": "fptas", "eps": rng.choice([5e-3, 2e-2 if is_audited else 1e-3]), "seed": rng.randrange(9)}
    share = 0.02 if is_audited else rng.choice([-1000, 0, 0.02, 0.1])
    narrow_band = [
        (costs, "hoeffding_reach", lambda *arguments: hoeffding_reach(*arguments) * share),
        (random_partition, "_deepest", lambda *_: 1),
        (merge.Merge, "seems_within", lambda *_: True),
        (merge, "SPARSE_PAIRS_PER_WORK", 1e-3),
    ]
    optimum = int(profit_table(profits, weights, capacity)[-1])
    with replaced(
        *narrow_band * (is_audited or rng.random() < 0.6), *some_of(rng, [(equal_profits, "SMAWK_COST", 1)], 0.4)
    ):
        check_knapsack(
            lambda: hv.knapsack(profits, weights, capacity, **options), profits, weights, capacity, optimum, options
        )


def close_halves(rng):
    """Neighbours that are close, and the shortcuts that the scheme otherwise keeps for large work."""
    least = rng.choice([200, 3000])
    values = [least + rng.randrange(rng.choice([20, 150])) for _ in range(rng.randrange(8, 40))]
    options = {"method": "fptas", "eps": rng.choice([2e-2, 5e-3, 1e-3])}
    with replaced((divide_and_conquer, "PLAIN_WORK", 0)):
        result = hv.partition(values, **options)
    check_split(result, values, 2, False)
    check_bounds(result, largest_sum(values, sum(values) // 2), options)


def transformed_halves(rng):
    """Clustered sums that are too wide for a bitset, and merges that must go by transforms."""
    unit, values = 2**30 + 1, [2**14 + rng.randrange(100) for _ in range(rng.randrange(36, 50))]
    optimum, values = largest_sum(values, sum(values) // 2) * unit, [value * unit for value in values]
    options = {"method": "fptas", "eps": 1e-5}
    with replaced((sums_merge, "PAIR_WORK", 10**6), (sums_merge, "CELL_WORK", 0)):
        result = hv.partition(values, **options)
    check_split(result, values, 2, False)
    check_bounds(result, optimum, options)


def fine_halves(rng):
    values = numbers(rng, rng.randrange(60, 250), bits=rng.choice([12, 16]))
    options = {"method": "fptas", "eps": rng.choice([1e-3, 1e-4, 1e-5])}
    by_transforms = [(sums_merge, "PAIR_WORK", 10**6), (sums_merge, "CELL_WORK", 0)]
    if rng.random() < 0.5:  # too wide for a bitset
        unit, least = rng.choice([2**20 + 1, 2**30 + 1]), rng.choice([0, 2**16])
        values = [value % 500 + least + 1 for value in values[:70]]
        optimum, values = largest_sum(values, sum(values) // 2) * unit, [value * unit for value in values]
    else:
        optimum = largest_sum(values, sum(values) // 2)
    with replaced(*by_transforms * (rng.random() < 0.5)):
        result = hv.partition(values, **options)
    check_split(result, values, 2, False)
    check_bounds(result, optimum, options)
