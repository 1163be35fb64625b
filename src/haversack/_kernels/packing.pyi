"""Splits into many parts. ``values`` come largest first, and ``owners`` is filled in."""

from collections.abc import Callable
from typing import Any, TypeAlias

from numpy.typing import NDArray

_Array: TypeAlias = NDArray[Any]
_Check: TypeAlias = Callable[[], None]

def difference_many(values: _Array, parts: int, batched: bool, owners: _Array, check: _Check, /) -> None:
    """Multiway differencing of at least one value. ``batched`` keeps the parts' sizes within one."""

def pack_lightest(values: _Array, parts: int, owners: _Array, check: _Check, /) -> None:
    """Each value to the lightest part."""

def pack_first_fit(values: _Array, parts: int, capacity: int, owners: _Array, check: _Check, /) -> bool:
    """Each value to the first part with room. Returns whether all fit."""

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
