from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Words: TypeAlias = NDArray[np.uint64]

def subset_sums(words: _Words, values: NDArray[np.int64], check: Callable[[], None], /) -> None:
    """Fill zeroed, non-empty ``words`` with the subset sums that fit them."""

def or_shifted(target: _Words, source: _Words, shifts: NDArray[np.int64], check: Callable[[], None], /) -> None:
    """``target |= source << shift`` for each shift."""

def find_split(first: _Words, second: _Words, target: int, check: Callable[[], None], /) -> int:
    """Some ``s`` in ``first`` with ``target - s`` in ``second``, or -1."""

def longest_run(words: _Words, gap: int, check: Callable[[], None], /) -> tuple[int, int]:
    """The ends of the longest stretch whose neighbours are at most ``gap`` apart. The set must hold 0."""

def widened(
    words: _Words, step: int, smallest: int, widest: int, limit: int, check: Callable[[], None], /
) -> NDArray[np.int64]:
    """The union of ``[s * step, s * step + min(widest, (step - 1) * (s // smallest))]`` over members ``s``.

    Returns the ends of disjoint intervals, and raises `MemoryError` past ``limit`` of them.
    """
