"""The bounds and local searches for many parts, each alone against enumeration, and together against plain rules."""

import random

import numpy as np
import pytest

import haversack as hv
from benchmarks import parts as benchmark
from haversack.model.run import Run
from haversack.search.packing import engine
from haversack.search.packing.bounds import lower_bound
from haversack.search.packing.giants import split_giants
from haversack.search.packing.loads import Loads
from haversack.search.packing.rearrange import rearrange
from haversack.search.packing.rebalance import rebalance
from haversack.search.packing.swaps import swap
from tests.oracles import column
from tests.soak.common import numbers
from tests.soak.sums import best_split, check_split, many_parts, skewed

WORK = 10**5
TOOLS = {
    "giants": lambda loads, equal_counts: split_giants(loads, equal_counts, WORK),
    "rearrange": lambda loads, _: rearrange(loads, WORK // 4),
    "rebalance": lambda loads, equal_counts: rebalance(loads, equal_counts, 16, WORK),
    "swap": lambda loads, equal_counts: swap(loads, equal_counts, 20, WORK),
}


def drawn(seed, most):
    """Values, largest first, fewer parts than those, and whether counts must be equal."""
    rng = random.Random(seed)
    parts = rng.randrange(2, 6)
    values = numbers(rng, rng.randrange(parts + 1, most), bits=rng.choice([3, 7, 40, 126]))
    return sorted(skewed(rng, values), reverse=True), parts, rng.random() < 0.7


def least_largest_sum(values, parts, equal_counts):
    best = best_split(values, parts, equal_counts)
    return sum(values) - best if parts == 2 else best


def test_no_bound_passes_the_optimum():
    for seed in range(300):
        values, parts, equal_counts = drawn(seed, 10)
        best, bound = (
            least_largest_sum(values, parts, equal_counts),
            lower_bound(column(values), parts, equal_counts),
        )
        assert bound == best if equal_counts and len(values) <= 2 * parts else bound <= best
        loads = Loads(column(values), parts, 0, Run(eps=0))
        split_giants(loads, equal_counts, 10**7)
        assert loads.bound <= best <= loads.value


def test_one_of_two_giants_needs_two_companions():
    assert lower_bound(column([100, 100, *[10] * 9]), 4, True) == 120


@pytest.mark.parametrize("tool", TOOLS)
def test_a_tool_improves_splits_and_keeps_them_valid(tool):
    improved = 0
    for seed in range(60):
        values, parts, equal_counts = drawn(seed, 90)
        loads = Loads(column(values), parts, 0, Run(eps=0))
        before = loads.value
        TOOLS[tool](loads, equal_counts)
        assert not equal_counts or np.ptp(np.bincount(loads.owners, minlength=parts)) <= 1
        assert loads.bound <= loads.value <= before
        improved += loads.value < before
    assert improved >= 5


def test_calls_against_enumeration():
    for seed in range(200):
        many_parts(random.Random(seed))


def test_a_giant_goes_with_the_smallest():
    result = hv.partition([1000] + [10 + 37 * i % 90 for i in range(95)], 4, equal_counts=True)
    assert (result.value, result.optimal) == (1537, True)


@pytest.mark.parametrize("family", benchmark.SKEWED, ids=lambda family: family.__name__)
@pytest.mark.parametrize(("size", "parts"), [(101, 2), (100, 6), (700, 210)])
def test_equal_counts_are_not_behind_longest_first_with_swaps(monkeypatch, family, size, parts):
    monkeypatch.setattr(engine, "EFFORT", 4 * 10**6)
    monkeypatch.setattr(engine, "PROOF_WORK", 10**6)
    values = family(np.random.default_rng(0), size)
    result = hv.partition(values, parts, equal_counts=True)
    assert np.ptp(list(map(len, result.parts))) <= 1 and result.gap < 1e-2
    assert benchmark.largest_sum(values, result.parts) <= benchmark.baseline(values, parts)


@pytest.mark.parametrize("equal_counts", [False, True])
def test_thousands_of_small_parts(equal_counts):
    values = benchmark.lengths(np.random.default_rng(0), 20_000)
    result = hv.partition(values, 3900, equal_counts=equal_counts, eps=3e-3)
    check_split(result, values.tolist(), 3900, equal_counts)
    assert result.gap <= 3e-3


def test_the_call_ends_when_no_tool_is_affordable(monkeypatch):
    monkeypatch.setattr(engine, "EFFORT", 10**5)
    values = [2**100 + 1, 3**63, 5**43] * 4001
    assert hv.partition(values, 150).status == "best_effort"


def test_very_many_floats_are_split_rounded(monkeypatch):
    monkeypatch.setattr("haversack.reductions.rounded_splits.MOST_WIDE_VALUES", 100)
    values = benchmark.floats(np.random.default_rng(0), 500)
    result = hv.partition(values, 5)
    assert result.status == "within_eps" and result.bound == pytest.approx(values.sum() / 5, rel=1e-12)
    assert result.value == pytest.approx(benchmark.largest_sum(values, result.parts), rel=1e-12)
