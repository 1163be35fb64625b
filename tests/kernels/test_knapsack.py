from bisect import bisect_right

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from haversack import _kernels
from tests.oracles import pareto_front
from tests.strategies import knapsacks

ORIGIN = np.zeros(1, np.int64)


def extend(kernel, profits, weights, capacity, precision):
    return [each.tolist() for each in kernel(ORIGIN, ORIGIN, profits, weights, capacity, precision, 10**9, int)[:3]]


@given(knapsacks())
def test_exact_front(instruction_set, problem):
    profits, weights, capacity = problem
    found_weights, found_profits, tags = extend(_kernels.knapsack.extend, *problem, 127)
    assert list(zip(found_weights, found_profits, strict=True)) == pareto_front(
        profits.tolist(), weights.tolist(), capacity
    )
    for weight, profit, tag in zip(found_weights, found_profits, tags, strict=True):
        taken = [item for item in range(len(profits)) if tag >> item & 1]
        assert (weights[taken].sum(), profits[taken].sum()) == (weight, profit)


@given(knapsacks(), st.integers(1, 6))
def test_relaxed_front_bounds_every_selection(instruction_set, problem, precision):
    weights, profits, _ = extend(_kernels.knapsack.extend_relaxed, *problem, precision)
    for weight, profit in pareto_front(problem[0].tolist(), problem[1].tolist(), problem[2]):
        assert profits[bisect_right(weights, weight) - 1] >= profit


@pytest.mark.parametrize("kernel", [_kernels.knapsack.extend, _kernels.knapsack.extend_relaxed])
@pytest.mark.parametrize("precision", [4, 8, 127])
def test_instruction_sets_give_the_same_list(kernel, precision, instruction_set):
    weights = np.random.default_rng(precision).integers(1, 200, 32)
    problem = weights + np.arange(32) % 5, weights, 2000, precision
    own = extend(kernel, *problem)
    _kernels.use_instruction_set(0)
    assert own == extend(kernel, *problem)


def test_a_kernel_stops_at_its_memory_allowance():
    weights = np.random.default_rng(0).integers(1, 2**40, 32)
    with pytest.raises(MemoryError):
        _kernels.knapsack.extend(ORIGIN, ORIGIN, weights, weights, 2**50, 127, 10**5, int)


@given(st.lists(st.tuples(st.integers(-9, 9), st.integers(-9, 9)), max_size=20), st.data())
def test_best_fitting(items, data):
    queries = sorted(data.draw(st.lists(st.tuples(st.integers(0, len(items)), st.integers(-10, 10)))))
    sizes, scores = np.array(items, float).reshape(-1, 2).T.copy()
    ends, rooms = np.array(queries, np.int64).reshape(-1, 2).T.copy()
    found = _kernels.knapsack.best_fitting(sizes, np.sort(sizes), scores, ends, rooms.astype(float), int)
    for (end, room), item in zip(queries, found.tolist(), strict=True):
        fitting = [score for size, score in items[:end] if size <= room]
        if fitting:
            assert 0 <= item < end and sizes[item] <= room and scores[item] == max(fitting)
        else:
            assert item == -1
