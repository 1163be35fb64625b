"""Splits into many parts. ``values`` come largest first, and ``owners`` is filled in."""

from collections.abc import Callable
from typing import Any, TypeAlias

from numpy.typing import NDArray

_Array: TypeAlias = NDArray[Any]
_Check: TypeAlias = Callable[[], None]

def difference_many(values: _Array, parts: int, batched: bool, owners: _Array, check: _Check, /) -> int:
    """Multiway differencing of at least one value. ``batched`` keeps the sizes within one. Returns the work."""

def pack_lightest(
    values: _Array, parts: int, equal_counts: bool, placed: int, owners: _Array, check: _Check, /
) -> None:
    """Each value to the lightest part, or with ``equal_counts`` to the lightest that is short of its share.

    The first ``placed`` keep their owners. With ``equal_counts`` those must give no part more than n // parts.
    """

def pack_first_fit(values: _Array, parts: int, capacity: int, owners: _Array, check: _Check, /) -> bool:
    """Each value to the first part with room. Returns whether all fit."""

def swap_values(
    values: _Array,
    parts: int,
    first_blank: int,
    enough: int,
    climbs: int,
    work: int,
    seed: int,
    owners: _Array,
    check: _Check,
    /,
) -> int:
    """Improve the split in ``owners`` by swaps, until its largest sum is ``enough``. Returns the work done.

    At most ``climbs`` of the swaps do not help. No part takes a second of the values from ``first_blank`` on.
    """

def pack_exactly(
    values: _Array,
    parts: int,
    capacity: int,
    equal_counts: bool,
    work: int,
    memory: int,
    owners: _Array,
    check: _Check,
    /,
) -> tuple[bool | None, int]:
    """Whether the values fit the parts, or None if ``work`` did not decide it; and the work done."""
