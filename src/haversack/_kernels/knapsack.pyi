"""Passes over state lists. Each raises `MemoryError` rather than use more than ``memory`` bytes."""

from collections.abc import Callable
from typing import Any, type_check_only

from numpy.typing import NDArray

PLANES: int

@type_check_only
class Core:
    """An expanding core for positive profits and weights. After an exception, only ``items`` still works."""

    def __init__(self, profits: NDArray[Any], weights: NDArray[Any], capacity: int, /) -> None: ...
    @property
    def bytes(self) -> int: ...
    @property
    def states(self) -> int: ...
    def advance(
        self,
        known: int,
        slack: int,
        bound: int,
        work: int,
        most_states: int,
        partners: int,
        memory: int,
        check: Callable[[], None],
        /,
    ) -> tuple[int, int, int]:
        """Expand for about ``work`` or to ``most_states``, then pair the states with ``partners`` items a side.

        Ignores selections worth up to ``known + slack``, and stops on reaching ``bound - slack``. Returns the
        core's best value, a bound on all selections that beat it and ``known``, and the work done.
        """

    def items(self) -> NDArray[Any]:
        """The ascending positions behind the best value."""

    def fix(self, goal: int, /) -> tuple[NDArray[Any], NDArray[Any]]:
        """Masks of the items that every selection worth more than ``goal`` takes, and those that it may take."""

class Core64(Core): ...
class Core128(Core): ...

@type_check_only
class Squeeze:
    """Passes over items that come lightest first and each fit. Goals must not fall between passes."""

    def __init__(
        self, profits: NDArray[Any], weights: NDArray[Any], by_efficiency: NDArray[Any], capacity: int, /
    ) -> None: ...
    @property
    def bytes(self) -> int: ...
    def relax(
        self, heavy_first: bool, goal: int, width: int, stride: int, memory: int, check: Callable[[], None], /
    ) -> tuple[int, int]:
        """Store a layer at every ``stride``-th cut. Returns a bound, at least ``goal``, and the work done."""

    def restrict(
        self, known: int, slack: int, width: int, stride: int, memory: int, check: Callable[[], None], /
    ) -> tuple[int, NDArray[Any], bool, int]:
        """The best value (``known`` if none beats it), its items, whether the pass was exact, and the work."""

class Squeeze64(Squeeze): ...
class Squeeze128(Squeeze): ...

def choose(
    starts: NDArray[Any],
    profits: NDArray[Any],
    weights: NDArray[Any],
    counts: NDArray[Any],
    prices: NDArray[Any],
    room: int,
    count_room: int,
    count_binds: bool,
    known: int,
    slack: int,
    enough: int,
    width: int,
    memory: int,
    check: Callable[[], None],
    /,
) -> tuple[int, NDArray[Any], float, bool, int]:
    """One pass over decisions, all relative to a base selection. ``prices`` is 2 by `PLANES`.

    Returns the best gain (``known`` if none beats it), its options, a bound on better gains, whether states
    were dropped for ``width``, and the work done.
    """

def settle_near_ties(profits: NDArray[Any], weights: NDArray[Any], order: NDArray[Any], /) -> None:
    """Make exact, in place, an order by falling floating-point ratio. Equal ratios go by position."""

def dominating_weights(weights: NDArray[Any], ranks: NDArray[Any], /) -> NDArray[Any]:
    """For each item, the total weight of itself and the earlier items whose rank, from 0 to n - 1, is no higher."""

def fill(
    values: NDArray[Any],
    sizes: NDArray[Any],
    counts: NDArray[Any],
    price: float,
    room: float,
    check: Callable[[], None],
    /,
) -> tuple[NDArray[Any], float, float, float]:
    """The LP optimum for ``values - price * counts``, in floating point.

    Returns each item's share, the break item's ratio, and the shares' total value and count.
    """

def extend(
    weights: NDArray[Any],
    profits: NDArray[Any],
    item_profits: NDArray[Any],
    item_weights: NDArray[Any],
    capacity: int,
    precision: int,
    memory: int,
    check: Callable[[], None],
    /,
) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any], int]:
    """Add up to 32 items to a non-empty front. Of profits that share ``precision`` leading bits, one is kept.

    Returns the new weights and profits; tags that hold the old point's index in the high 32 bits and the items
    taken in the low; and the work done.
    """

extend_relaxed = extend
"""As `extend`, but a kept point takes the greatest profit of those it stands in for, and there are no tags."""
