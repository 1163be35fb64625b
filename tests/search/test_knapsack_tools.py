"""Each bound and each pruning rule on its own, against enumeration."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import haversack as hv
from benchmarks import families
from haversack.search.curve.cardinality import CardinalityBound
from haversack.search.knapsack import squeeze, tools
from haversack.search.knapsack.core import advance, core_of
from haversack.search.knapsack.dominance import undominated_items
from haversack.search.knapsack.kinds import Kinds
from haversack.search.knapsack.problem import Problem
from haversack.search.knapsack.residual import Residual
from haversack.search.knapsack.views import Bundled, InCopies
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
    core = core_of(Problem(*problem))
    for _ in range(len(problem[0]) + 3):
        advance(core, InCopies(best), 1, 4)
        assert_true_standing(best, *problem, optimum)
    assert best.settled


@pytest.mark.parametrize("scale", [1, 2**30, 2**80], ids=["32-bit cells", "64-bit cells", "128-bit cells"])
@pytest.mark.parametrize("name", ["strongly correlated", "circle", "weakly correlated"])
def test_the_table_is_true_after_every_step(instruction_set, name, scale):
    were_tabled = 0
    for seed in range(6):
        profits, weights, capacity = families.pisinger(name, 120, 40 + 10 * seed, seed)
        profits = profits * 1000 + np.random.default_rng(seed).integers(0, 1000, len(profits))
        optimum = int(profit_table(profits, weights, capacity)[-1]) * scale
        problem = column([each * scale for each in profits.tolist()]), weights, capacity
        best, core = incumbent(problem[0]), core_of(Problem(*problem))
        while not best.settled:
            advance(core, InCopies(best), 1, 16)
            assert_true_standing(best, *problem, optimum)
        were_tabled += core.is_tabled
    assert were_tabled


@given(knapsacks(), st.data())
def test_reduced_costs_fix_no_item_wrongly(problem, data):
    core, best = core_of(Problem(*problem)), incumbent(problem[0])
    advance(core, InCopies(best), 0, 1)
    goal = data.draw(st.sampled_from([profit for profit, _, _ in feasible(problem)]))
    taken, free = core.fix(max(goal - 1, best.value - 1))
    for profit, _, chosen in feasible(problem):
        assert profit < max(goal, best.value) or np.all((taken <= chosen) & (chosen <= taken + free))


@given(knapsacks(), st.sampled_from([1, 2000]))
def test_the_count_bound_is_true(instruction_set, problem, work):
    value, bound, weight, items, copies, _, _ = core_of(Problem(*problem)).open((0, 0, 0, 1, 2.0, 0.0, work, 2**30))
    assert items.tolist() == np.flatnonzero(copies).tolist()
    assert problem[0][items].sum() == value <= optimum_of(problem) <= bound
    assert problem[1][items].sum() == weight <= problem[2]


def test_the_count_bound_settles_correlated_items_in_the_opening():
    for name in ("strongly correlated", "inverse strongly correlated", "similar weights"):
        assert list(hv.knapsack(*families.pisinger(name, 1000, 10**4, 0), eps=0).stats) == ["core"]


@given(knapsacks())
def test_divisors_and_kinds_keep_the_optimum(problem):
    profits, weights = (np.repeat(each[:3] // 16 + 1, 4) * 3 for each in problem[:2])
    capacity, best = int(weights.sum()) // 2 + 1, incumbent(profits)
    everything = np.ones(len(profits), np.int64)
    residual = Residual(Problem(profits, weights, capacity), 0 * everything, everything, InCopies(best))
    own = residual.problem
    every = selections(own.profits.tolist(), own.weights.tolist(), own.available.tolist())
    value, _, copies = max(each for each in every if each[1] <= own.capacity)
    residual.offer(value, np.array(copies), "test")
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
    counts = [1 + position % 3 // 2 for position in range(len(multiples))]
    kinds = Kinds(profits, weights, np.array(counts))
    every = list(selections(profits[kinds.firsts].tolist(), weights[kinds.firsts].tolist(), kinds.counts.tolist()))
    assert {each[:2] for each in every} == {
        each[:2] for each in selections(profits.tolist(), weights.tolist(), counts)
    }
    for profit, weight, of_kinds in every[:: len(every) // 10 + 1]:
        copies = kinds.copies(np.array(of_kinds))
        assert (profits @ copies, weights @ copies) == (profit, weight) and np.all(copies <= counts)


@given(knapsacks())
def test_dominance_keeps_the_optimum(problem):
    kept = undominated_items(*problem)
    assert optimum_of((problem[0][kept], problem[1][kept], problem[2])) == optimum_of(problem)


@given(knapsacks(12), epsilons, st.sampled_from([1, 2, 4]))
def test_squeeze_is_true_at_every_width(instruction_set, problem, eps, stride):
    best, optimum = incumbent(problem[0], eps), optimum_of(problem)
    passes = squeeze.Squeeze(Bundled(Problem(*problem), InCopies(best)))
    passes.stride = stride
    for width in (2, 4, 16, 10**4):
        passes.round(width)
        assert_true_standing(best, *problem, optimum)
    assert best.settled


@pytest.mark.parametrize("seed", range(12))
def test_squeeze_on_hard_instances(instruction_set, seed):
    problem = families.jooken(90, 10**5, 3 + seed % 6, 0.2, 10.0 ** -(2 + seed % 3), 60, seed)
    best, optimum = incumbent(problem.profits), profit_table(*problem)[-1]
    passes = squeeze.Squeeze(Bundled(Problem(*problem), InCopies(best)))
    for power in range(2, 20, 2):
        passes.round(2**power)
        assert_true_standing(best, *problem, optimum)
    assert best.settled


@given(knapsacks(totals=[30, 1000, 2**40]), st.integers(-300, 300).filter(bool))
def test_cardinality_bound_for_the_curve(problem, price):
    assert CardinalityBound(*problem[:2], price)(np.array([problem[2]]))[0] >= optimum_of(problem)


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
        tool.standing.run.work += tool.cost

    for tool in (tools.CoreTool, tools.TreeTool, tools.SqueezeTool):
        monkeypatch.setattr(tool, "turn", idle)
    problem = families.jooken(90, 10**6, 8, 0.1, 1e-2, 100, 0)
    result = hv.knapsack(*problem, eps=1e-3)
    assert result.method == "fptas" and "grids" in result.stats
    assert (1 - Fraction(1, 1000)) * result.bound <= result.value <= profit_table(*problem)[-1] <= result.bound
