"""Each bound and each pruning rule on its own, against enumeration."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import haversack as hv
from benchmarks import families
from haversack.model.integers import NO_ITEMS
from haversack.model.run import Run
from haversack.search.curve.cardinality import CardinalityBound
from haversack.search.knapsack import rounds, squeeze
from haversack.search.knapsack.choices import Branches
from haversack.search.knapsack.core import CoreSearch
from haversack.search.knapsack.cuts import branch_on_count, line_numbers
from haversack.search.knapsack.dominance import undominated_items
from haversack.search.knapsack.kinds import Kinds
from haversack.search.knapsack.prices import Options
from haversack.search.knapsack.residual import Residual
from haversack.search.knapsack.surrogate import by_surrogate
from tests.oracles import best_by_enumeration, column, profit_table, selections
from tests.strategies import assert_true_standing, incumbent, knapsacks

epsilons = st.sampled_from([0, 0, 0.01, 0.3])


def optimum_of(problem):
    return best_by_enumeration(problem[0].tolist(), problem[1].tolist(), problem[2])


def feasible(problem):
    return [each for each in selections(problem[0].tolist(), problem[1].tolist()) if each[1] <= problem[2]]


@given(knapsacks(), epsilons)
def test_core_is_true_after_every_step(instruction_set, problem, eps):
    best, optimum = incumbent(problem[0], eps), optimum_of(problem)
    core = CoreSearch(*problem, best)
    for _ in range(len(problem[0]) + 3):
        core.advance(1, 10**6, 4)
        assert_true_standing(best, *problem, optimum)
    assert best.settled


@given(knapsacks(), st.data())
def test_reduced_costs_fix_no_item_wrongly(problem, data):
    core = CoreSearch(*problem, incumbent(problem[0]))
    core.advance(0, 1, 1)
    goal = data.draw(st.sampled_from([profit for profit, _, _ in feasible(problem)]))
    taken, free = core.kernel.fix(max(goal - 1, core.standing.value - 1))
    for profit, _, chosen in feasible(problem):
        assert profit < max(goal, core.standing.value) or np.all(free | (taken == chosen))


@given(knapsacks())
def test_divisors_and_bundles_keep_the_optimum(problem):
    profits, weights = (np.repeat(each[:3] // 16 + 1, 4) * 3 for each in problem[:2])
    capacity, best = int(weights.sum()) // 2 + 1, incumbent(profits)
    residual = Residual(profits, weights, capacity, NO_ITEMS, np.arange(len(profits)), best)
    value, _, chosen = max(feasible((residual.profits, residual.weights, residual.capacity)))
    residual.offer(value, np.flatnonzero(chosen), "test")
    residual.tighten(value, "test")
    assert residual.simplified and best.settled
    assert_true_standing(best, profits, weights, capacity, optimum_of((profits, weights, capacity)))


@given(
    st.lists(
        st.tuples(st.sampled_from([(3, 2), (2, 3), (2**70, 2**69 + 1)]), st.integers(1, 6)), min_size=1, max_size=9
    )
)
def test_kinds_have_the_same_selections(multiples):
    profits, weights = (column([base[side] * factor for base, factor in multiples]) for side in (0, 1))
    kinds = Kinds(profits, weights)
    every = list(selections(kinds.profits.tolist(), kinds.weights.tolist(), kinds.counts.tolist()))
    assert {each[:2] for each in every} == {each[:2] for each in selections(profits.tolist(), weights.tolist())}
    for profit, weight, copies in every[:: len(every) // 10 + 1]:
        chosen = kinds.items(np.array(copies))
        assert (profits[chosen].sum(), weights[chosen].sum(), len(set(chosen))) == (profit, weight, len(chosen))


@given(knapsacks())
def test_dominance_keeps_the_optimum(problem):
    kept = undominated_items(*problem)
    assert optimum_of((problem[0][kept], problem[1][kept], problem[2])) == optimum_of(problem)


@given(knapsacks(), st.data())
def test_cuts_hold_every_selection(problem, data):
    size = len(problem[0])
    counts = np.array(data.draw(st.just([1] * size) | st.lists(st.integers(-1, 4), min_size=size, max_size=size)))
    options = Options(*problem, None, Run(0))
    cuts = branch_on_count(options, counts)
    bounds = [by_surrogate(options, cut, incumbent(problem[0])) for cut in cuts]
    for profit, _, chosen in feasible(problem) if cuts else ():
        own = [
            (cut.bound, bound) for cut, bound in zip(cuts, bounds, strict=True) if cut.counts @ chosen <= cut.limit
        ]
        assert own and profit <= min(own[0])


@given(knapsacks(), epsilons)
def test_search_under_cuts_is_true_at_every_width(instruction_set, problem, eps):
    best, optimum = incumbent(problem[0], eps), optimum_of(problem)
    options = Options(*problem, None, best.run)
    if cuts := branch_on_count(options, np.ones(len(problem[0]), np.int64)):
        branches = Branches(options, cuts)
        for width in (1, 2, 4, 10**4):
            branches.search(best, width, "test")
            assert_true_standing(best, *problem, optimum)
        assert best.settled


@given(knapsacks(12), epsilons, st.sampled_from([1, 2, 4]))
def test_squeeze_is_true_at_every_width(instruction_set, problem, eps, stride):
    best, optimum = incumbent(problem[0], eps), optimum_of(problem)
    passes = squeeze.Squeeze(Residual(*problem, NO_ITEMS, np.arange(len(problem[0])), best))
    passes.stride = stride
    for width in (2, 4, 16, 10**4):
        passes.round(width)
        assert_true_standing(best, *problem, optimum)
    assert best.settled


@pytest.mark.parametrize("seed", range(12))
def test_squeeze_on_hard_instances(instruction_set, seed):
    problem = families.jooken(90, 10**5, 3 + seed % 6, 0.2, 10.0 ** -(2 + seed % 3), 60, seed)
    best, optimum = incumbent(problem.profits), profit_table(*problem)[-1]
    passes = squeeze.Squeeze(Residual(*problem, NO_ITEMS, np.arange(90), best))
    for power in range(2, 20, 2):
        passes.round(2**power)
        assert_true_standing(best, *problem, optimum)
    assert best.settled


@given(knapsacks(totals=[30, 1000, 2**40]), st.integers(-300, 300).filter(bool))
def test_cardinality_bound_for_the_curve(problem, price):
    assert CardinalityBound(*problem[:2], price)(np.array([problem[2]]))[0] >= optimum_of(problem)


def test_parallel_lines_are_found_whatever_their_slope():
    rng = np.random.default_rng(0)
    weights, lines = rng.integers(1, 10**6, 200) * 2, rng.integers(1, 4, 200)
    assert line_numbers(weights * 7 // 2 + 1234 * lines, weights).tolist() == lines.tolist()
    assert line_numbers(rng.integers(1, 10**6, 200), weights) is None


@pytest.mark.parametrize("name", families.PISINGER_CLASSES)
def test_classes_against_dynamic_programming(name):
    for seed in range(3):
        problem = families.pisinger(name, 300, 500, seed)
        result = hv.knapsack(*problem, eps=0)
        assert result.value == result.bound == profit_table(*problem)[-1]


def test_avis_and_todd():
    assert hv.knapsack(*families.avis(41), eps=0).value == profit_table(*families.avis(41))[-1]
    assert hv.knapsack(*families.todd(15), eps=0).value == optimum_of(families.todd(15))
    assert hv.knapsack(*families.todd(70), eps=0).optimal


def test_the_scheme_takes_over_once_the_tools_have_used_its_work(monkeypatch):
    """Tools that never make progress stand in for an instance that defeats them all."""

    def idle(tool):
        tool.cost = 2 * tool.cost + 1000
        tool.residual.run.work += tool.cost

    for tool in (rounds.CoreTool, rounds.CardinalityTool, rounds.SqueezeTool):
        monkeypatch.setattr(tool, "turn", idle)
    problem = families.jooken(90, 10**6, 8, 0.1, 1e-2, 100, 0)
    result = hv.knapsack(*problem, eps=1e-3)
    assert result.method == "fptas" and "grids" in result.stats
    assert (1 - Fraction(1, 1000)) * result.bound <= result.value <= profit_table(*problem)[-1] <= result.bound
