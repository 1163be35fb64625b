"""The exponents that the schemes' own cost formulas tend to, and the counted work on families that once missed them."""

import math

import pytest

import haversack as hv
from benchmarks import hard_knapsacks, models
from benchmarks.harness import slope


@pytest.mark.parametrize(
    ("name", "low", "high"),
    [
        ("Knapsack, with Hoeffding's band", 2.19, 2.24),
        ("Knapsack, with no band", 2.25, 2.3),
        ("Knapsack, with no random partition", 2.49, 2.51),
        ("Partition", 1.25, 1.3),
    ],
)
def test_modelled_exponents(name, low, high):
    work = models.MODELS[name]
    assert low <= math.log2(work(2.0**60) / work(2.0**40)) / 20 <= high


def test_parts_bring_up_to_b_below_one_chain():
    assert 2.125 <= math.log2(models.up_to_work(2.0**400) / models.up_to_work(2.0**300)) / 100 <= 2.15


@pytest.mark.parametrize("family", [hard_knapsacks.inverse_correlated, hard_knapsacks.crowded_class])
def test_counted_work(family):
    sizes = [2**power for power in range(8, 12)]
    results = [hv.knapsack(*family(size), method="fptas", eps=1 / size) for size in sizes]
    assert slope(sizes, [sum(stage["work"] for stage in each.stats.values()) for each in results]) <= 2.3
