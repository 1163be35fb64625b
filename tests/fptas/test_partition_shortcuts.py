"""The leaves, dense ranges and merges that spare the tree, each against the exact subset sums."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import haversack as hv
from haversack.fptas.partition import divide_and_conquer, merge
from haversack.fptas.partition.class_sums import DenseSums, lattice_sums, spacing_of
from haversack.fptas.partition.dense import find_run
from haversack.fptas.partition.interval_list import IntervalList
from haversack.fptas.partition.large_seed import LargeSeedRange
from haversack.fptas.partition.lattice import LatticeRange
from haversack.fptas.partition.leaves import CloseValues, SmallItems
from haversack.fptas.partition.sums import Intervals, Switches
from haversack.model import run as run_module
from haversack.model.integers import NO_ITEMS
from haversack.model.run import Run

seeds = pytest.mark.parametrize("seed", range(3))
NOTHING = SmallItems(NO_ITEMS, NO_ITEMS)


def exact_sums(values):
    bits = 1
    for value in values.tolist():
        bits |= bits << value
    packed = np.frombuffer(bits.to_bytes(bits.bit_length() // 8 + 1, "little"), np.uint8)
    return np.flatnonzero(np.unpackbits(packed, bitorder="little"))


def points_of(intervals):
    return np.concatenate([np.arange(low, high + 1) for low, high in zip(*intervals, strict=True)])


def distances(points, members):
    above = np.minimum(np.searchsorted(members, points), len(members) - 1)
    return np.minimum(abs(members[above] - points), abs(members[np.maximum(above - 1, 0)] - points))


def assert_approximates(sums, values, budget, most=np.inf, witnesses=20):
    truth, points = exact_sums(values), points_of(sums.intervals)
    assert sums.error <= budget
    assert not distances(truth[truth <= most], points).any()
    assert distances(points, truth).max() <= sums.error
    rng = np.random.default_rng(0)
    for choices in (points, np.concatenate(sums.intervals)):
        for point in rng.permutation(choices)[:witnesses].tolist():
            chosen = sums.items_for(point, Run())
            assert len(set(chosen)) == len(chosen) and abs(values[chosen].sum() - point) <= sums.error


@given(st.lists(st.integers(0, 12), min_size=1, max_size=8), st.integers(1, 60), st.integers(0, 500))
def test_close_values(offsets, base, most):
    values = np.sort(offsets) + base
    assert_approximates(CloseValues(values, np.arange(len(values)), most), values, 6, most)


@given(st.lists(st.integers(1, 300), max_size=10), st.integers(0, 3), st.integers(0, 30), st.integers(0, 2000))
def test_interval_list(values, small, error, most):
    values = np.array([3] * small + values, np.int64)
    base = SmallItems(values[:small], np.arange(small))
    sums = IntervalList.find(base, values[small:], np.arange(small, len(values)), most, error, np.inf, Run())
    assert_approximates(sums, values, base.error + error, most, witnesses=8)


def test_a_long_list_is_given_up():
    values = 3 ** np.arange(1, 31)
    assert IntervalList.find(NOTHING, values, np.arange(30), 2**60, 0, 10_000, Run()) is None
    assert IntervalList.find(NOTHING, values, np.arange(30), 2**60, 0, np.inf, Run(memory_limit=10**6)) is None


@seeds
@pytest.mark.parametrize(("noise", "strays"), [(0, 0), (2, 0), (2, 3)])
def test_lattice(seed, noise, strays):
    rng = np.random.default_rng(seed)
    values = rng.integers(12, 40, 120) * 211 + rng.integers(0, noise + 1, 120)
    values[:strays] += rng.integers(10, 60, strays)
    values.sort()
    spacing = spacing_of(values, 60, np.inf, Run())
    assert round(spacing) == 211
    sums = lattice_sums(values, np.arange(120), spacing, values.sum(), 60, 10**9, Run(), Switches())
    assert_approximates(sums, values, 60)


@seeds
def test_a_lattice_range_keeps_its_error_under_heavy_noise(seed):
    rng = np.random.default_rng(seed)
    indices = np.sort(rng.integers(5, 20, 50))
    values = indices * 997 + indices * rng.choice([-1, 1], 50)
    lattice = LatticeRange(values, indices, find_run(indices, 0, 10**9, Run()))
    assert lattice.error < 997 // 2
    assert_approximates(
        DenseSums(lattice, np.arange(50), values.sum(), 0, Run(), Switches()), values, lattice.error
    )


def test_a_lattice_from_near_zero_gets_a_seed_that_spans_its_largest_item():
    lattice, near = LatticeRange.find(np.arange(7, 4098) * 10**6, 1e6, 160_000, 10**9, Run())
    assert near.all() and lattice.start < lattice.total // 100


def test_a_large_seed_certifies_a_narrow_range():
    values = np.sort(np.random.default_rng(0).choice(500, 400, replace=False)) + 4000
    dense = LargeSeedRange.find(values, 200, Run(), Switches())
    assert dense.start < values.sum() // 4
    assert_approximates(DenseSums(dense, np.arange(400), values.sum(), 200, Run(), Switches()), values, 200)


def test_no_seed_certifies_clusters():
    assert LargeSeedRange.find(np.arange(400) // 100 + 4000, 200, Run(), Switches()) is None


@st.composite
def interval_sets(draw):
    lengths = draw(st.lists(st.integers(0, 6) | st.integers(0, 150), min_size=1, max_size=10))
    gaps = draw(st.lists(st.integers(2, 40), min_size=len(lengths), max_size=len(lengths)))
    highs = np.cumsum(np.add(lengths, [0, *gaps[1:]]))
    return Intervals(highs - lengths, highs)


@given(interval_sets(), interval_sets(), st.integers(0, 8), st.integers(0, 1000))
def test_a_merge_around_a_covered_middle(left, right, budget, most):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(merge, "FEW_PAIRS", 0)
        result, added = merge.add_around_middle(left, right, most, budget, 0, Run())
    truth, points = np.unique(np.add.outer(points_of(left), points_of(right))), points_of(result)
    assert not distances(truth[truth <= most], points).any()
    assert distances(points, truth).max() <= added <= budget


@pytest.mark.parametrize(
    ("values", "stage"),
    [
        (2**36 + np.random.default_rng(0).integers(0, 2**28, 2**16 // 10 | 1), "close_values"),
        (2**36 + np.arange(4097) * 2**20, "close_values"),
        (np.random.default_rng(0).integers(100, 200, 401) * 2**29 + np.arange(401) * 2**12, "dense_range"),
        (np.random.default_rng(0).integers(1, 2**36, 21), "interval_list"),
    ],
)
def test_hard_values_take_linear_work(monkeypatch, values, stage):
    monkeypatch.setattr(divide_and_conquer, "PLAIN_WORK", 0)
    split = hv.partition(values, method="fptas", eps=2**-18)
    assert split.gap <= 2**-18
    for stats in (split.stats, hv.subset_sums(values, eps=2**-18).stats):
        assert stage in stats and sum(each["work"] for each in stats.values()) < 64 << 18


def test_nested_stages_share_the_time(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(run_module, "perf_counter", lambda: now[0])
    run = Run()
    with run.outer_stage("outer"):
        now[0] += 1
        with run.stage("inner"):
            now[0] += 2
    assert {name: entry["seconds"] for name, entry in run.stats.items()} == {"outer": 1, "inner": 2}
