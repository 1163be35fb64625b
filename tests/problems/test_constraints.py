"""`knapsack` with several constraints, as callers see it."""

import json
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import haversack as hv
from haversack.model import run
from haversack.search.constraints import engine
from haversack.search.knapsack.lp import LinearProgram
from tests.soak.constraints import by_enumeration, by_highs, check


@st.composite
def programs(draw):
    size, top = draw(st.integers(0, 6)), draw(st.sampled_from([1, 9, 1000, 2**55, 2**100]))
    number = st.integers(-top // 3, top)
    column = st.lists(number, min_size=size, max_size=size)
    rows = draw(st.lists(column, min_size=1, max_size=4))
    capacities = [draw(st.integers(-top // 3, 3 * top)) for _ in rows]
    return draw(column), rows, capacities, draw(st.lists(st.integers(0, 2), min_size=size, max_size=size))


@settings(max_examples=150)
@given(programs())
def test_the_profit_is_the_greatest(program):
    check(*program, {}, {"eps": 0}, by_enumeration(*program))


def correlated(rows, size, seed=0):
    """As Chu and Beasley make theirs."""
    random = np.random.default_rng(seed)
    weights = random.integers(1, 1000, (rows, size))
    return weights.sum(axis=0) // rows + random.integers(0, 500, size), weights, weights.sum(axis=1) // 2


def assert_feasible(result, profits, weights, capacities):
    assert result.value == profits @ result.counts <= result.bound
    assert result.weight == tuple(weights @ result.counts) and (np.array(result.weight) <= capacities).all()


ENDLESS = correlated(30, 250)
PROFITS, COSTS, HOURS = [60, 100, 120], [10, 20, 30], [1, 5, 4]


def test_the_result_has_a_weight_for_each_capacity():
    result = hv.knapsack(PROFITS, [COSTS, HOURS], [50, 6])
    assert (result.value, result.weight, result.take("abc"), result.status) == (180, (40, 5), ["a", "c"], "optimal")
    assert json.loads(json.dumps(result.to_dict()))["weight"] == [40, 5]
    assert pickle.loads(pickle.dumps(result)) == result


def test_one_row_in_a_list_is_the_usual_knapsack():
    assert hv.knapsack(PROFITS, [COSTS], [50]).weight == (50,)
    assert hv.knapsack(PROFITS, [COSTS], [50], method="fptas", eps=0.01).value == 220


@pytest.mark.parametrize(
    ("weights", "capacity"),
    [
        (np.array([COSTS, HOURS]), np.array([50, 6])),
        ((tuple(COSTS), np.array(HOURS)), (50, 6.5)),
        (pd.DataFrame({"cost": COSTS, "hours": HOURS}), [50, 6]),
        (pd.DataFrame({"name": list("abc"), "hours": HOURS, "cost": COSTS}), {"cost": 50, "hours": 6}),
        ({"hours": HOURS, "cost": COSTS}, pd.Series({"cost": 50, "hours": 6})),
    ],
    ids=["arrays", "mixed", "frame", "frame by label", "mapping by label"],
)
def test_tables_of_every_kind(weights, capacity):
    assert hv.knapsack(PROFITS, weights, capacity).weight == (40, 5)


def test_each_row_keeps_its_type_and_fits_exactly():
    rows = [[0.1, 0.2, 0.3], [Fraction(1, 3)] * 3, [Decimal("0.50")] * 3]
    assert hv.knapsack([2, 2, 3], rows, [0.3, Fraction(2, 3), 1]).weight == (0.3, Fraction(2, 3), Decimal(1))
    assert hv.knapsack([2, 2, 3], rows, [0.3, 0.6666666666666666, 1]).value == 3


def test_many_items_that_are_alike_are_counted_as_one():
    profits, weights, capacities = correlated(2, 5)
    kinds = np.arange(50_000) % 5
    counted = hv.knapsack(profits, weights, capacities * 9973, counts=10_000, eps=0)
    listed = hv.knapsack(profits[kinds], weights[:, kinds], capacities * 9973, eps=0)
    assert listed.value == listed.bound == counted.value == by_highs(profits, weights, capacities * 9973, 10_000)


def test_unlimited_copies_need_one_row_that_limits_them():
    assert hv.knapsack([5, 4], [[2, 0], [0, 3]], [7, 10], counts=math.inf).counts.tolist() == [3, 3]
    with pytest.raises(hv.InputError, match=r"counts\[1\] is infinite"):
        hv.knapsack([5, 4], [[2, 0], [1, 0]], [7, 10], counts=math.inf)


def test_quotas_hold():
    profits, weights, capacities = correlated(3, 40)
    quotas = {"groups": [item % 8 for item in range(40)], "per_group": (1, 3), "max_items": 17}
    result = hv.knapsack(profits, weights, capacities, eps=0, **quotas)
    assert result.value == result.bound == by_highs(profits, weights, capacities, 1, **quotas)


def test_many_sparse_rows():
    random = np.random.default_rng(0)
    weights = random.integers(1, 20, (60, 40)) * (random.random((60, 40)) < 0.1)
    program = random.integers(1, 100, 40), weights, np.full(60, 30)
    result = hv.knapsack(*program, eps=0)
    assert_feasible(result, *program)
    assert result.value == result.bound == by_highs(*program, 1)


def test_no_answer_rests_on_the_lp(monkeypatch):
    solve, random = LinearProgram.solve, np.random.default_rng(0)

    def noisy(*arguments, **keywords):
        vertex = solve(*arguments, **keywords)
        return vertex._replace(prices=[price * random.uniform(0.7, 1.3) for price in vertex.prices])

    program = correlated(3, 30)
    monkeypatch.setattr(LinearProgram, "solve", noisy)
    result = hv.knapsack(*program, eps=0)
    assert result.value == result.bound == by_highs(*program, 1)


@pytest.mark.parametrize(
    ("weights", "capacity", "keywords", "message"),
    [
        ([COSTS, HOURS], 50, {}, "a capacity for each"),
        (COSTS, [50, 6], {}, "use multiple_knapsack"),
        ([COSTS, HOURS], [50], {}, "2 rows and capacity 1"),
        (np.array([COSTS, HOURS]).T, [50, 6], {}, "transpose it"),
        ([], [], {}, "at least one"),
        ([COSTS, HOURS[:2]], [50, 6], {}, r"unequal lengths.*weights\[1\]"),
        ([COSTS, [1, math.nan, 2]], [50, 6], {}, r"weights\[1\]\[1\]"),
        ([COSTS, HOURS], [50, "6"], {}, r"capacity\[1\]"),
        ([COSTS, HOURS], {50, 6}, {}, "in order"),
        ({"cost": COSTS, "hours": HOURS}, {"cost": 50, "time": 6}, {}, "'time'"),
        ([COSTS, HOURS], [50, 6], {"method": "fptas"}, "several constraints"),
    ],
)
def test_bad_input_is_named(weights, capacity, keywords, message):
    with pytest.raises(hv.InputError, match=message):
        hv.knapsack(PROFITS, weights, capacity, **keywords)


def test_what_is_infeasible_is_named():
    with pytest.raises(hv.InfeasibleError, match=r"capacity\[1\].*totals 5"):
        hv.knapsack(PROFITS, [COSTS, HOURS], [50, 4], min_items=2)
    with pytest.raises(hv.InfeasibleError, match="at once"):
        hv.knapsack([1, 1], [[1, 9], [9, 1]], [5, 5], min_items=1)


def test_a_limit_before_any_feasible_selection_is_no_proof():
    """Each row and its negative make an equation, which one planted selection meets."""
    random = np.random.default_rng(0)
    weights = random.integers(1, 10**6, (4, 80))
    totals = weights @ random.integers(0, 2, 80)
    with pytest.raises(hv.UndecidedError, match="time_limit"):
        hv.knapsack(np.ones(80, int), [*weights, *-weights], [*totals, *-totals], time_limit=0.02)


@pytest.mark.parametrize(
    ("limit", "amount"), [("time_limit", 0), ("time_limit", 0.05), ("memory_limit", 1), ("memory_limit", 2**18)]
)
def test_a_limit_returns_an_answer(limit, amount):
    result = hv.knapsack(*ENDLESS, eps=0, **{limit: amount})
    assert_feasible(result, *ENDLESS)
    assert result.status == limit and 0 < result.gap < 0.6


def test_counted_work_ends_the_search_unless_there_is_a_time_limit(monkeypatch):
    monkeypatch.setattr(engine, "EFFORT", 3_000_000)
    monkeypatch.setattr(run, "PROOF_WORK", 1)
    result = hv.knapsack(*ENDLESS, seed=3)
    assert result.status == "best_effort" and 0 < result.gap < 0.02
    assert result == hv.knapsack(*ENDLESS, seed=3, threads=1)
    assert hv.knapsack(*ENDLESS, time_limit=0.2).status == "time_limit"


def test_the_standing_is_true_wherever_the_solve_is_cut_off(monkeypatch):
    monkeypatch.setattr(run, "PROGRESS_INTERVAL", 0)
    program, reports = correlated(5, 45), []
    optimum = by_highs(*program, 1)
    hv.knapsack(*program, eps=0, progress=lambda *standing: reports.append(standing))
    assert reports[-1][:2] == (optimum, optimum) and len(reports) > 3
    assert all(value <= optimum <= bound for value, bound, _ in reports)
    for stop in range(1, len(reports)):
        heard = []

        def progress(*standing, heard=heard, stop=stop):
            heard.append(standing)
            if len(heard) == stop:
                raise KeyboardInterrupt

        with pytest.raises(hv.Interrupted) as caught:
            hv.knapsack(*program, eps=0, progress=progress)
        assert_feasible(caught.value.result, *program)
        assert caught.value.result.value <= optimum <= caught.value.result.bound


def test_capacities_under_other_names_are_refused():
    with pytest.raises(hv.InputError, match="'Hours'"):
        hv.knapsack([6, 10], {"cost": [10, 20], "hours": [1, 5]}, {"Hours": 6, "Cost": 50})


def test_pandas_columns_in_different_orders_are_refused():
    frame = pd.DataFrame({"votes": [6, 10, 12], "cost": [1, 2, 3], "hours": [5, 4, 1]})
    with pytest.raises(hv.InputError, match=r"weights\[0\] and weights\[1\] have the same index"):
        hv.knapsack(frame.votes, [frame.cost, frame.hours.sort_values()], [5, 6])
    with pytest.raises(hv.InputError, match="profits and weights have the same index"):
        hv.multiple_knapsack(frame.votes, frame.hours.sort_values(), [5, 6])
    frame = frame.sort_values("hours")
    assert hv.knapsack(frame.votes, [frame.cost, frame.hours], [5, 6]).value == 22


@pytest.mark.parametrize("seed", range(4))
def test_prices_in_tiers_are_proven_by_the_default_call(seed):
    rng = np.random.default_rng(seed)
    weights, counts = rng.choice([0, 499, 999, 1999, 4999], (2, 40)), rng.integers(0, 6, 40)
    assert hv.knapsack(weights.sum(axis=0) + 50, weights, weights @ counts * 3 // 10, counts=counts).optimal
