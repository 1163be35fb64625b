"""Several knapsacks."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

_Array: TypeAlias = NDArray[Any]

def best_fit(weights: _Array, counts: _Array, rooms: _Array, /) -> tuple[_Array, _Array, _Array]:
    """Put each item in turn into the tightest room that takes it. Returns the arrays of a `Loading`."""
