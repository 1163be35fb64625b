"""`multiple_knapsack` as callers see it."""

import json
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import haversack as hv
from haversack.model import run
from haversack.search.multiple import engine
from haversack.search.multiple.lp import LoadingLP
from tests.oracles import best_in_knapsacks
from tests.soak.multiple import best_by_patterns, check_loading


@st.composite
def fleets(draw):
    top = draw(st.sampled_from([1, 12, 100, 2**62, 2**121 + 1]))
    weight = st.integers(0, top) | st.sampled_from([0, top, top // 2, top // 3, -(-top // 3)])
    rows = draw(st.lists(st.tuples(st.integers(-top // 4, top), weight, st.integers(0, 2)), max_size=6))
    profits, weights, counts = ([row[column] for row in rows] for column in range(3))
    return profits, weights, draw(st.lists(weight, max_size=3)), counts


@settings(max_examples=150)
@given(fleets())
def test_the_profit_is_the_greatest(fleet):
    result = hv.multiple_knapsack(*fleet[:3], counts=fleet[3], eps=0)
    check_loading(result, *fleet)
    assert result.value == result.bound == best_in_knapsacks(*fleet)


def heavy(size, knapsacks, scale=1, seed=0):
    """Two or three items a knapsack, so that the summed capacity proves little."""
    random = np.random.default_rng(seed)
    weights, capacities = (
        random.integers(a * scale, b * scale, n) for a, b, n in [(300, 700, size), (800, 1400, knapsacks)]
    )
    return (weights + random.integers(0, 200 * scale, size)).tolist(), weights.tolist(), capacities.tolist()


TREE = heavy(16, 4)  # the tree decides this
ENDLESS = heavy(600, 150, 10**6)


def test_the_result_follows_the_capacities():
    result = hv.multiple_knapsack({"a": 6, "b": 9, "c": -1, "d": 2, "e": 8}, [4, 7, 1, 0, 9], [1, 7, 4, 0])
    assert result.bins == [[3], [1], [0], []] and result.sums == [0, 7, 4, 0]
    assert (result.value, result.profits, result.capacity) == (17, (2, 9, 6, 0), (1, 7, 4, 0))
    assert result.left_out.tolist() == [2, 4] and result.counts.tolist() == [1, 1, 0, 1, 0]
    assert result.take("abcde") == [["d"], ["b"], ["a"], []]
    fields = json.loads(json.dumps(result.to_dict()))
    assert (fields["bins"], fields["left_out"], fields["status"]) == ([[3], [1], [0], []], [2, 4], "optimal")
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result and copy.bins == result.bins and not copy.left_out.flags.writeable


def test_nothing_to_pack_or_nowhere_to_put_it():
    assert hv.multiple_knapsack([], [], [3, 4]).bins == [[], []]
    result = hv.multiple_knapsack([1, 2], [0, 3], [])
    assert (result.value, result.status, result.bins, result.left_out.tolist()) == (0, "optimal", [], [0, 1])


def test_decimals_fit_exactly():
    assert hv.multiple_knapsack([1, 1], [0.1, 0.2], [0.3]).sums == [0.3]
    assert hv.multiple_knapsack([1, 1], [0.1, 0.2], [0.29999999999999993]).value == 1
    result = hv.multiple_knapsack([Decimal("9.99")] * 5, [Fraction(1, 3)] * 5, [1, Decimal("0.66")])
    assert (result.value, result.sums) == (Decimal("39.96"), [1, Fraction(1, 3)])


def test_floats_of_any_range_keep_the_fit_and_the_bound():
    fleet = [3, 3, 5, 1], [0.5, 0.5, 1.0, 1e-60], [1, 1]
    result = hv.multiple_knapsack(*fleet)
    assert check_loading(result, *fleet) == 11 and (result.bound, result.status) == (12, "best_effort")
    with pytest.raises(hv.InputError, match="128 bits"):
        hv.multiple_knapsack(*fleet, eps=0)


def test_unlimited_copies_make_the_knapsacks_independent():
    random = np.random.default_rng(1)
    profits, weights, capacities = (
        random.integers(10, 999, 20),
        random.integers(100, 900, 20),
        range(2138, 9000, 701),
    )
    result = hv.multiple_knapsack(profits, weights, capacities, counts=math.inf)
    assert result.optimal
    assert result.profits == tuple(
        hv.knapsack(profits, weights, room, counts=math.inf).value for room in capacities
    )


def test_large_counts_need_no_room():
    fleet = [50, 71, 33], [23, 37, 17], [10**15 + 7, 10**14, 100], [10**13, 10**13, 10**14]
    result = hv.multiple_knapsack(*fleet[:3], counts=fleet[3])
    check_loading(result, *fleet)
    assert result.gap < 1e-6 and result.to_dict()["bins"] is None


def test_many_items_need_only_one_knapsack_solved():
    profits, weights = np.random.default_rng(0).integers(10, 1000, (2, 30_000))
    capacities = list(range(500_000, 1_000_000, 50_001))
    result = hv.multiple_knapsack(profits, weights, capacities)
    check_loading(result, profits.tolist(), weights.tolist(), capacities)
    assert result.value == result.bound == hv.knapsack(profits, weights, sum(capacities)).value


@pytest.mark.parametrize("shape", ["random", "sorted", "giant", "empty knapsack", "idle items", "wide"])
def test_many_items_are_shared_out_in_runs(monkeypatch, shape):
    random, plans, in_runs = np.random.default_rng(0), [], engine.in_runs
    monkeypatch.setattr(engine, "in_runs", lambda *arguments: plans.append(in_runs(*arguments)) or plans[-1])
    (profits, weights), capacities = random.integers(1, 100, (2, 3000)).tolist(), [20_001, 31_000, 9_999]
    if shape == "sorted":
        weights.sort()
    elif shape == "giant":
        profits[1], weights[1] = 10**6, 25_000
    elif shape == "empty knapsack":
        capacities.insert(1, 0)
    elif shape == "idle items":
        profits[5], weights[7], weights[9] = -1, 0, 10**6
    elif shape == "wide":
        weights, capacities = ([number << 70 for number in column] for column in (weights, capacities))
    result = hv.multiple_knapsack(profits, weights, capacities, eps=0)
    check_loading(result, profits, weights, capacities)
    assert result.value == result.bound == hv.knapsack(profits, weights, sum(capacities), eps=0).value
    assert plans[0] is not None or shape == "giant"


def test_items_that_cannot_matter_stay_out_of_the_lp():
    profits, weights, capacities = heavy(20_000, 4)
    result = hv.multiple_knapsack(np.random.default_rng(0).permutation(profits), weights, capacities)
    assert result.optimal and result.stats["dominance"]["items"] < 200


def test_one_huge_knapsack_among_tiny_ones():
    random = np.random.default_rng(0)
    fleet = *random.integers(10, 1000, (2, 600)).tolist(), [90_000, *random.integers(5, 60, 40).tolist()]
    result = hv.multiple_knapsack(*fleet)
    check_loading(result, *fleet)
    assert result.gap <= 1e-6 and "lp" in result.stats


def test_classes_stand_in_for_many_weights(monkeypatch):
    monkeypatch.setattr(engine, "EFFORT", 100_000_000)
    random = np.random.default_rng(0)
    fleet = [
        random.integers(*each).tolist() for each in [(1, 999, 900), (51_000, 10**5, 900), (60_000, 10**5, 200)]
    ]
    result = hv.multiple_knapsack(*fleet)
    check_loading(result, *fleet)
    assert result.gap < 0.01 and "classes" in result.stats


@pytest.mark.parametrize(
    ("arguments", "keywords", "message"),
    [
        (([1, 2], [3, -1], [5]), {}, r"weights\[1\] is -1"),
        (([1], [3], [5, -2]), {}, r"capacities\[1\] is -2"),
        (([1], [3], [math.nan]), {}, r"capacities\[0\].*finite"),
        (([math.inf], [3], [5]), {}, r"profits\[0\].*finite"),
        (([1], [3], 5), {}, "capacities"),
        (([1], [3], ["5"]), {}, "capacities"),
        (([1], [3], [[5, 6]]), {}, "capacities"),
        (([1, 2], [3], [5]), {}, "unequal lengths"),
        (([1], [3], [5]), {"counts": [1, 2]}, "unequal lengths"),
        (([1], [0], [5]), {"counts": math.inf}, r"counts\[0\] is infinite"),
        (([1], [1], [2**70]), {"counts": math.inf}, "must total less than"),
        (([2**126, 1], [1, 1], [9]), {"counts": 4}, "128 bits"),
        (([1], [3], [5]), {"eps": 1}, "eps"),
    ],
)
def test_bad_input_is_named(arguments, keywords, message):
    with pytest.raises(hv.InputError, match=message):
        hv.multiple_knapsack(*arguments, **keywords)


@pytest.mark.parametrize("fault", ["noise", "failure"])
def test_no_answer_rests_on_the_lp(monkeypatch, fault):
    solve, random, calls = LoadingLP.solve, np.random.default_rng(0), []

    def faulty(lp):
        calls.append(solve(lp))
        lp.prices = lp.prices * random.uniform(0.8, 1.2, len(lp.prices))
        if fault == "noise" and len(calls) % 5:
            return True
        lp._forget()
        return False

    monkeypatch.setattr(LoadingLP, "solve", faulty)
    fleet = heavy(12, 3)
    result = hv.multiple_knapsack(*fleet, eps=0)
    check_loading(result, *fleet)
    assert calls and result.value == result.bound == best_in_knapsacks(*fleet)


@pytest.mark.parametrize(
    ("limit", "amount"), [("time_limit", 0), ("time_limit", 0.05), ("memory_limit", 1), ("memory_limit", 2**18)]
)
def test_a_limit_returns_an_answer(limit, amount):
    result = hv.multiple_knapsack(*ENDLESS, eps=0, **{limit: amount})
    check_loading(result, *ENDLESS)
    assert result.status == limit and 0 < result.gap < 0.2


@pytest.mark.parametrize("options", [{}, {"eps": 1e-9}], ids=["default", "eps"])
def test_counted_work_ends_the_search(monkeypatch, options):
    monkeypatch.setattr(engine, "EFFORT", 10_000_000)
    monkeypatch.setattr(run, "PROOF_WORK", 1)
    result = hv.multiple_knapsack(*ENDLESS, seed=3, **options)
    assert result.status == "best_effort" and result.gap > 0
    assert result == hv.multiple_knapsack(*ENDLESS, seed=3, threads=1, **options)


@pytest.mark.parametrize("eps", [None, 1e-9])
def test_a_time_limit_searches_that_long(monkeypatch, eps):
    monkeypatch.setattr(engine, "EFFORT", 1)
    assert hv.multiple_knapsack(*ENDLESS, eps=eps, time_limit=0.1).status == "time_limit"


def test_the_standing_is_true_wherever_the_solve_is_cut_off(monkeypatch):
    monkeypatch.setattr(run, "PROGRESS_INTERVAL", 0)
    optimum, reports = best_by_patterns(*TREE, [1] * len(TREE[0])), []
    result = hv.multiple_knapsack(*TREE, progress=lambda *standing: reports.append(standing))
    assert "tree" in result.stats and reports[-1][:2] == (optimum, optimum)
    assert all(value <= optimum <= bound for value, bound, _ in reports)
    for stop in 1, 2, 3, 5, 8, 13, 21, 34:
        heard = []

        def progress(*standing, heard=heard, stop=stop):
            heard.append(standing)
            if len(heard) == stop:
                raise KeyboardInterrupt

        with pytest.raises(hv.Interrupted) as caught:
            hv.multiple_knapsack(*TREE, progress=progress)
        assert 0 < check_loading(caught.value.result, *TREE) <= optimum <= caught.value.result.bound
