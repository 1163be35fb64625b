"""`pack` as callers see it."""

import json
import math
import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import haversack as hv
from haversack.model import run
from haversack.search.bins import engine
from haversack.search.bins.lp import PatternLP
from tests.oracles import fewest_bins
from tests.soak.bins import check_packing


@st.composite
def orders(draw):
    capacity = draw(st.sampled_from([0, 1, 12, 100, 2**62, 2**123 + 1]))
    size = st.integers(0, capacity) | st.sampled_from(
        [0, capacity, capacity // 2, capacity // 3, -(-capacity // 3)]
    )
    rows = draw(st.lists(st.tuples(size, st.integers(0, 3)), max_size=5))
    return [size for size, _ in rows], [count for _, count in rows], capacity


@settings(max_examples=100)
@given(orders(), st.none() | st.integers(1, 4), st.sampled_from([0, 0, 1, Fraction(5, 2)]))
def test_the_bins_are_the_fewest(order, slots, spacing):
    sizes, counts, capacity = order
    result = hv.pack(sizes, capacity, counts=counts, max_items=slots, spacing=spacing, eps=0)
    check_packing(result, sizes, counts, capacity, slots, spacing)
    assert result.value == result.bound == fewest_bins(sizes, counts, capacity, slots or math.inf, spacing)


def triples(count, seed, capacity=1000):
    """Bins cut in three, so that ``count`` of them are the optimum, and all are full."""
    pairs = np.random.default_rng(seed).integers(capacity // 4, capacity * 3 // 8, (count, 2))
    return np.column_stack([pairs, capacity - pairs.sum(axis=1)]).ravel()


@pytest.mark.parametrize("scale", [1, 10**6 + 3, 2**100])
def test_full_bins_are_found_again(scale):
    sizes = [int(size) * scale + 1 for size in triples(30, 0)]
    result = hv.pack(sizes, 1000 * scale + 3)
    check_packing(result, sizes, [1] * 90, 1000 * scale + 3)
    assert (result.value, result.status) == (30, "optimal")


def test_decimals_fit_exactly():
    assert hv.pack([0.1, 0.2], 0.3).sums == [0.3]
    assert hv.pack([0.1, 0.2], 0.29999999999999993).value == 2
    assert hv.pack([Decimal("31.875")] * 3, 96, spacing=Fraction(3, 16)).sums == [Decimal("95.625")]
    assert hv.pack([32] * 3, 96, spacing=0.001).value == 2


def test_floats_of_any_range_keep_the_fit_and_the_bound():
    result = hv.pack([0.5, 0.5, 0.75, 1e-60], 1)
    assert (result.value, result.bound) == (2, 2)
    # The dust needs a bin of its own, which 128 bits cannot prove.
    result = hv.pack([0.5, 0.5, 1.0, 1e-60], 1)
    check_packing(result, [0.5, 0.5, 1.0, 1e-60], [1] * 4, 1)
    assert (result.value, result.bound, result.status) == (3, 2, "best_effort")
    with pytest.raises(hv.InputError, match="128 bits"):
        hv.pack([0.5, 1e-60], 1, eps=0)


@pytest.mark.parametrize(("most", "eps"), [(10**9, 0), (10**16, 1e-12)])
def test_large_counts_need_no_room(most, eps):
    random = np.random.default_rng(0)
    sizes, counts = random.integers(900, 3100, 12).tolist() * 2, random.integers(1, most, 24).tolist()
    result = hv.pack(sizes, 6000, counts=counts, spacing=3, eps=eps)
    check_packing(result, sizes, counts, 6000, spacing=3)
    assert result.gap <= eps and len(result.patterns) < 200
    assert result.bins[-1].tolist() == result.patterns[-1].items.tolist()
    assert result.sums[-1] == sum(sizes[item] for item in result.bins[-1])
    assert json.loads(json.dumps(result.to_dict()))["bins"] is None
    assert pickle.loads(pickle.dumps(result)) == result


def test_the_result_reads_like_lists():
    result = hv.pack({"a": 6, "b": 4, "c": 7}, 10, counts=2)
    assert sorted(items.tolist() for items in result.bins) == [[0, 1], [0, 1], [2], [2]]
    assert result.to_dict()["bins"] == [items.tolist() for items in result.bins[:]] == result.bins
    assert sorted(map(tuple, result.take("abc"))) == [("a", "b"), ("a", "b"), ("c",), ("c",)]
    assert sorted(np.asarray(result.sums)) == [7, 7, 10, 10] != result.sums[:3]
    assert not pickle.loads(pickle.dumps(result)).layout.positions.flags.writeable
    with pytest.raises(IndexError):
        result.bins[4]


def test_many_kinds_come_within_eps():
    sizes = np.random.default_rng(0).gamma(5, 330, 200_000).clip(1, 8192).astype(np.int64)
    result = hv.pack(sizes, 8192, eps=1e-4)
    assert result.value * (1 - 1e-4) <= result.bound == -(-sizes.sum() // 8192)
    assert np.array_equal(np.sort(result.layout.positions), np.arange(len(sizes)))
    assert np.add.reduceat(sizes[result.layout.positions], result.layout.starts[:-1]).max() <= 8192


def test_classes_stand_in_for_many_kinds(monkeypatch):
    monkeypatch.setattr(engine, "EFFORT", 30_000_000)
    monkeypatch.setattr(engine, "CLASSES", 40)
    sizes = np.random.default_rng(0).normal(3600, 900, 30_000).clip(1, 10**4).astype(np.int64)
    result = hv.pack(sizes, 10**4)
    check_packing(result, sizes.tolist(), [1] * len(sizes), 10**4)
    assert result.status == "best_effort" and "classes" in result.stats
    assert result.gap < hv.pack(sizes, 10**4, time_limit=0).gap / 2


@pytest.mark.parametrize(
    ("sizes", "capacity", "keywords", "error", "message"),
    [
        ([3, 11], 10, {}, hv.InfeasibleError, r"sizes\[1\] is 11.*capacity of 10"),
        ([3, -1], 10, {}, hv.InputError, r"sizes\[1\] is -1"),
        ([3, math.nan], 10, {}, hv.InputError, r"sizes\[1\].*finite"),
        ([3], -1, {}, hv.InputError, "capacity must not be negative"),
        ([3], "10", {}, hv.InputError, "capacity must be a number"),
        ([3], 10, {"spacing": -1}, hv.InputError, "spacing must not be negative"),
        ([3], 10, {"max_items": 0}, hv.InputError, "max_items"),
        ([3], 10, {"counts": math.inf}, hv.InputError, r"counts\[0\] is infinite"),
        ([3], 10, {"counts": [1.5]}, hv.InputError, "whole number"),
        ([3], 10, {"counts": [1, 2]}, hv.InputError, "unequal lengths"),
        ([3], 10, {"counts": 2**62}, hv.InputError, "counts must total less than"),
        ([2**126, 1], 2**130, {"counts": 4}, hv.InputError, "128 bits"),
    ],
)
def test_bad_input_is_named(sizes, capacity, keywords, error, message):
    with pytest.raises(error, match=message):
        hv.pack(sizes, capacity, **keywords)


def test_an_item_with_no_copies_may_be_too_large():
    assert hv.pack([3, 11], 10, counts=[2, 0]).bins == [[0, 0]]


# Neither the greedy rules nor the cheap bounds settle these, so the LP runs.
CUTS = [1190, 1735, 2210, 2490, 3120], [5, 7, 6, 4, 5], 6000


@pytest.mark.parametrize("fault", ["noise", "failure"])
def test_no_answer_rests_on_the_lp(monkeypatch, fault):
    solve, random, calls = PatternLP.solve, np.random.default_rng(0), []

    def faulty(lp):
        calls.append(solve(lp))
        lp.prices = lp.prices * random.uniform(0.9, 1.3, len(lp.prices))
        return fault == "noise" and len(calls) % 20 > 0

    monkeypatch.setattr(PatternLP, "solve", faulty)
    monkeypatch.setattr(engine._Schedule, "search_by_sizes", lambda _: None)
    monkeypatch.setattr(engine._Schedule, "bound_by_functions", lambda _: None)
    sizes, counts, capacity = CUTS
    result = hv.pack(sizes, capacity, counts=counts, eps=0)
    check_packing(result, sizes, counts, capacity)
    assert calls and result.value == result.bound == fewest_bins(sizes, counts, capacity)


def test_the_standing_is_true_wherever_the_solve_is_cut_off(monkeypatch):
    monkeypatch.setattr(run, "PROGRESS_INTERVAL", 0)
    sizes, reports = triples(40, 1), []
    hv.pack(sizes, 1000, progress=lambda *standing: reports.append(standing))
    assert len(reports) > 6 and all(bound <= 40 <= value for value, bound, _ in reports)
    for stop in range(1, 7):
        heard = []

        def progress(*standing, heard=heard, stop=stop):
            heard.append(standing)
            if len(heard) == stop:
                raise KeyboardInterrupt

        with pytest.raises(hv.Interrupted) as caught:
            hv.pack(sizes, 1000, progress=progress)
        check_packing(caught.value.result, sizes.tolist(), [1] * 120, 1000)
        assert caught.value.result.bound <= 40


def test_the_same_seed_gives_the_same_bins():
    assert hv.pack(triples(25, 2), 1000, seed=3, threads=1) == hv.pack(triples(25, 2), 1000, seed=3, threads=2)


def test_highs_is_imported_only_when_needed():
    script = "import sys, haversack; haversack.pack([5, 4, 3, 3, 3, 2], 10); sys.exit('highspy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
