"""Each lemma's function against exact dynamic programming, at every capacity."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import haversack as hv
from benchmarks.schemes import near_equal
from haversack.common.relaxation import by_efficiency
from haversack.fptas.knapsack import random_partition as partitioning
from haversack.fptas.knapsack.diversity import diversity, split_three_ways
from haversack.fptas.knapsack.equal_profits import GridChain
from haversack.fptas.knapsack.exchange import add_low_items, cost_of_cap
from haversack.fptas.knapsack.few_profits import add_few_profits
from haversack.fptas.knapsack.greedy import Greedy
from haversack.fptas.knapsack.grids import round_to_grids
from haversack.fptas.knapsack.job import Items, Job
from haversack.fptas.knapsack.merge import merge_all
from haversack.fptas.knapsack.profit_class import ProfitClass
from haversack.fptas.knapsack.scheme import whole_function
from haversack.fptas.knapsack.up_to import up_to
from haversack.model.run import Run
from tests.oracles import profit_table

UNIT = 2**30  # profits are from this to twice this
seeds = pytest.mark.parametrize("seed", range(4))


def make_items(seed, size, kinds=None):
    rng = np.random.default_rng(seed)
    profits = rng.choice(rng.integers(UNIT, 2 * UNIT, kinds or size), size)
    weights = profits * 60 // UNIT + rng.integers(0, [2, 10, 60, 200][seed % 4], size)
    order = by_efficiency(profits, weights)
    return Items(profits[order], weights[order], np.arange(size))


def on_grids(items):
    rounded = round_to_grids(items, UNIT // 50, UNIT // 400)
    rounded = rounded[by_efficiency(rounded.profits, rounded.weights)]
    return type(rounded)(rounded.profits, rounded.weights, np.arange(len(items)), rounded.grids)


def job_for(items, share=0.5):
    return Job(Run(0.1, "fptas"), int(items.weights.sum() * share))


def assert_approximates(function, items, job, budget, most=np.inf):
    exact = profit_table(items.profits, items.weights, job.capacity)
    found = function.at(np.arange(job.capacity + 1))
    assert function.loss <= budget
    assert np.all(found <= exact) and np.all((exact - found)[exact <= most] <= function.loss)
    for step in np.linspace(0, len(function.profits) - 1, 6, dtype=int):
        chosen = function.items_for(int(function.profits[step]), job)
        assert len(set(chosen)) == len(chosen)
        assert (
            items.profits[chosen].sum() >= function.profits[step]
            and items.weights[chosen].sum() <= function.weights[step]
        )


@seeds
def test_greedy(seed):
    items = make_items(seed, 60)
    assert_approximates(Greedy(items, job := job_for(items)), items, job, 2 * UNIT)


@seeds
@pytest.mark.parametrize("budget", [UNIT // 30, 3 * UNIT])
def test_merge(seed, budget):
    items = make_items(seed, 50)
    singles = [Greedy(items[i : i + 1], job := job_for(items)) for i in range(len(items))]
    assert_approximates(merge_all(singles, int(items.profits.sum()), budget, job), items, job, budget)


@given(st.integers(0, 99), st.integers(3, 3000), st.integers(10, 10**5))
def test_grids(seed, parts, fineness):
    items, size, tolerance = make_items(seed, 200), UNIT // parts, UNIT // fineness
    rounded = round_to_grids(items, size, tolerance)
    assert np.all(rounded.profits % rounded.grids == 0)
    assert np.all((items.profits - rounded.profits >= 0) & (items.profits - rounded.profits <= tolerance))
    assert len(set(rounded.grids)) <= 5 * size / tolerance + 2


@seeds
@pytest.mark.parametrize(("size", "kinds"), [(60, 60), (450, 3)], ids=["updates", "smawk"])
def test_equal_profits(seed, size, kinds):
    items = on_grids(make_items(seed, size, kinds))
    job = job_for(items, 0.8)
    assert_approximates(GridChain(items, int(items.profits.sum()), UNIT // 20, job, "test"), items, job, UNIT // 20)
    assert ("smawk" in job.run.stats) == (kinds == 3)


def test_recovery_from_sparse_checkpoints(monkeypatch):
    monkeypatch.setattr("haversack.fptas.knapsack.equal_profits.CHECKPOINT_BYTES", 0)
    items = on_grids(make_items(1, 80))
    function = GridChain(items, int(items.profits.sum()), UNIT, job := job_for(items), "test")
    assert function.stride > 1
    assert_approximates(function, items, job, UNIT)


@seeds
def test_few_profits(seed):
    items = on_grids(make_items(seed, 100, 8))
    job = job_for(items)
    function = add_few_profits(Greedy(items[:1], job), items[1:], int(items.profits.sum()), UNIT // 10, job)
    assert_approximates(function, items, job, UNIT // 10)


@seeds
@pytest.mark.parametrize("count", [5, 40, 120], ids="B={}".format)
def test_up_to_b(seed, count):
    items = on_grids(make_items(seed, 150))
    job = job_for(items, 0.7)
    assert_approximates(up_to(items, count * UNIT, UNIT // 2, job), items, job, UNIT // 2, count * UNIT)


@given(st.lists(st.integers(1, 6), max_size=9), st.integers(0, 4), st.integers(1, 3))
def test_diversity_and_split(profits, removals, variety):
    def exact(prefix):
        return min(len(set(kept)) for kept in combinations(prefix, max(len(prefix) - removals, 0)))

    array = np.array(profits, np.int64)
    assert diversity(array, removals) == exact(profits)
    rare, common, low = split_three_ways(array, removals, variety)
    assert sorted([*rare, *common, *low]) == list(range(len(profits)))
    assert len(rare) <= removals and len(set(array[common])) <= variety
    assert not len(low) or exact(profits[: low[0] + 1]) > variety


@seeds
@pytest.mark.parametrize("cut", [3, 60], ids=["cap-must-grow", "cap-holds"])
def test_exchange_cap(seed, cut):
    items = on_grids(make_items(seed, 120))
    job, most = job_for(items, 0.2), int(items.profits.sum())
    efficient = GridChain(items[:cut], most, UNIT // 10, job, "test")
    assert (cost_of_cap(efficient, items, cut, 2 * UNIT, job.capacity) > 5 * UNIT) == (cut == 3)
    assert_approximates(add_low_items(efficient, items, cut, 2 * UNIT, most, UNIT // 2, job), items, job, UNIT // 2)


@seeds
@pytest.mark.parametrize("leaves", [2, 8])
def test_random_partition(seed, leaves):
    items = on_grids(make_items(seed, 150))
    job = job_for(items)
    function = partitioning.random_partition(items, int(items.profits.sum()), UNIT, job, leaves)
    assert_approximates(function, items, job, UNIT)
    assert function.proven and job.run.stats["random_partition"]["failure_probability"] == 0


def test_hoeffding_reach_holds_for_coin_flips():
    rng = np.random.default_rng(0)
    sizes = rng.integers(1, 100, 400)
    reach = partitioning.hoeffding_reach(float((sizes**2).sum()), 0.01)
    assert np.mean(np.abs(rng.choice([-1, 1], (5000, 400)) @ sizes) > reach) <= 0.01 and reach < sizes.sum() / 4


def test_a_bound_never_rests_on_a_band_that_cut_off_pairs(monkeypatch):
    monkeypatch.setattr(partitioning, "hoeffding_reach", lambda *_: -(2**60))
    monkeypatch.setattr(partitioning, "_cheapest_leaf_count", lambda *_: 2)
    items = make_items(3, 400)
    capacity = int(items.weights.sum()) // 2
    result = hv.knapsack(items.profits, items.weights, capacity, method="fptas", eps=5e-4)
    assert result.stats["random_partition"]["failure_probability"] > 0 and result.gap <= 5e-4
    assert result.value <= profit_table(items.profits, items.weights, capacity)[-1] <= result.bound


@seeds
@pytest.mark.parametrize("budget", [UNIT // 20, UNIT // 2])
def test_profit_class(seed, budget):
    items = make_items(seed, 200)
    job = job_for(items, 0.15)
    assert_approximates(ProfitClass(items, job.capacity).function(budget, job), items, job, budget)


@seeds
def test_many_classes(seed):
    rng = np.random.default_rng(seed)
    weights = (2 ** rng.uniform(0, 9, 150)).astype(np.int64)
    profits = (weights * UNIT * rng.uniform(0.9, 1.1, 150)).astype(np.int64)
    order = by_efficiency(profits, weights)
    items = Items(profits[order], weights[order], np.arange(150))
    assert_approximates(whole_function(items, 20 * UNIT, job := job_for(items, 0.3)), items, job, 20 * UNIT)


def test_every_step_runs_through_the_public_call():
    result = hv.knapsack(*near_equal(2000, 0.25), method="fptas", eps=1e-3)
    steps = "profit_classes grids diversity random_partition rare_profits few_profits up_to_b exchange_cap merge"
    assert (
        all(result.stats[step]["work"] > 0 for step in steps.split()) and not result.stats["exchange_cap"]["void"]
    )
    assert result.method == "fptas" and not {"core", "squeeze", "cardinality"} & set(result.stats)

    rng = np.random.default_rng(0)
    profits = np.append(rng.choice([1009, 1500, 1777], 1500), [1] * 50)
    result = hv.knapsack(profits, profits + rng.integers(0, 50, 1550), 10**6, method="fptas", eps=1e-3)
    assert result.stats["smawk"]["work"] > 0 and result.stats["greedy"]["work"] > 0


def test_the_same_seed_gives_the_same_answer_on_any_thread_count():
    problem = near_equal(1500, 0.4)
    first, second = (hv.knapsack(*problem, method="fptas", eps=5e-4, seed=7, threads=threads) for threads in (1, 4))
    assert first == second
