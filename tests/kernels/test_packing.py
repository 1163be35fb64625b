import random
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from haversack import _kernels
from tests.oracles import column, loads
from tests.strategies import descending


@given(st.integers(2, 5), st.randoms(use_true_random=False), st.integers(1, 30))
def test_difference_many(parts, rng, size):
    # Distinct bits leave no ties, so there is only one right answer.
    values = sorted((rng.randrange(1, 2**20) << 31 | 1 << index for index in range(size)), reverse=True)
    partial = [[value] + [0] * (parts - 1) for value in values]
    while len(partial) > 1:
        *partial, second, first = sorted(partial, key=lambda sums: max(sums) - min(sums))
        partial.append([a + b for a, b in zip(sorted(first), sorted(second, reverse=True), strict=True)])
    owners = np.empty(size, np.int64)
    _kernels.packing.difference_many(column(values), parts, False, owners, int)
    assert sorted(loads(values, owners, parts)) == sorted(partial[0])
    _kernels.packing.difference_many(column(values), parts, True, owners, int)
    assert np.ptp(np.bincount(owners, minlength=parts)) <= 1


@given(descending, st.integers(1, 5), st.data())
def test_greedy_packing(values, parts, data):
    capacity, owners = data.draw(st.integers(0, sum(values))), np.empty(len(values), np.int64)
    lightest, first_fit, fits = [0] * parts, [0] * parts, True
    for value in values:
        lightest[lightest.index(min(lightest))] += value
        part = next((part for part in range(parts) if first_fit[part] + value <= capacity), None)
        fits = fits and part is not None
        first_fit[part or 0] += value
    _kernels.packing.pack_lightest(column(values), parts, False, 0, owners, int)
    assert loads(values, owners, parts) == lightest
    assert _kernels.packing.pack_first_fit(column(values), parts, capacity, owners, int) == fits
    assert not fits or loads(values, owners, parts) == first_fit


@given(descending.map(lambda values: values[:7]), st.integers(2, 3), st.booleans())
def test_pack_exactly(values, parts, equal_counts):
    def allowed(owners):
        return not equal_counts or np.ptp(np.bincount(owners, minlength=parts)) <= 1

    best = min(
        max(loads(values, each, parts)) for each in product(range(parts), repeat=len(values)) if allowed(each)
    )
    owners = np.empty(len(values), np.int64)
    assert (
        _kernels.packing.pack_exactly(column(values), parts, best - 1, equal_counts, 10**9, 10**9, owners, int)[0]
        is False
    )
    assert (
        _kernels.packing.pack_exactly(column(values), parts, best, equal_counts, 10**9, 10**9, owners, int)[0]
        is True
    )
    assert max(loads(values, owners, parts)) == best and allowed(owners)


@pytest.mark.parametrize("shift", [0, 100], ids=["narrow", "wide"])
@pytest.mark.parametrize("climbs", [0, 20])
def test_swaps_keep_the_counts_and_a_descent_leaves_none_that_helps(shift, climbs):
    for seed in range(60):
        rng = random.Random(seed)
        parts, size = rng.randrange(2, 6), rng.randrange(6, 25)
        values = sorted((rng.randrange(rng.choice([3, 50, 10**6])) << shift for _ in range(size)), reverse=True)
        values += [0] * (-size % parts)
        owners = np.arange(len(values)) % parts
        before = max(loads(values, owners, parts))
        _kernels.packing.swap_values(column(values), parts, size, 0, climbs, 10**9, seed, owners, int)
        sums = loads(values, owners, parts)
        assert max(sums) <= before and np.ptp(np.bincount(owners[:size], minlength=parts)) <= 1
        stuck = [
            not any(
                owners[given] == heavy and 0 < values[given] - values[taken] < sums[heavy] - sums[owners[taken]]
                for given, taken in product(range(size), repeat=2)
            )
            for heavy in range(parts)
            if sums[heavy] == max(sums)
        ]
        assert climbs or any(stuck)
