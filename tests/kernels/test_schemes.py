import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from haversack import _kernels

KINDS = [(_kernels.schemes.Table32, 1), (_kernels.schemes.Table64, 2**40), (_kernels.schemes.Table128, 2**105)]
CAPACITY = 2**20
rises = st.lists(st.integers(0, 50) | st.integers(0, 3000), max_size=200)


def build(kind, cells, unit, capacity=CAPACITY):
    weights = np.array([cell * unit for cell in cells], object if kind is _kernels.schemes.Table128 else np.int64)
    return kind(np.arange(len(cells)), weights, 1, capacity * unit)


def cells_of(table, unit):
    profits, weights = table.steps()
    return [int(weights[np.searchsorted(profits, k * table.step)]) // unit for k in range(len(table))]


def ascending(increments):
    return np.cumsum([0, *increments]).tolist()


def min_plus(first, second):
    result = [float("inf")] * (len(first) + len(second) - 1)
    for i, a in enumerate(first):
        for j, b in enumerate(second):
            result[i + j] = min(result[i + j], a + b)
    return result


@pytest.mark.parametrize(("kind", "unit"), KINDS)
@given(rises, rises, st.booleans(), st.sampled_from([1, 3]))
def test_convolve(instruction_set, kind, unit, first, second, by_hulls, threads):
    first, second = ascending(first), ascending(second)
    capacity = max(first[-1], second[-1]) + 100
    left, right = build(kind, first, unit, capacity), build(kind, second, unit, capacity)
    result, _, proven = left.convolve(right, 999, 999, by_hulls, False, threads, int)
    assert cells_of(result, unit) == [weight for weight in min_plus(first, second) if weight <= capacity]
    assert proven


@pytest.mark.parametrize("seed", range(6))
def test_bands_skip_pairs_and_say_when_that_is_unproven(instruction_set, seed):
    rng = np.random.default_rng(seed)
    first, second = (ascending(np.sort(rng.integers(0, top, 700)) + rng.integers(0, 9, 700)) for top in (300, 900))
    left, right, exact = (
        build(_kernels.schemes.Table64, first, 1),
        build(_kernels.schemes.Table64, second, 1),
        min_plus(first, second),
    )
    banded, pairs, proven = left.convolve(right, 9999, 9999, True, False, 1, int)
    assert (cells_of(banded, 1), proven) == (exact, True) and pairs < 700 * 700 * 0.8

    tolerant = cells_of(left.convolve(right, 9999, 9999, True, True, 1, int)[0], 1)
    assert all(exact[k] <= tolerant[k] <= exact[k + 1] for k in range(len(exact) - 1))

    narrow, _, proven = left.convolve(right, 9999, 10, True, False, 1, int)
    assert not proven and cells_of(narrow, 1) != exact


@pytest.mark.parametrize(("kind", "unit"), KINDS)
@pytest.mark.parametrize("smawk_from", [1, 999], ids=["smawk", "plain"])
@given(
    rises,
    st.lists(st.tuples(st.sampled_from([1, 2, 7, 40]), st.integers(1, 4000)), max_size=20),
    st.integers(1, 300),
)
def test_add_items(instruction_set, kind, unit, smawk_from, start, items, room):
    cells, items = ascending(start), sorted(items)
    capacity, limit = cells[-1] + 5000, len(cells) + room
    table = build(kind, cells, unit, capacity)
    weights = np.array(
        [weight * unit for _, weight in items], object if kind is _kernels.schemes.Table128 else np.int64
    )
    table.add_items(np.array([multiple for multiple, _ in items], np.int64), weights, limit, smawk_from, int)
    for multiple, weight in items:
        cells = min_plus(cells, [0] + [weight] * multiple)
    assert cells_of(table, unit) == [weight for weight in cells[:limit] if weight <= capacity]


@given(rises, st.integers(1, 40), st.integers(1, 90), st.integers(0, 9000))
def test_regrid(increments, step, new_step, most):
    cells = ascending(increments)
    table = _kernels.schemes.Table64(np.arange(len(cells)) * step, np.array(cells), step, CAPACITY)
    profits = range(0, min(most, (len(cells) - 1) * step) + 1, new_step)
    assert cells_of(table.regrid(new_step, most, 0), 1) == [cells[-(-profit // step)] for profit in profits]
