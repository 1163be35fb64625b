"""Matching: all the selections of a size that have a sum."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Ints: TypeAlias = NDArray[np.int64]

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
        keys: _Ints,
        size: int,
        covered: int,
        floor: int,
        ceiling: int,
        shift: int,
        prefix_bits: int,
        /,
    ) -> None: ...
    def __len__(self) -> int:
        """The number of distinct sums."""

    def count_extensions(self, values: _Ints, low: int, high: int, changes: _Ints, /) -> None:
        """An *extension* is a sum plus a value after its prefix, that lies from ``low`` to ``high``.

        ``changes`` is zeroed and one longer than the values. Its running total becomes each value's extensions.
        """

    def extend(self, values: _Ints, low: int, high: int, prefix_bits: int, keys: _Ints, /) -> None:
        """Fill ``keys``, which has room for exactly these, with the extensions as keys over the floor ``low``."""

class ResidueTable: ...

def residue_table(
    residues: _Ints, modulus: int, sizes: int, check: Callable[[], None], /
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
    ) -> tuple[_Ints, int, int]:
        """Up to ``most`` further matches with a sum from ``low`` to ``high``, end to end; their number; the work.

        The range lies within that of all sums, and within those of earlier calls for the walk. ``sums`` is for the
        sizes from 1 up. Nothing interrupts a call, so keep ``work`` short.
        """

class Walker128(Walker64):
    """The same below 2^126."""
