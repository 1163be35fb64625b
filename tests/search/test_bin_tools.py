"""Each tool of the bin-packing engine alone, against enumeration."""

import random

import numpy as np
import pytest

import haversack as hv
from haversack.model.run import Run
from haversack.search.bins.bounds import function_bound, plain_bound
from haversack.search.bins.coarse import classed
from haversack.search.bins.exchange import MOST_ITEMS, tightened
from haversack.search.bins.generation import Relaxation
from haversack.search.bins.greedy import first_fit
from haversack.search.bins.market import Market
from haversack.search.bins.order import order_of
from haversack.search.bins.placement import placed
from haversack.search.bins.priced_tree import PricedTree
from haversack.search.bins.refit import refitted
from haversack.search.bins.standing import Best
from tests.soak.bins import check_plan, one_packing_tool, optimum_of


def order(sizes, counts, capacity, *slots):
    return order_of(np.array(sizes), np.array(counts), capacity, *slots)


def test_tools_agree_with_enumeration(instruction_set):
    for seed in range(1000, 1015):
        one_packing_tool(random.Random(seed))


@pytest.mark.parametrize(
    ("sizes", "counts", "optimum"), [([60, 45], [10, 10], 15), ([35, 34], [11, 10], 11), ([27, 25], [30, 3], 11)]
)
def test_cheap_bounds_see_more_than_the_total(sizes, counts, optimum):
    posed = order(sizes, counts, 101)
    assert plain_bound(posed) < function_bound(posed) == optimum == optimum_of(posed)


def test_the_tree_keeps_large_counts_outside():
    posed, run = order([47, 36, 29, 22, 13], [10**9 + 1, 10**9 + 7, 3 * 10**8, 10**9, 5], 100), Run(eps=0)
    plan = first_fit(posed)
    relaxation = Relaxation(Market(posed, run), plan, strict=True)
    best = Best(plan, max(relaxation.rounds()), run)
    assert not best.settled
    PricedTree(relaxation, np.random.default_rng(0)).settle_near(
        best, relaxation.lp.patterns, relaxation.lp.amounts
    )
    check_plan(best.plan, posed)
    assert best.value == best.bound


def test_the_local_search_opens_only_part_of_a_large_plan():
    posed = order([51, 27, 26, 23], [6 * MOST_ITEMS] * 3 + [12 * MOST_ITEMS], 100)
    plan = first_fit(posed)
    better = tightened(posed, plan, plan.bins - 20, 10**7, np.random.default_rng(0), Run())
    check_plan(better, posed)
    assert better.bins <= plan.bins - 20


def test_work_that_is_spent_ends_the_block_that_allowed_it():
    run, reached = Run(), []
    with run.allowing(25):
        with run.allowing(5):
            for _ in range(9):
                with run.stage("inner") as stage:
                    stage.work = 10
        reached.append(run.work)
        with run.allowing(1000):
            for _ in range(9):
                with run.stage("outer") as stage:
                    stage.work = 10
        reached.append(run.work)
    assert (reached, run.work, run.allowed(10**9)) == ([10], 30, 10**9)


@pytest.mark.parametrize("equal_counts", [False, True])
def test_bin_packing_finds_a_planted_split(equal_counts):
    pairs = np.random.default_rng(0).integers(250, 375, (40, 2))
    values = np.column_stack([pairs, 1000 - pairs.sum(axis=1)]).ravel()
    result = hv.partition(values, 40, equal_counts=equal_counts)
    assert (result.value, result.optimal, result.method) == (1000, True, "bins")


def test_refitting_keeps_the_bins_and_gathers_their_room():
    sizes = np.arange(600, 100, -1)
    posed = order(sizes, (10**9 * np.exp(-(((sizes - 360) / 100) ** 2))).astype(np.int64), 1000)
    plan = start = placed(first_fit(classed(posed, 50)[0]), np.arange(len(sizes)), posed.counts)
    random = np.random.default_rng(0)
    for _ in range(10):
        plan = refitted(posed, plan, random, Run())
    check_plan(plan, posed)
    before, after = (each.times[each.totals(posed.sizes) < 1000].sum() for each in (start, plan))
    assert plan.bins == start.bins and after < before / 2


def test_thousands_of_sizes_with_three_in_a_bin_come_within_eps():
    sizes = np.random.default_rng(0).normal(1200, 250, 50_000).clip(1, 4096).astype(np.int64)
    packing = hv.pack(sizes, 4096, eps=3e-4)
    assert packing.gap <= 3e-4 and "refit" in packing.stats
    assert max(packing.sums) <= 4096 and sorted(np.concatenate(list(packing.bins))) == list(range(len(sizes)))
