import math

import pandas as pd
import pytest

import haversack as hv
from benchmarks import families


def test_a_huge_count_costs_its_logarithm():
    result = hv.knapsack([7, 10, 12], [3, 5, 7], 10**12, counts=[10**9, math.inf, 10**9], eps=0)
    assert result.optimal and result.counts.tolist() == [10**9, (10**12 - 3 * 10**9) // 5, 0]
    assert sum(stage["work"] for stage in result.stats.values()) < 10**6


def test_a_missing_group_label_stands_alone():
    for groups in (
        [None, None, "a", "a"],
        [math.nan, math.nan, 1, 1],
        pd.Series([None, None, "a", "a"], dtype="string"),
    ):
        assert hv.knapsack([1, 2, 3, 4], [1] * 4, 9, groups=groups).items.tolist() == [0, 1, 3]


def test_cover_eps_is_relative_to_the_cost():
    profits, weights, _ = families.pisinger("strongly correlated", 400, 10**6, 0)
    rough, exact = (hv.cover(profits, weights, 2_500_001, eps=eps) for eps in (0.01, 0))
    assert rough.bound <= exact.value <= rough.value <= 1.0102 * exact.value


@pytest.mark.parametrize("seed", range(4))
def test_unlimited_counts_of_correlated_items_take_little_work(seed):
    profits, weights, capacity = families.unbounded(1000, seed)
    result = hv.knapsack(profits, weights, capacity, counts=math.inf, eps=0)
    assert result.optimal and result.weight <= capacity
    assert result.value <= capacity + 10**5 * (capacity // weights.min())
    assert sum(stage["work"] for stage in result.stats.values()) < 5_000_000
