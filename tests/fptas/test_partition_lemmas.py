"""Each lemma's set against the exact subset sums."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import haversack as hv
from haversack.fptas.partition import fft, merge
from haversack.fptas.partition.class_sums import DenseSums, class_sums
from haversack.fptas.partition.dense import DenseRange
from haversack.fptas.partition.divide_and_conquer import sorted_sums
from haversack.fptas.partition.layout import Layout
from haversack.fptas.partition.leaves import Listed, Rounded, SmallItems
from haversack.fptas.partition.reduction import Reduction
from haversack.fptas.partition.residues import almost_divisor
from haversack.fptas.partition.sums import Switches
from haversack.model.run import Run
from tests.oracles import all_sums

seeds = pytest.mark.parametrize("seed", range(4))


def exact_sums(values):
    reached = np.zeros(values.sum() + 1, bool)
    reached[0] = True
    for value in values:
        reached[value:] |= reached[:-value].copy()
    return np.flatnonzero(reached)


def octave(seed, size, width=10_000):
    return np.sort(np.random.default_rng(seed).choice(width, size, replace=False)) + 10_000


def assert_approximates(sums, values, budget, most=np.inf):
    truth, (lows, highs) = exact_sums(values), sums.intervals
    needed = truth[truth <= most]
    assert sums.error <= budget
    assert np.all(needed <= highs[np.searchsorted(lows, needed, "right") - 1])
    points = np.concatenate([lows, highs, (lows + highs) // 2])
    for point in [0, sums.top, *np.random.default_rng(0).choice(points, 25).tolist()]:
        chosen = sums.items_for(point, Run())
        assert len(set(chosen)) == len(chosen) and abs(values[chosen].sum() - point) <= sums.error


@given(st.lists(st.integers(1, 40) | st.integers(1, 5000), min_size=1, max_size=14), st.sampled_from([0, 5, 300]))
def test_reduction(values, budget):
    reduction = Reduction(np.array(values), budget)
    assert reduction.loss <= budget
    for members, nodes in reduction.classes:
        assert np.all(np.diff(members) > 0) and members[-1] < 2 * members[0]
        for member, node in zip(members, nodes, strict=True):
            assert 0 <= sum(values[i] for i in reduction.items(np.array([node]))) - member <= reduction.loss
    every = np.concatenate([each.values for each in reduction.classes])
    assert np.unique(every, return_counts=True)[1].max() <= 2
    assert sorted(reduction.items(np.concatenate([each.nodes for each in reduction.classes]))) == list(
        range(len(values))
    )
    assert reduction.loss or all_sums(every.tolist()) == all_sums(values)


@seeds
def test_leaves(seed):
    values, positions = octave(seed, 12), np.arange(12)
    assert_approximates(SmallItems(values, positions), values, 10_000)
    assert_approximates(Listed(values, positions, 10**6, Run()), values, 0)
    assert_approximates(Rounded(values, positions, 50_000, 37, Run()), values, 5 * 37, 50_000)


@pytest.mark.parametrize(
    "shapes", [((1, 900), (1, 70)), ((1, 700), (1, 800)), ((9, 40), (4, 55)), ((60, 3), (45, 5))]
)
@pytest.mark.parametrize("density", [0.01, 0.5, 0.998])
@pytest.mark.parametrize("most_products", [0, 1000])
def test_fft_in_blocks(monkeypatch, shapes, density, most_products):
    monkeypatch.setattr(fft, "MOST_PRODUCTS", most_products)
    monkeypatch.setattr(fft, "TRANSFORM_CELLS", 128)
    first, second = (np.random.default_rng(shape).random(shape) < density for shape in shapes)
    expected = np.zeros(np.add(*shapes) - 1, bool)
    for row, column in np.argwhere(first):
        expected[row : row + shapes[1][0], column : column + shapes[1][1]] |= second
    assert np.array_equal(fft.sumset(first, second, Run())[0], expected)


@seeds
@pytest.mark.parametrize(
    ("stage", "width", "costs"),
    [
        ("listed_sums", 10_000, {"PAIR_WORK": 0}),
        ("shifted_ors", 10_000, {"PAIR_WORK": 10**6, "CELL_WORK": 10**6}),
        ("fft_1d", 10_000, {"PAIR_WORK": 10**6, "CELL_WORK": 0}),
        ("fft_2d", 600, {"PAIR_WORK": 10**6, "CELL_WORK": 0}),
    ],
)
def test_each_way_to_merge(monkeypatch, seed, stage, width, costs):
    for name, cost in costs.items():
        monkeypatch.setattr(merge, name, cost)
    values, run = octave(seed, 18, width), Run()
    halves = [Listed(values[half], np.arange(18)[half], 10**6, Run()) for half in (slice(9), slice(9, 18))]
    period = int(values.mean()) if stage == "fft_2d" else 0
    assert_approximates(merge.Merged(*halves, 10**6, 10, run, period), values, 10)
    assert stage in run.stats and set(run.stats) <= {stage, "listed_sums", "layout"}


def test_the_clustered_layout_skips_the_gaps():
    sums = Listed(octave(0, 10, 50), np.arange(10), 10**6, Run()).intervals
    assert 20 * Layout(sums, sums, 2, 10_025).cell_count < Layout(sums, sums, 2, 0).cell_count


@seeds
def test_merge_with_relative_error(seed):
    values = octave(seed, 20)
    halves = [Listed(values[half], np.arange(20)[half], 10**6, Run()) for half in (slice(10), slice(10, 20))]
    merged = merge.Merged(*halves, 10**6, 1, Run(), relative=Fraction(1, 2000))
    assert_approximates(merged, values, values.sum() // 2000)
    for point in merged.intervals.highs[:: len(merged.intervals.highs) // 40].tolist():
        assert abs(values[merged.items_for(point, Run())].sum() - point) <= max(point // 2000, 1)


@seeds
@pytest.mark.parametrize("depth", [0, 1, 3, 5])
@pytest.mark.parametrize(("most", "width"), [(60_000, 10_000), (10**6, 10_000), (10**6, 200)])
def test_sorted_divide_and_conquer(seed, depth, most, width):
    values = octave(seed, 48, width)
    assert_approximates(sorted_sums(values, np.arange(48), most, 150, Run(), Switches(), depth), values, 150, most)


@seeds
@pytest.mark.parametrize("divisor", [1, 30])
def test_exact_dense_range(seed, divisor):
    rng = np.random.default_rng(seed)
    values = np.sort(
        np.append(rng.choice(300, 90, replace=False) + 300, [0, 0]) * divisor + np.append([0] * 90, [7, 11])
    )
    assert almost_divisor(values) == divisor
    dense, truth = DenseRange.find(values, 0, 10**9, Run()), exact_sums(values)
    assert dense.start < values.sum() // 4
    for limit in rng.integers(dense.start + divisor, dense.total - dense.start, 60).tolist():
        assert dense.at_most(limit) == truth[truth <= limit][-1]
        chosen = dense.items_for(dense.at_most(limit), Run())
        assert len(set(chosen)) == len(chosen) and values[chosen].sum() == dense.at_most(limit)


def test_no_dense_range_is_claimed_for_clusters():
    assert DenseRange.find(octave(0, 60, 100), 5, 10**9, Run()) is None


@seeds
@pytest.mark.parametrize(("divisor", "budget"), [(1, 40), (100, 20)])
def test_both_algorithms(seed, divisor, budget):
    values = np.unique(np.append(octave(seed, 150) // divisor * divisor, 15_013))
    for dense_range in (True, False):
        sums = class_sums(values, np.arange(len(values)), 10**9, budget, Run(), Switches(dense_range=dense_range))
        assert isinstance(sums, DenseSums) == dense_range
        assert_approximates(sums, values, budget)


@pytest.mark.parametrize(
    ("size", "low", "high", "eps", "steps"),
    [
        (1000, 1, 2**45, 1e-5, "reduction almost_divisors dense_range dense_witness bitset"),
        (128, 1, 2**45, 2**-18, "fft_1d"),
        (301, 2**45, 2**45 + 2**36, 1e-6, "fft_2d"),
    ],
)
def test_every_step_runs_through_the_public_call(size, low, high, eps, steps):
    result = hv.partition(np.random.default_rng(18).integers(low, high, size), method="fptas", eps=eps)
    assert all(result.stats[step]["work"] > 0 for step in steps.split())
    assert result.gap <= eps and result.method == "fptas" and "differencing" not in result.stats


def test_an_almost_divisor_lowers_the_public_bound():
    values = np.append(np.random.default_rng(0).choice(500, 200, replace=False) * 1000 + 524_000, 600_001)
    result = hv.partition(values, method="fptas", eps=1e-7)
    assert result.bound % 1000 <= 20 and "dense_witness" in result.stats
