"""Matching: all the selections of a size that have a sum."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

class Walk:
    """Where the search for ``size`` of so many ``items`` stands. ``size`` is at most ``items``."""

    done: bool
    @property
    def size(self) -> int: ...
    def __init__(self, size: int, items: int, /) -> None: ...

class SumTable:
    """The sums, from ``floor`` to ``ceiling``, of ``size`` among the first ``covered`` values.

    Each value is without its last ``shift`` bits. A key is ``(sum - floor) << prefix_bits | prefix``, where the
    prefix is the length of the shortest that reaches the sum. Keys ascend, and are below 2^62.
    """

    def __init__(
        self,
        keys: NDArray[np.int64],
        size: int,
        covered: int,
        floor: int,
        ceiling: int,
        shift: int,
        prefix_bits: int,
        /,
    ) -> None: ...

class ResidueTable: ...

def residue_table(
    residues: NDArray[np.int64], modulus: int, sizes: int, check: Callable[[], None], /
) -> tuple[ResidueTable, int]:
    """The residues that each prefix of the values reaches with each size up to ``sizes``, and the work done."""

class Walker64:
    """Searches ascending values whose absolute values total less than 2^62."""

    def __init__(self, values: NDArray[Any], /) -> None: ...
    def advance(
        self,
        walk: Walk,
        low: int,
        high: int,
        sums: list[SumTable],
        residues: ResidueTable | None,
        most: int,
        work: int,
        /,
    ) -> tuple[NDArray[np.int64], int, int]:
        """Up to ``most`` further matches with a sum from ``low`` to ``high``, end to end; their number; the work.

        The range lies within that of all sums, and within those of earlier calls for the walk. ``sums`` is for the
        sizes from 1 up. Nothing interrupts a call, so keep ``work`` short.
        """

class Walker128(Walker64):
    """The same below 2^126."""
