from itertools import pairwise, product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from haversack import _kernels
from haversack.fptas.partition import bitset
from haversack.model.run import Run
from haversack.search.sums.meet import best_subset
from tests.oracles import all_sums, column, karmarkar_karp, loads
from tests.strategies import descending

values = st.lists(st.integers(1, 3000) | st.sampled_from([63, 64, 65, 128, 512]), min_size=1, max_size=12)


def members(words):
    return np.flatnonzero(np.unpackbits(words.view(np.uint8), bitorder="little")).tolist()


@given(values, st.integers(0, 20_000))
def test_sums_and_witnesses(instruction_set, values, limit):
    array, run = np.array(values), Run()
    words = bitset.reachable(array, limit, run)
    expected = sorted(total for total in all_sums(values) if total <= limit)
    assert [total for total in members(words) if total <= limit] == expected
    assert bitset.largest_up_to(words, limit) == expected[-1]
    chosen = bitset.witness(array, expected[-1], run)
    assert array[chosen].sum() == expected[-1] and len(set(chosen)) == len(chosen)


@given(values, st.lists(st.integers(0, 5000), max_size=5))
def test_or_shifted(instruction_set, values, shifts):
    target = np.zeros(100, np.uint64)
    _kernels.sums.or_shifted(
        target, bitset.reachable(np.array(values), 10**6, Run()), np.array(shifts, np.int64), int
    )
    assert members(target) == sorted({s + shift for s in all_sums(values) for shift in shifts if s + shift < 6400})


@given(values, st.integers(1, 300))
def test_longest_run(values, gap):
    runs = [[0, 0]]
    for previous, total in pairwise(sorted(all_sums(values))):
        runs.append([total if total - previous > gap else runs.pop()[0], total])
    words = bitset.reachable(np.array(values), 10**6, Run())
    assert list(_kernels.sums.longest_run(words, gap, int)) == max(runs, key=lambda run: run[1] - run[0])


@given(descending, st.integers(1, 4))
def test_difference(values, keep):
    sides = np.empty(len(values), np.int64)
    leftovers = _kernels.sums.difference(column(values), keep, sides, int).tolist()
    signed = loads(values, sides, 2 * len(leftovers))
    assert [plus - minus for plus, minus in zip(signed[::2], signed[1::2], strict=True)] == leftovers
    assert karmarkar_karp(leftovers) == karmarkar_karp(values)


@given(descending, st.data())
def test_meet(values, data):
    target = data.draw(st.integers(0, sum(values)))
    chosen = best_subset(column(values), target, -1, target, Run())
    assert sum(values[index] for index in chosen) == max(total for total in all_sums(values) if total <= target)


def test_meet_over_many_bands():
    for seed, top in product(range(4), (2**12, 2**30, 2**55)):
        values = np.random.default_rng(seed).integers(1, top, 34)
        target = int(values.sum()) // (2 + seed)
        left, right = (np.array(sorted(all_sums(half.tolist()))) for half in (values[:17], values[17:]))
        left = left[left <= target]
        expected = (left + right[np.searchsorted(right, target - left, "right") - 1]).max()
        assert values[best_subset(values, target, -1, target, Run())].sum() == expected
