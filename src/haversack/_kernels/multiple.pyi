"""Several knapsacks."""

from collections.abc import Callable
from typing import Any, TypeAlias

from numpy.typing import NDArray

_Array: TypeAlias = NDArray[Any]

def best_fit(weights: _Array, counts: _Array, rooms: _Array, /) -> tuple[_Array, _Array, _Array]:
    """Put each item in turn into the tightest room that takes it. Returns the arrays of a `Loading`."""

def trade(
    profits: _Array,
    weights: _Array,
    gains: _Array,
    rate: float,
    limits: _Array,
    owners: _Array,
    leeway: float,
    seed: int,
    work: int,
    check: Callable[[], None],
    /,
) -> tuple[bool, int]:
    """Change ``owners`` by the `Trader` of trade.hpp. Returns whether every bin then fits, and the work done."""
