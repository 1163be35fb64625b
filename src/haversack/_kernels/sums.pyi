"""Subset sum: bitsets, differencing, and meet in the middle."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Array: TypeAlias = NDArray[Any]
_Check: TypeAlias = Callable[[], None]
_Words: TypeAlias = NDArray[np.uint64]

def subset_sums(words: _Words, values: NDArray[np.int64], check: _Check, /) -> None:
    """Fill zeroed, non-empty ``words`` with the subset sums that fit them."""

def or_shifted(target: _Words, source: _Words, shifts: NDArray[np.int64], check: _Check, /) -> None:
    """``target |= source << shift`` for each shift."""

def find_split(first: _Words, second: _Words, target: int, check: _Check, /) -> int:
    """Some ``s`` in ``first`` with ``target - s`` in ``second``, or -1."""

def longest_run(words: _Words, gap: int, check: _Check, /) -> tuple[int, int]:
    """The ends of the longest stretch whose neighbours are at most ``gap`` apart. The set must hold 0."""

def widened(
    words: _Words, step: int, smallest: int, widest: int, limit: int, check: _Check, /
) -> NDArray[np.int64]:
    """The union of ``[s * step, s * step + min(widest, (step - 1) * (s // smallest))]`` over members ``s``.

    Returns the ends of disjoint intervals, and raises `MemoryError` past ``limit`` of them.
    """

def slide(
    ends: NDArray[np.int64],
    values: NDArray[np.int64],
    gap: int,
    most: int,
    most_work: int,
    room: int,
    check: _Check,
    /,
) -> tuple[NDArray[np.int64], int, int]:
    """For each value, unite the intervals with a copy shifted by it, bridging those at most ``gap`` apart.

    ``ends`` are those of ascending, disjoint intervals, at least one. Copies that start past ``most`` are dropped.
    Stops early past ``most_work`` intervals read, or ``room`` in the list. Returns the new ends, the number of
    values added, and the intervals read.
    """

def difference(values: _Array, keep: int, sides: _Array, check: _Check, /) -> _Array:
    """The ``keep`` numbers that differencing leaves of descending values.

    Fills in ``sides``: a value's side is 2j if it adds to number j, else 2j + 1.
    """

def meet(
    a: _Array, b: _Array, c: _Array, d: _Array, target: int, known: int, enough: int, check: _Check, /
) -> tuple[int, int, int]:
    """The largest total of one from each list up to ``target``, stopping at ``enough``; its a + b; the work.

    Lists are ascending, distinct and start at 0. Returns ``known`` and -1 if no total beats ``known``.
    """
