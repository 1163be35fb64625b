"""The integer arrays that engines work on.

A column is *narrow*, an ``int64`` array, when its absolute values sum to less than 2^62. Otherwise it is
*wide*: an object array of Python ints that sum to less than 2^127. NumPy code and kernels take both.
"""

import math
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[Any]
Positions: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]

NARROW_LIMIT = 1 << 62
WIDE_LIMIT = 1 << 127
RADIX_LIMIT = 1 << 16  # NumPy sorts integers below this in linear time
LEAST_PACKED = 1000  # integers, for which it pays to sort them along with their positions
FLOAT_ERROR = 2.0**-48  # relative, of a few operations on integers that were turned into floats

NO_ITEMS: Positions = np.empty(0, np.int64)
NO_ITEMS.flags.writeable = False


def sized_for(integers: Ints, largest: int) -> Ints:
    """The integers in the narrowest form whose arithmetic is exact up to ``largest``."""
    return integers.astype(np.int64 if largest < NARROW_LIMIT else object, copy=False)


def wide_enough(integers: Ints, largest: int) -> Ints:
    """As `sized_for`, but wide integers stay wide."""
    return integers if largest < NARROW_LIMIT else integers.astype(object, copy=False)


def common_divisor(integers: Ints) -> int:
    """The greatest common divisor, or 1 if all are zero."""
    # A few from each end nearly always settle it.
    divisor = math.gcd(*integers[:16].tolist(), *integers[-8:].tolist())
    if divisor != 1 and integers.dtype.hasobject:
        return math.gcd(divisor, *integers.tolist()) or 1
    if divisor == 1 or (divisor and not (integers // divisor * divisor != integers).any()):
        return divisor
    return int(np.gcd.reduce(integers, initial=0)) or 1


def prefix_sums(integers: Ints) -> Ints:
    """The totals of the first 0, 1, ..., n integers."""
    sums = np.zeros(len(integers) + 1, integers.dtype)
    np.cumsum(integers, out=sums[1:])
    return sums


def run_starts(ordered: NDArray[Any]) -> Positions:
    """Where each run of equal neighbours begins."""
    fresh = np.ones(len(ordered), bool)
    fresh[1:] = ordered[1:] != ordered[:-1]
    return np.flatnonzero(fresh)


def run_lengths(starts: Positions, size: int) -> Positions:
    lengths = np.full(len(starts), size)
    lengths[:-1] = starts[1:]
    return lengths - starts


def run_numbers(starts: Positions, size: int) -> Positions:
    """For each element, the number of the run that it is in."""
    return np.repeat(np.arange(len(starts)), run_lengths(starts, size))


def ranks_in_runs(ordered: NDArray[Any]) -> Positions:
    """For each element, how many equal ones come directly before it."""
    starts = run_starts(ordered)
    return np.arange(len(ordered)) - np.repeat(starts, run_lengths(starts, len(ordered)))


def distinct(integers: Ints) -> Ints:
    """The ascending distinct values. Many times as fast as ``np.unique``, which hashes."""
    ordered = np.sort(integers, axis=None)
    return ordered[run_starts(ordered)]


def joined(pieces: Iterable[Positions]) -> Positions:
    return np.concatenate([NO_ITEMS, *pieces])


def complement(positions: Positions, size: int) -> Positions:
    """The ascending positions below ``size`` that are not among the given ones."""
    missing = np.ones(size, bool)
    missing[positions] = False
    return np.flatnonzero(missing)


def cell_bytes(integers: Ints) -> int:
    """The memory of one element, with the Python int behind a wide one."""
    return 64 if integers.dtype == object else 8


def ascending(integers: Ints) -> Positions:
    """A stable ``argsort``. Wide integers go by their floats first, which leaves little to compare in Python."""
    if integers.dtype != object:
        return _narrow_ascending(integers)
    try:
        return _narrow_ascending(integers.astype(np.int64))  # often only their total is wide
    except OverflowError:
        pass
    try:
        floats = integers.astype(float)
    except OverflowError:
        return np.argsort(integers, kind="stable")
    order = np.argsort(floats, kind="stable")
    lengths = run_lengths(run_starts(floats[order]), len(order))
    is_tied = np.repeat(lengths > 1, lengths)
    tied = order[is_tied]
    order[is_tied] = tied[np.argsort(integers[tied], kind="stable")]
    return order


def _narrow_ascending(integers: Ints) -> Positions:
    """Where an integer and its position fit one word, NumPy's vectorised sort is several times as fast."""
    bits = len(integers).bit_length()
    if integers.dtype == np.int64 and len(integers) >= LEAST_PACKED:
        least = int(integers.min())
        if (int(integers.max()) - least) << bits < NARROW_LIMIT:
            keys = (integers - least) << bits | np.arange(len(integers))
            keys.sort()
            return keys & ((1 << bits) - 1)
    return np.argsort(integers, kind="stable")


def descending(integers: Ints) -> Positions:
    """The positions of integers from 0 up, largest first and otherwise in order."""
    largest = integers.max(initial=0)
    below = largest - integers
    return np.argsort(below.astype(np.uint16), kind="stable") if largest < RADIX_LIMIT else ascending(below)


def rounded_down(floats: NDArray[np.float64], like: Ints) -> Ints:
    """Non-negative floats as integers of the same width as ``like``. Narrow ones stop at 2^61."""
    if like.dtype == object:
        return np.array(list(map(int, floats.tolist())), object)
    return np.minimum(floats, NARROW_LIMIT / 2).astype(np.int64)
