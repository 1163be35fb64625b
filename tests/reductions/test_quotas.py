"""Quotas as a caller meets them. The soak checks every combination against enumeration."""

import math

import numpy as np
import pandas as pd
import pytest

import haversack as hv
from benchmarks import families
from tests.oracles import best_with_quotas, keeps_quotas

ITEMS = [9, 8, 3, 2], [5, 4, 3, 1], 9
LABELS = ["a", "a", "b", "b"]


@pytest.mark.parametrize("seed", range(3))
def test_a_roster(seed):
    (points, salaries, budget), quotas = families.roster(200, seed)
    result = hv.knapsack(points, salaries, budget, **quotas, eps=0)
    quotas["groups"] = quotas["groups"].tolist()
    assert keeps_quotas(result.counts.tolist(), **quotas)
    assert (
        result.value
        == result.bound
        == best_with_quotas(points, salaries // 100, budget // 100, [1] * 200, **quotas)
    )


def test_eps_is_relative_to_a_negative_optimum():
    problem, quotas = families.bit_widths(500, 0)
    rough, exact = (hv.knapsack(*problem, **quotas, eps=eps) for eps in (1e-3, 0))
    assert rough.value <= exact.value <= rough.bound < 0 and rough.gap <= 1e-3
    assert exact.counts.reshape(-1, 5).sum(axis=1).tolist() == [1] * 100


def test_a_cap_on_the_coins_in_a_cover():
    coins, worth = [1, 5, 10, 25], [1, 5, 10, 25]
    assert hv.cover(worth, coins, 63, counts=math.inf).value == 63
    assert hv.cover(worth, coins, 63, counts=math.inf, max_items=4).value == 65
    with pytest.raises(hv.InfeasibleError, match="the quotas allow a total of at most 50"):
        hv.cover(worth, coins, 63, counts=math.inf, max_items=2)


def test_copies_count_towards_a_group_and_a_missing_label_has_no_quota():
    result = hv.knapsack(
        [5, 4, 1], [1, 1, 1], 99, counts=[2, math.inf, 7], groups=["a", "a", None], per_group=(0, 3)
    )
    assert result.counts.tolist() == [2, 1, 7]


def test_huge_counts_with_quotas():
    result = hv.knapsack([7, 10, 12], [3, 5, 7], 10**12, counts=math.inf, max_items=18 * 10**10 + 1, eps=0)
    # The two larger items are worth their weight plus 5. An odd number of odd weights leaves a unit unused.
    assert result.optimal and result.value == 10**12 - 1 + 5 * (18 * 10**10 + 1)


def test_labels_and_quotas_may_come_from_a_data_frame():
    quotas = {np.int64(1): np.int64(1), 2: [np.int32(1), None]}
    assert hv.knapsack(*ITEMS, groups=pd.Series([1, 1, 2, 2]), per_group=quotas).items.tolist() == [0, 2, 3]


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"per_group": 1}, "per_group needs groups"),
        ({"groups": LABELS, "per_group": {"a": 1}}, "no entry for the label 'b'"),
        ({"groups": LABELS, "per_group": (2, 1)}, "the most of per_group must be an integer of at least 2"),
        ({"groups": LABELS, "per_group": {"a": 1, "b": "1"}}, r"per_group\['b'\] must be a whole number or a pair"),
        ({"groups": LABELS, "per_group": 1.5}, "per_group must be a whole number or a pair"),
        ({"groups": LABELS, "per_group": True}, "per_group must be an integer"),
        ({"groups": LABELS[:3]}, "groups has 3"),
        ({"groups": [[1], 2, 3, 4]}, r"groups\[0\] must be a hashable label"),
        ({"min_items": -1}, "min_items must be an integer of at least 0"),
        ({"min_items": 1, "method": "fptas"}, "does not support min_items"),
    ],
)
def test_bad_quotas_are_named(keywords, cause):
    with pytest.raises(hv.InputError, match=cause):
        hv.knapsack(*ITEMS, **keywords)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"groups": LABELS, "per_group": 3}, "at least 3 of 'a', but there are only 2"),
        ({"groups": LABELS, "per_group": {"a": 1, "b": 1, "c": 1}}, "of 'c', but no item has that label"),
        ({"groups": LABELS, "per_group": 1, "max_items": 1}, "at least 2 items, but max_items is 1"),
        ({"groups": LABELS, "min_items": 3}, "min_items is 3, but at most 2"),
        ({"min_items": 3, "max_items": 2}, "max_items is only 2"),
        ({"min_items": 4}, "not even the lightest one that keeps the quotas, which totals 13"),
    ],
)
def test_quotas_that_cannot_be_met_say_why(keywords, cause):
    with pytest.raises(hv.InfeasibleError, match=cause):
        hv.knapsack(*ITEMS, **keywords)


@pytest.mark.parametrize("form", families.PRICED_FORMS)
@pytest.mark.parametrize("shape", ["tiers", "square"])
def test_there_is_a_good_answer_before_the_clock_is_read(shape, form):
    *arguments, keywords = families.price_list(shape, form, 30_000, 0)
    result = (hv.cover if form == "cover" else hv.knapsack)(*arguments, **keywords, time_limit=0)
    assert result.gap < 1e-3


def test_a_first_answer_keeps_minimums():
    for problem, quotas in (families.roster(5000, 0), families.bit_widths(5000, 0)):
        result = hv.knapsack(*problem, **quotas, time_limit=0)
        assert (
            keeps_quotas(result.counts.tolist(), **quotas | {"groups": quotas["groups"].tolist()})
            and result.gap < 0.05
        )


def test_the_squeeze_serves_an_item_limit():
    profits, weights, capacity = families.jooken(150, 4000, 7, 0.3, 1e-2, 12, 0)
    result = hv.knapsack(profits, weights, capacity, max_items=20, eps=0)
    assert result.value == result.bound == best_with_quotas(profits, weights, capacity, [1] * 150, max_items=20)
