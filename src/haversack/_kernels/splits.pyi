"""Subset sum and partition. ``values`` come largest first; ``sides`` and ``owners`` are filled in."""

from collections.abc import Callable
from typing import Any, TypeAlias

from numpy.typing import NDArray

_Array: TypeAlias = NDArray[Any]
_Check: TypeAlias = Callable[[], None]

def difference(values: _Array, keep: int, sides: _Array, check: _Check, /) -> _Array:
    """The ``keep`` numbers that differencing leaves. A value's side is 2j if it adds to number j, else 2j + 1."""

def difference_many(values: _Array, parts: int, batched: bool, owners: _Array, check: _Check, /) -> None:
    """Multiway differencing of at least one value. ``batched`` keeps the parts' sizes within one."""

def meet(
    a: _Array, b: _Array, c: _Array, d: _Array, target: int, known: int, enough: int, check: _Check, /
) -> tuple[int, int, int]:
    """The largest total of one from each list up to ``target``, stopping at ``enough``; its a + b; the work.

    Lists are ascending, distinct and start at 0. Returns ``known`` and -1 if no total beats ``known``.
    """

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
