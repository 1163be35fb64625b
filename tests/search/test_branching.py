"""The LP, the bound from prices, the flips and the tree, each against enumeration or HiGHS."""

import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

import haversack as hv
from benchmarks import families
from haversack.model.incumbent import OffsetIncumbent
from haversack.model.run import Run
from haversack.search.knapsack import flips
from haversack.search.knapsack.bounds import PricedBound
from haversack.search.knapsack.lattice import Lattice
from haversack.search.knapsack.lp import LinearProgram
from haversack.search.knapsack.problem import Groups, Limit, Problem
from tests.oracles import column, selections


def random_problem(rng, size, top, most_copies):
    """Numbers of any sign, with groups and crossing limits that one random selection keeps."""
    profits, weights = ([rng.randint(-top // 4, top) for _ in range(size)] for _ in range(2))
    if rng.random() < 0.4:
        profits = [weight + top // 10 for weight in weights]
    counts = np.array([rng.randint(1, most_copies) for _ in range(size)])
    kept = np.array([rng.randint(0, count) for count in counts])
    starts = np.array([*sorted(rng.sample(range(size), rng.randint(0, size // 2))), size])
    groups = Groups(starts, np.add.reduceat(kept, starts[:-1])) if len(starts) > 1 else None
    limits = []
    for _ in range(rng.randrange(4)):
        tallies = np.array([rng.choice([0, 1, 1, 2, -1]) for _ in range(size)])
        total = int(tallies @ kept)
        limits.append(Limit(tallies.astype(float), total - rng.choice([0, 1, 9]), total + rng.choice([0, 1, 9]), 2))
    capacity = sum(w * x for w, x in zip(weights, kept.tolist(), strict=True)) + rng.randrange(top // 4 + 1)
    return Problem(column(profits), column(weights), capacity, counts, groups, tuple(limits)), kept


def small_problem(seed):
    """A problem, a feasible selection, and every feasible selection with its profit."""
    rng = random.Random(seed)
    problem, kept = random_problem(rng, rng.randint(1, 6), rng.choice([8, 1000, 2**55, 2**100]), 2)

    def keeps(copies):
        groups = problem.groups or Groups([0], [])
        sizes = [sum(copies[start:stop]) for start, stop in zip(groups.starts, groups.starts[1:], strict=False)]
        return sizes == list(groups.sizes) and all(
            each.low <= each.tallies @ copies <= each.high for each in problem.limits
        )

    every = selections(problem.profits.tolist(), problem.weights.tolist(), problem.counts.tolist())
    return problem, kept, [(p, np.array(x)) for p, w, x in every if w <= problem.capacity and keeps(x)]


@pytest.mark.parametrize("seed", range(150))
def test_the_lp_bound_is_that_of_highs(instruction_set, seed):
    rng = random.Random(seed)
    problem, _ = random_problem(rng, rng.choice([3, 20, 300]), rng.choice([8, 1000]), rng.choice([1, 5]))
    lp = LinearProgram(problem, Run(0))
    # One limit at a time, so that each solve starts from the last basis.
    vertex = None
    for known in range(len(problem.limits) + 1):
        vertex = lp.solve(problem.limits[:known], vertex)
    rows = [(problem.weights, problem.capacity)]
    rows += [row for each in problem.limits for row in ((each.tallies, each.high), (-each.tallies, -each.low))]
    equalities = {}
    if problem.groups is not None:
        owners = np.searchsorted(problem.groups.starts, np.arange(len(problem)), "right") - 1
        equalities = {"A_eq": owners == np.arange(len(problem.groups.sizes))[:, None], "b_eq": problem.groups.sizes}
    peer = linprog(
        -problem.profits, *zip(*rows, strict=True), **equalities, bounds=[(0, each) for each in problem.counts]
    )
    assert PricedBound(lp, vertex.limits, vertex.prices).ceiling == pytest.approx(-peer.fun, abs=1e-3)
    assert lp.values @ vertex.shares == pytest.approx(-peer.fun, abs=1e-3)


def test_limits_that_cannot_be_kept_get_a_bound_below_every_profit():
    problem = Problem(np.array([5, 6, 7]), np.array([4, 5, 6]), 8)
    lp, limits = LinearProgram(problem, Run(0)), (Limit(np.ones(3), 2, 3),)
    assert PricedBound(lp, limits, lp.solve(limits).prices).bound < 0


@given(st.integers(0, 10**6), st.lists(st.floats(-3, 3), min_size=4, max_size=4), st.booleans())
def test_any_prices_give_a_true_bound_and_true_ranges(seed, prices, use_the_lp):
    problem, _, feasible = small_problem(seed)
    lp = LinearProgram(problem, Run(0))
    prices = lp.solve(problem.limits).prices if use_the_lp else prices[: 1 + len(problem.limits)]
    priced = PricedBound(lp, problem.limits, prices)
    for profit, copies in feasible:
        most_taken, most_left = priced.affordable(profit - 1)
        assert (
            profit <= priced.bound and np.all(copies <= most_taken) and np.all(problem.counts - copies <= most_left)
        )


@given(st.integers(0, 10**6), st.sampled_from([0, 0, 0.05]), st.sampled_from([2, 128]))
def test_flips_are_true_at_every_width(instruction_set, seed, eps, least_items):
    problem, kept, feasible = small_problem(seed)
    optimum = max(profit for profit, _ in feasible)
    best = OffsetIncumbent(Run(eps), sum(abs(problem.profits) * 2), 0, problem.profit(kept), kept)
    lp = LinearProgram(problem, best.run)
    vertex = lp.solve(problem.limits)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(flips, "LEAST_ITEMS", least_items)
        for width in (1, 2, 4, 1024):
            best.tighten(
                flips.search_near(lp, vertex, PricedBound(lp, vertex.limits, vertex.prices), best, width, []), ""
            )
            assert any(profit == best.value and np.array_equal(copies, best.items) for profit, copies in feasible)
            assert best.value <= optimum <= best.bound
    assert best.settled


def test_the_lattice_finds_the_spacing_of_tiers():
    profits, prices, budget, _ = families.price_list("tiers", "plain", 3000, 0)
    problem = Problem(*(np.rint(100 * each).astype(np.int64) for each in (profits, prices)), round(100 * budget))
    lp = LinearProgram(problem, Run(0))
    vertex = lp.solve(())
    (tallies,) = Lattice(lp, vertex, lp.fractional(vertex), 30_000).best(1)
    cheap = np.argsort(lp.costs(vertex).sum(axis=0))[:100]
    assert np.array_equal(tallies[cheap], np.ceil(prices[cheap] / 2000))


@pytest.mark.parametrize("form", families.PRICED_FORMS)
@pytest.mark.parametrize("shape", [*families.PRICE_SHAPES, "tiers of fee", "S-curve"])
def test_a_price_list_takes_little_work(shape, form):
    *arguments, keywords = families.price_list(shape, form, 3000, 0)
    result = (hv.cover if form == "cover" else hv.knapsack)(*arguments, **keywords, eps=1e-6)
    assert result.gap <= 1e-6 and sum(stage["work"] for stage in result.stats.values()) < 40_000_000


def test_the_lattice_finds_the_unit_of_prices_that_end_in_99():
    units = np.random.default_rng(0).integers(1, 700, 100)
    lp = LinearProgram(Problem(units * 1000, units * 1000 - 1, int(units.sum()) // 2 * 1000 + 500), Run(0))
    vertex = lp.solve(())
    assert Lattice(lp, vertex, lp.fractional(vertex), 500).best(1)[0].tolist() == units.tolist()


def test_a_node_that_wide_searches_do_not_close_tries_more_tallies():
    *problem, keywords = families.price_list("sawtooth", "groups", 30_000, 1)
    result = hv.knapsack(*problem, **keywords)
    assert result.gap <= 1e-6 and sum(stage["work"] for stage in result.stats.values()) < 3 * 10**8
