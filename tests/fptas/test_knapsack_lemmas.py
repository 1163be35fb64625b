"""Each lemma's function against exact dynamic programming, at every capacity."""

from itertools import combinations
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import haversack as hv
from benchmarks.schemes import near_equal
from haversack.common.relaxation import by_efficiency
from haversack.fptas.knapsack import costs, extend, merge
from haversack.fptas.knapsack import random_partition as partitioning
from haversack.fptas.knapsack.classes import whole_function
from haversack.fptas.knapsack.diversity import diversity, split_three_ways
from haversack.fptas.knapsack.equal_profits import GridChain
from haversack.fptas.knapsack.exchange import CapCheck
from haversack.fptas.knapsack.few_profits import one_chain
from haversack.fptas.knapsack.fixing import fix_items
from haversack.fptas.knapsack.greedy import Greedy
from haversack.fptas.knapsack.grids import round_to_grids
from haversack.fptas.knapsack.job import Items, Job
from haversack.fptas.knapsack.merge import Merge, merge_all
from haversack.fptas.knapsack.part import Part
from haversack.fptas.knapsack.profit_class import ProfitClass
from haversack.fptas.knapsack.shares import shares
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


def part_of(items):
    return Part(items, int(items.profits.sum()), len(items))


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
def test_equal_profits(monkeypatch, seed, size, kinds):
    monkeypatch.setattr("haversack.fptas.knapsack.equal_profits.SMAWK_COST", 8)
    items = on_grids(make_items(seed, size, kinds))
    job = job_for(items, 0.8)
    assert_approximates(GridChain(items, int(items.profits.sum()), UNIT // 20, job, "test"), items, job, UNIT // 20)
    assert ("smawk" in job.run.stats) == (kinds == 3)


def test_recovery_from_sparse_checkpoints(monkeypatch):
    monkeypatch.setattr("haversack.fptas.knapsack.job.CHECKPOINT_BYTES", 0)
    items = on_grids(make_items(1, 80))
    function = GridChain(items, int(items.profits.sum()), UNIT, job := job_for(items), "test")
    assert function.stride > 1
    assert_approximates(function, items, job, UNIT)


@seeds
@pytest.mark.parametrize("fitting", [3, 200], ids=["one-grid", "many-grids"])
def test_few_profits(seed, fitting):
    items = make_items(seed, 400, 8 * fitting)
    job = job_for(items, fitting / 400)
    whole = ProfitClass(items, job.capacity)
    function = one_chain(
        Part(items[1:], whole.most, whole.longest), UNIT // 10, job, "test", Greedy(items[:1], job)
    )
    assert_approximates(function, items, job, UNIT // 10)
    assert (len(function.groups) == 1) == (fitting == 3)


@seeds
@pytest.mark.parametrize(("count", "parts"), [(5, None), (40, 2), (40, 8), (120, 4)])
def test_up_to_b(seed, count, parts):
    items = make_items(seed, 150)
    job = job_for(items, 0.7)
    function = up_to(part_of(items).up_to(count * UNIT), 2 * UNIT, job, parts)
    assert_approximates(function, items, job, 2 * UNIT, count * UNIT)
    assert ("merge" in job.run.stats) == bool(parts)


@seeds
@pytest.mark.parametrize("separate", [False, True])
def test_extending_by_a_chain_or_a_merge(monkeypatch, seed, separate):
    monkeypatch.setattr(extend, "SEPARATE_SHARE", 99 * separate)
    monkeypatch.setattr(costs, "UPDATES_PER_WORK", 0.1)
    items = make_items(seed, 120)
    job, part = job_for(items), Part(items[80:], int(items.profits.sum()), 120)
    start = one_chain(part_of(items[:80]), UNIT // 4, job, "test")
    function = extend.extended(
        start, part, part.shape, lambda budget: one_chain(part, budget, job, "test"), UNIT // 4, job, "test"
    )
    assert_approximates(function, items, job, start.loss + UNIT // 4)
    assert isinstance(function, merge.Merged) == separate


@seeds
def test_sparse_functions_merge_by_their_steps(monkeypatch, seed):
    monkeypatch.setattr(merge, "MOST_LISTED_PAIRS", 0)
    items = make_items(seed, 16)
    job, step = job_for(items, 0.7), UNIT // 2000
    halves = [one_chain(part_of(half), step, job, "test") for half in (items[:8], items[8:])]
    planned, before = Merge(*halves, int(items.profits.sum()), step, job), job.run.work
    function = planned.done()
    assert job.run.work - before < planned.dense_work // 10
    assert_approximates(function, items, job, 4 * step)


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
@pytest.mark.parametrize("cut", [3, 60], ids=["void", "holds"])
def test_the_exchange_cap_loses_no_more_than_its_excess(seed, cut):
    items = make_items(seed, 120)
    job = job_for(items, 0.2)
    efficient = one_chain(part_of(items[:cut]), UNIT // 10, job, "test")
    longest = ProfitClass(items, job.capacity).longest
    cap, excess = CapCheck(efficient, items, cut, longest, UNIT // 20, job).least_cap(UNIT // 2)
    assert excess <= UNIT // 2 and (cap > 15 * UNIT) == (cut == 3)

    high, low = (profit_table(each.profits, each.weights, job.capacity) for each in (items[:cut], items[cut:]))
    found = efficient.at(np.arange(job.capacity + 1))
    for weight in np.flatnonzero(low > cap):
        assert np.all(low[weight] + high[: len(high) - weight] <= found[weight:] + excess)


@given(
    st.lists(st.tuples(st.integers(1, 30), st.integers(1, 30)), min_size=1, max_size=9),
    st.integers(0, 99),
    st.integers(0, 9),
)
def test_fixing_keeps_every_better_selection(pairs, percent, short):
    profits, weights = np.array(pairs).T.copy()
    order = by_efficiency(profits, weights)
    items, capacity = (
        Items(profits[order], weights[order], np.arange(len(pairs))),
        int(weights.sum()) * percent // 100,
    )
    known = int(profit_table(profits, weights, capacity)[-1]) - short
    with patch("haversack.fptas.knapsack.fixing.MOST_FREE", 1):
        taken, free = (set(each.positions) for each in fix_items(items, capacity, known))
    for size in range(len(items) + 1):
        for chosen in map(list, combinations(range(len(items)), size)):
            if items.weights[chosen].sum() <= capacity and items.profits[chosen].sum() > known:
                assert taken <= set(chosen) <= taken | free


def test_uncorrelated_items_have_no_cliff_where_greedy_ends():
    profits, weights = np.random.default_rng(0).integers(1, 10**6, (2, 10_000))
    problem = profits, weights, int(weights.sum()) // 2
    results = [hv.knapsack(*problem, method="fptas", eps=eps) for eps in (3e-4, 1e-4)]
    coarse, fine = (sum(stage["work"] for stage in result.stats.values()) for result in results)
    assert fine <= 3**2.2 * coarse
    assert results[1].gap <= 1e-4 and results[1].value <= hv.knapsack(*problem, eps=0).value <= results[1].bound


def test_shares_minimise_the_work():
    steps = [lambda budget: 5e6 / budget, lambda budget: 1e9 / budget**2, lambda budget: 1e4 / budget]
    found = np.array(shares(steps, 999)) * 1000
    trials = np.random.default_rng(0).dirichlet([1, 1, 1], 2000) * 1000
    works = [sum(step(budget) for step, budget in zip(steps, each, strict=True)) for each in (found, *trials)]
    assert found.sum() == pytest.approx(1000) and works[0] <= 1.001 * min(works)


@seeds
@pytest.mark.parametrize("depth", [1, 3, 6])
def test_random_partition(seed, depth):
    items = make_items(seed, 150)
    job = job_for(items)
    assert_approximates(partitioning.random_partition(part_of(items), UNIT, job, "test", depth), items, job, UNIT)
    assert "merge" in job.run.stats and job.run.stats["random_partition"]["failure_probability"] == 0


@seeds
@pytest.mark.parametrize("stage", ["seems_within", "within"])
def test_a_merge_that_costs_too_much_gives_way_to_the_chain(monkeypatch, seed, stage):
    monkeypatch.setattr(partitioning, "_deepest", lambda *_: 3)
    monkeypatch.setattr(Merge, "seems_within", lambda *_: True)
    monkeypatch.setattr(Merge, stage, lambda *_: None)
    items = make_items(seed, 150)
    function = partitioning.random_partition(part_of(items), UNIT, job := job_for(items), "test")
    assert isinstance(function, GridChain) and function.start is not None
    assert_approximates(function, items, job, UNIT)


def test_hoeffding_reach_holds_for_coin_flips():
    rng = np.random.default_rng(0)
    sizes = rng.integers(1, 100, 400)
    reach = costs.hoeffding_reach(float((sizes**2).sum()), 0.01)
    assert np.mean(np.abs(rng.choice([-1, 1], (5000, 400)) @ sizes) > reach) <= 0.01 and reach < sizes.sum() / 4


def test_a_bound_never_rests_on_a_band_that_cut_off_pairs(monkeypatch):
    monkeypatch.setattr(costs, "hoeffding_reach", lambda *_: -(2**60))
    monkeypatch.setattr(partitioning, "_deepest", lambda *_: 1)
    monkeypatch.setattr(Merge, "seems_within", lambda *_: True)
    monkeypatch.setattr(merge, "SPARSE_PAIRS_PER_WORK", 1e-3)
    weights = np.random.default_rng(3).integers(100, 200, 300)
    profits, capacity = (weights + 500) * 10**6 + np.arange(300) * 997, int(np.sort(weights)[:100].sum()) + 70
    result = hv.knapsack(profits, weights, capacity, method="fptas", eps=5e-4)
    assert result.stats["random_partition"]["failure_probability"] > 0
    assert result.stats["audit"]["work"] > 0 and result.gap <= 5e-4
    assert result.value <= profit_table(profits, weights, capacity)[-1] <= result.bound


@seeds
def test_an_audit_covers_what_a_band_missed(monkeypatch, seed):
    monkeypatch.setattr(merge, "MOST_LISTED_PAIRS", 0)
    monkeypatch.setattr(merge, "SPARSE_PAIRS_PER_WORK", 1e-3)
    items = make_items(seed, 120)
    job = job_for(items)
    halves = [one_chain(part_of(half), UNIT // 20, job, "test") for half in (items[:60], items[60:])]
    function = Merge(*halves, int(items.profits.sum()), UNIT // 50, job, reach=0).done()
    missed = profit_table(items.profits, items.weights, job.capacity) - function.at(np.arange(job.capacity + 1))
    assert function.loss < missed.max() <= function.loss + sum(audit() for audit in job.audits)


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
