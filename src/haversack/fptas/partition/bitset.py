"""Exact subset sums as a bitset, and the items behind one of them."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from haversack._kernels.sums import find_split, subset_sums
from haversack.model.integers import NO_ITEMS, Ints, Positions, joined
from haversack.model.run import Run

Words: TypeAlias = NDArray[np.uint64]

BITS_PER_WORK = 512  # one vector of a shifted OR


def reachable(values: Ints, limit: int, run: Run) -> Words:
    """The subset sums up to at least ``limit``. Fastest on ascending values."""
    size = min(limit, int(values.sum())) // 64 + 1
    run.require(8 * size)
    words = np.zeros(size, np.uint64)
    subset_sums(words, np.ascontiguousarray(values, np.int64), run.check)
    return words


def bitset_work(values: Ints, limit: int) -> int:
    """The work of `reachable`."""
    return int(np.minimum(np.cumsum(values, dtype=float), limit).sum()) // BITS_PER_WORK + len(values)


def largest_up_to(words: Words, limit: int) -> int:
    """The largest member that does not exceed ``limit``. The set must hold 0."""
    index = min(limit // 64, len(words) - 1)
    word = int(words[index]) & ((2 << min(limit - 64 * index, 63)) - 1)
    while not word:
        start = max(index - 4096, 0)
        filled = np.flatnonzero(words[start:index])
        index = start + int(filled[-1]) if len(filled) else start
        word = int(words[index])
    return 64 * index + word.bit_length() - 1


def witness(values: Ints, target: int, run: Run) -> Positions:
    """Indices of values that sum to ``target``, which must be a subset sum.

    Splits the target between two halves and recurses, so it needs two bitsets and no table of parents.
    """
    total = int(values.sum())
    if target == 0:
        return NO_ITEMS
    if target == total:
        return np.arange(len(values))
    equal = np.flatnonzero(values == target)
    if len(equal):
        return equal[:1]
    run.require(target // 4)
    even, odd = values[::2], values[1::2]
    share = find_split(reachable(even, target, run), reachable(odd, target, run), target, run.check)
    assert share >= 0, "the target is not a subset sum"
    return joined((2 * witness(even, share, run), 2 * witness(odd, target - share, run) + 1))
