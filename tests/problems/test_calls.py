"""What the interface promises beyond a right answer: edge cases, errors, results."""

import dataclasses
import math
import pickle
from decimal import Decimal

import numpy as np
import pytest

import haversack as hv
from benchmarks import families
from tests.oracles import pareto_front, profit_table

CLASSIC = [60, 100, 120], [10, 20, 30], 50


@pytest.mark.parametrize("method", ["auto", "fptas"])
@pytest.mark.parametrize(
    ("profits", "weights", "capacity", "items"),
    [
        ([], [], 5, []),
        ([3, 4], [1, 2], 0, []),
        ([3, 4], [1, 2], 10**40, [0, 1]),
        ([3, 4], [5, 6], 4, []),
        ([3, 4, 0], [0, 2, 0], 1, [0]),
        ([0, -4, 2], [1, 1, 1], 3, [2]),
        ([-1, 9], [-5, 8], 3, [0, 1]),
        ([-9, 1], [-5, 8], 3, []),
    ],
)
def test_edge_cases(method, profits, weights, capacity, items, capsys):
    result = hv.knapsack(profits, weights, capacity, method=method)
    assert result.items.tolist() == items and result.optimal and result.gap == 0
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"eps": 1}, "eps"),
        ({"eps": -0.1}, "eps"),
        ({"eps": math.nan}, "eps"),
        ({"eps": "0.1"}, "eps"),
        ({"eps": 0, "method": "fptas"}, "needs eps > 0"),
        ({"method": "best"}, "method"),
        ({"time_limit": -1}, "time_limit"),
        ({"memory_limit": 0}, "memory_limit"),
        ({"threads": 0}, "threads"),
        ({"seed": 1.5}, "seed"),
        ({"progress": 3}, "progress"),
        ({"counts": [1, -1, 1]}, r"counts\[1\]"),
        ({"counts": [1, 1.5, 1]}, r"counts\[1\]"),
        ({"counts": [1]}, "counts has 1"),
        ({"groups": [1]}, "groups has 1"),
        ({"groups": [[1], [1], [2]]}, r"groups\[0\]"),
        ({"max_items": -1}, "max_items"),
        ({"max_items": 1, "method": "fptas"}, "does not support max_items"),
        ({"groups": [1, 1, 2], "method": "fptas"}, "does not support groups"),
    ],
)
def test_bad_options_are_refused_by_name(options, message):
    with pytest.raises(hv.InputError, match=message):
        hv.knapsack(*CLASSIC, **options)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: hv.knapsack([1], [1], math.inf), hv.InputError, "capacity"),
        (lambda: hv.knapsack([1], [1], -1), hv.InfeasibleError, "lightest"),
        (lambda: hv.knapsack([1], [0], 1, counts=[math.inf]), hv.InputError, r"counts\[0\] is infinite"),
        (lambda: hv.cover([1], [2], 3), hv.InfeasibleError, "together give 2"),
        (lambda: hv.cover([1], [2], 1, method="fptas"), hv.InputError, "does not support cover"),
        (lambda: hv.partition([1, 2], 0), hv.InputError, "parts"),
        (lambda: hv.partition([1, -2, 3, 4], 3), hv.InputError, r"values\[1\] is negative"),
        (lambda: hv.partition([1, 2], 3, method="fptas"), hv.InputError, "does not support parts=3"),
        (lambda: hv.partition([1, 2], equal_counts=True, method="fptas"), hv.InputError, "equal_counts"),
        (lambda: hv.profit_curve([1], [1], up_to=5)(6), hv.InputError, "only up to 5"),
        (lambda: hv.profit_curve([1], [1])(np.array([1.0, math.nan])), hv.InputError, r"capacity\[1\]"),
        (lambda: hv.profit_curve([1], [1]).select(-1), hv.InfeasibleError, "lightest"),
        (lambda: hv.subset_sums([10, 20]).select(15), hv.InfeasibleError, "not in the set"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("result", [hv.knapsack(*CLASSIC), hv.partition([Decimal("1.5"), 2, 3], 2)])
def test_results_are_frozen_picklable_and_brief(result):
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result and copy.to_dict() == result.to_dict() and len(repr(result)) < 120
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.value = 0
    for each in (result, copy):
        assert not (each.items if isinstance(each, hv.Selection) else each.parts[0]).flags.writeable


def test_credit_notes_and_cents():
    amounts = [Decimal(each) for each in ("1249.90", "310.00", "-62.50", "87.45")]
    assert hv.subset_sum(amounts, Decimal("1274.85")).items.tolist() == [0, 2, 3]
    assert hv.subset_sum(amounts, Decimal("1274.86")).bound == Decimal("1274.85")


def test_more_parts_than_items():
    result = hv.partition([5, 3], 4)
    assert (result.sums, result.value, result.difference, result.optimal) == ((5, 3, 0, 0), 5, 5, True)


def test_many_parts_end_as_best_effort_with_a_true_gap(monkeypatch):
    monkeypatch.setattr("haversack.search.packing.engine.EFFORT", 10**5)
    values = np.random.default_rng(0).integers(2**39, 2**40, 61)
    result = hv.partition(values, 20)
    assert result.status == "best_effort" and values.sum() / 20 <= result.bound < result.value


@pytest.mark.parametrize("name", families.PISINGER_CLASSES)
@pytest.mark.parametrize(("method", "eps"), [("auto", 1e-2), ("auto", 1e-4), ("fptas", 0.05)])
def test_curve_at_every_capacity(name, method, eps):
    profits, weights, _ = families.pisinger(name, 250, 100 if name == "similar weights" else 500, 1)
    curve, exact = (
        hv.profit_curve(profits, weights, eps=eps, method=method),
        profit_table(profits, weights, weights.sum()),
    )
    found = curve(np.arange(len(exact)))
    assert np.all(found <= exact) and np.all(found >= (1 - eps) * exact)


def test_the_exact_curve_is_the_pareto_front():
    profits, weights, _ = families.pisinger("weakly correlated", 70, 10**6, 0)
    curve = hv.profit_curve(profits, weights, eps=0)
    assert list(zip(curve.weights, curve.profits, strict=True)) == pareto_front(profits, weights, math.inf)


def test_curves_in_decimals_and_their_sum():
    first, second = hv.profit_curve([1, 2], [0.1, 0.2]), hv.profit_curve([Decimal("2.5")], [0.25], eps=0)
    assert first([0.09, 0.1, 0.3, Decimal("0.29")]).tolist() == [0, 1, 3, 2]
    assert first(first.weights).tolist() == first.profits.tolist()
    both = first + second
    assert (both(0.45), both.select(0.45).items.tolist(), both.eps) == (Decimal("4.5"), [1, 2], 1e-3)


def test_a_curve_keeps_its_own_copy_of_the_items():
    profits, weights = np.array(CLASSIC[:2])
    curve = hv.profit_curve(profits, weights)
    profits[:] = 0
    assert curve.select(50).value == 220
