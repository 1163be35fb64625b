from itertools import pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from haversack._kernels import bitsets
from haversack.fptas.partition import bitset
from haversack.model.run import Run
from tests.oracles import all_sums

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
    bitsets.or_shifted(target, bitset.reachable(np.array(values), 10**6, Run()), np.array(shifts, np.int64), int)
    assert members(target) == sorted({s + shift for s in all_sums(values) for shift in shifts if s + shift < 6400})


@given(values, st.integers(1, 300))
def test_longest_run(values, gap):
    runs = [[0, 0]]
    for previous, total in pairwise(sorted(all_sums(values))):
        runs.append([total if total - previous > gap else runs.pop()[0], total])
    words = bitset.reachable(np.array(values), 10**6, Run())
    assert list(bitsets.longest_run(words, gap, int)) == max(runs, key=lambda run: run[1] - run[0])
