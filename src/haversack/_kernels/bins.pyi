"""Bin packing. The first four arguments are an `Order`, and patterns come back as the arrays of a `Plan`."""

from collections.abc import Callable
from typing import Any, TypeAlias

from numpy.typing import NDArray

_Array: TypeAlias = NDArray[Any]
_Check: TypeAlias = Callable[[], None]
_Patterns: TypeAlias = tuple[_Array, _Array, _Array, _Array]

def fill(
    sizes: _Array, counts: _Array, capacity: int, slots: int, tries: int, spare: int, share: int, check: _Check, /
) -> tuple[_Patterns, int]:
    """The plan that the `Filler` of fill.hpp makes, and the work done."""
