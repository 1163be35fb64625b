import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import haversack as hv
from haversack.fptas.partition.residues import Residues
from haversack.search.packing.bounds import lower_bound
from haversack.search.sums import engine
from haversack.search.sums.clusters import search_clusters
from haversack.search.sums.differencing import by_differencing
from tests.oracles import all_sums, column, karmarkar_karp, selections
from tests.soak.sums import largest_sum
from tests.strategies import assert_true_standing, incumbent, positive

ascending = st.integers(2, 11).flatmap(positive).map(sorted)


@given(ascending, st.data())
def test_cluster_bounds(values, data):
    target = data.draw(st.integers(1, sum(values) - 1))
    edges = sorted({0, len(values), *data.draw(st.lists(st.integers(1, len(values)), max_size=3))})
    array, clusters = column(values), list(map(slice, edges, edges[1:]))
    best = incumbent(array)
    assert search_clusters(array, np.arange(len(values)), clusters, target, 10**6, 4, best)
    assert_true_standing(best, array, array, target, largest_sum(values, target))


@given(ascending, st.integers(2, 50), st.data())
def test_residue_bound(values, divisor, data):
    residues, target = Residues(column(values), divisor, 1000), data.draw(st.integers(0, sum(values)))
    assert set(residues.residues.tolist()) == {total % divisor for total in all_sums(values)}
    assert largest_sum(values, target) <= residues.at_most(target) <= target
    chosen = residues.items_for(residues.at_most(target)).tolist()
    assert (sum(values[i] for i in set(chosen)) - residues.at_most(target)) % divisor == 0


@given(ascending, st.integers(2, 5), st.data())
def test_differencing_stays_under_any_target(values, keep, data):
    target = data.draw(st.integers(0, sum(values)))
    chosen = by_differencing(column(values), target, keep, target, incumbent(column(values)).run)
    assert chosen is None or sum(values[i] for i in chosen) <= target


@given(ascending.map(lambda values: values[:6]), st.integers(2, 4), st.booleans())
def test_multiway_bound(values, parts, equal_counts):
    every = (owners for _, _, owners in selections(values, values, [parts - 1] * len(values)))
    allowed = (each for each in every if not equal_counts or np.ptp(np.bincount(each, minlength=parts)) <= 1)
    best = min(
        max(sum(v for v, o in zip(values, each, strict=True) if o == part) for part in range(parts))
        for each in allowed
    )
    assert lower_bound(column(values[::-1]), parts, equal_counts) <= best


@pytest.mark.parametrize("size", [25, 60, 150, 9000])
def test_never_worse_than_karmarkar_karp(size):
    rng = np.random.default_rng(size)
    values = [int(high) << 50 | int(low) for high, low in rng.integers(1, 2**50, (size, 2))]
    assert hv.partition(values).difference <= karmarkar_karp(values)


def test_only_a_cardinality_bound_proves_nearly_equal_values():
    values = 10**12 + np.random.default_rng(0).integers(0, 10**6, 101)
    result = hv.partition(values, eps=0)
    assert (result.value, result.optimal, result.method) == (np.sort(values)[-50:].sum(), True, "clusters")


@pytest.mark.parametrize("tool", ["exactly", "dense", "by_residue", "general"])
def test_each_tool_settles_multiples_with_an_odd_one(tool):
    values = np.append(np.random.default_rng(1).integers(100, 900, 80) * 12, 7)
    target, best = int(values.sum()) // 36 * 12 + 10, incumbent(values)
    search = engine.SumSearch(values, target, best)
    search.prepare()
    best._best = (0, best.items[:0])  # forget the greedy answer
    getattr(search, tool)(10**6)
    assert best.settled
    assert_true_standing(best, values, values, target, target - 3)


@pytest.mark.parametrize("call", [hv.partition, hv.subset_sum])
def test_the_schemes_take_over(monkeypatch, call):
    monkeypatch.setattr(engine.SumSearch, "open", lambda *_: None)
    monkeypatch.setattr(engine.SumSearch, "general", lambda *_: None)
    monkeypatch.setattr(
        engine.SumSearch, "round", lambda search, budget: setattr(search.run, "work", search.run.work + budget)
    )
    values = np.random.default_rng(0).integers(10**5, 2 * 10**5, 31)
    target = int(values.sum()) // 2
    result = call(values, *[target] * (call is hv.subset_sum), eps=1e-3)
    assert result.gap <= 1e-3 and {"reduction", "grids"} & set(result.stats)
    assert result.value <= largest_sum(values.tolist(), target) <= result.bound
