import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from haversack import _kernels

KINDS = [(_kernels.schemes.Table32, 1), (_kernels.schemes.Table64, 2**40), (_kernels.schemes.Table128, 2**105)]
CAPACITY = 2**20
ANY = 2**60  # pairs
sparse_rises = st.lists(st.sampled_from([0, 0, 0, 1, 70]), max_size=100)
rises = st.lists(st.integers(0, 50) | st.integers(0, 3000), max_size=200)


def build(kind, cells, unit, capacity=CAPACITY):
    weights = np.array([cell * unit for cell in cells], object if kind is _kernels.schemes.Table128 else np.int64)
    return kind(np.arange(len(cells)), weights, 1, len(cells), capacity * unit)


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
    result, _, proven = left.convolve(right, 999, (999, by_hulls, False), ANY, threads, int)
    assert cells_of(result, unit) == [weight for weight in min_plus(first, second) if weight <= capacity]
    assert proven


@pytest.mark.parametrize(("kind", "unit"), KINDS)
@given(sparse_rises, sparse_rises, st.integers(1, 200))
def test_sparse_product(kind, unit, first, second, limit):
    first, second = ascending(first), ascending(second)
    capacity = max(first[-1], second[-1]) + 100
    result = build(kind, first, unit, capacity).sparse_product(build(kind, second, unit, capacity), limit, int)
    assert cells_of(result, unit) == [weight for weight in min_plus(first, second)[:limit] if weight <= capacity]


@pytest.mark.parametrize("threads", [1, 3])
def test_a_product_is_given_up_past_its_pairs_and_a_sample_foretells_them(threads):
    table, band = build(_kernels.schemes.Table64, range(3000), 1), (9999, False, False)
    pairs = table.convolve(table, 9999, band, ANY, threads, int)[1]
    assert table.convolve(table, 9999, band, pairs, threads, int)[0] is not None
    assert table.convolve(table, 9999, band, pairs - 1, threads, int)[:2] == (None, pairs - 1)
    assert 0.9 * pairs < 7 * table.sampled_pairs(table, 9999, band, 7, ANY, int) < 1.1 * pairs


@pytest.mark.parametrize("seed", range(6))
def test_bands_skip_pairs_and_say_when_that_is_unproven(instruction_set, seed):
    rng = np.random.default_rng(seed)
    first, second = (ascending(np.sort(rng.integers(0, top, 700)) + rng.integers(0, 9, 700)) for top in (300, 900))
    left, right, exact = (
        build(_kernels.schemes.Table64, first, 1),
        build(_kernels.schemes.Table64, second, 1),
        min_plus(first, second),
    )
    banded, pairs, proven = left.convolve(right, 9999, (9999, True, False), ANY, 1, int)
    assert (cells_of(banded, 1), proven) == (exact, True) and pairs < 700 * 700 * 0.8

    tolerant = cells_of(left.convolve(right, 9999, (9999, True, True), ANY, 1, int)[0], 1)
    assert all(exact[k] <= tolerant[k] <= exact[k + 1] for k in range(len(exact) - 1))

    narrow, _, proven = left.convolve(right, 9999, (10, True, False), ANY, 1, int)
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


@pytest.mark.parametrize(("kind", "unit"), KINDS)
@pytest.mark.parametrize("copies", [1, 3, 5, 40, 400])
@pytest.mark.parametrize("largest", [9, 3000], ids="multiples to {}".format)
def test_long_tables_and_their_items(instruction_set, kind, unit, copies, largest):
    """Long enough for several stretches and batches of a sweep, for watched blocks, and for SMAWK."""
    rng = np.random.default_rng([copies, largest])
    multiples = np.sort(rng.choice(rng.integers(1, largest, 1200 // copies), 1200))
    weights = multiples * 50 + rng.integers(1, 40, 1200)
    weights = weights[np.lexsort((weights, multiples))]
    limit, capacity = 10 * largest + 3000, 40 * (10 * largest + 3000)
    exact = np.full(limit, capacity + 1)
    exact[0] = 0
    for multiple, weight in zip(multiples, weights, strict=True):
        exact = np.minimum(exact, exact[np.maximum(np.arange(limit) - multiple, 0)] + weight)

    table, scaled = build(kind, [0], unit, capacity), weights.astype(object if unit > 2**64 else np.int64) * unit
    table.add_items(multiples, scaled, limit, 24, int)
    assert [table.weight(cell) // unit for cell in range(len(table))] == exact[exact <= capacity].tolist()
    for cell in (0, 1, len(table) // 3, len(table) - 1):
        chosen, _ = table.pick(multiples, scaled, cell, 24, int)
        assert len(set(chosen)) == len(chosen)
        assert multiples[chosen].sum() >= cell and weights[chosen].sum() == exact[cell]


@given(rises, st.integers(1, 40), st.integers(1, 90), st.integers(0, 9000))
def test_regrid(increments, step, new_step, most):
    cells = ascending(increments)
    table = _kernels.schemes.Table64(np.arange(len(cells)) * step, np.array(cells), step, ANY, CAPACITY)
    profits = range(0, min(most, (len(cells) - 1) * step) + 1, new_step)
    assert cells_of(table.regrid(new_step, most, 0), 1) == [cells[-(-profit // step)] for profit in profits]
