"""Passes over state lists. Each raises `MemoryError` rather than use more than ``memory`` bytes."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, type_check_only

from numpy.typing import NDArray

MOST_PLANES: int

_Effort: TypeAlias = tuple[int, int, int, int, float, float, int, int]

@type_check_only
class Core:
    """An expanding core for positive weights. Answers are copies of each item, and None stands for counts of 1.

    After an exception, only ``copies``, ``fix`` and ``release`` still work.
    """

    def __init__(
        self, profits: NDArray[Any], weights: NDArray[Any], counts: NDArray[Any] | None, capacity: int, /
    ) -> None: ...
    @property
    def size(self) -> int: ...
    @property
    def bytes(self) -> int: ...
    @property
    def states(self) -> int:
        """How many there are, or for a table how many would cost as much."""

    @property
    def is_tabled(self) -> bool: ...
    @property
    def has_ties(self) -> bool:
        """Whether one of the next items is as efficient as the break item."""

    @property
    def is_lumpy(self) -> bool:
        """Whether the opening ended early for that reason."""

    def open(self, effort: _Effort, /) -> tuple[int, int, int, NDArray[Any], NDArray[Any], int, float]:
        """Run the opening of opening.hpp, unless it has run. Nothing interrupts it.

        Returns its value, a bound, and its answer's weight, positions and copies; then its work and seconds. If the
        value meets the bound, the search is released.
        """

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
        """Expand for about ``work`` or to ``most_states``, then pair the states with about ``partners`` items.

        Ignores selections worth up to ``known + slack``, and stops on reaching ``bound - slack``. Returns the
        core's best value, a bound on all selections that beat it and ``known``, and the work done.
        """

    def copies(self) -> NDArray[Any]:
        """The selection behind the core's best value."""

    def fix(self, goal: int, /) -> tuple[NDArray[Any], NDArray[Any]]:
        """The copies that every selection worth more than ``goal`` takes, and how many more it may."""

    def release(self) -> None:
        """Free the search. No other method works afterwards."""

class Core64(Core): ...
class Core128(Core): ...

def usual_core(
    profits: Any, weights: Any, capacity: Any, counts: Any, array_type: type, /
) -> tuple[Core64 | Core128, int | None, Sequence[int]] | None:
    """A core for the arguments that usual.hpp accepts, and otherwise None.

    With it come the decimal places that float profits were scaled by, and the positions of those that were rounded up.
    """

def open_all(cores: Sequence[Core], efforts: Sequence[_Effort], /) -> None:
    """Open each core, with the GIL released throughout."""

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

def relax(
    values: NDArray[Any],
    jittered: NDArray[Any],
    uppers: NDArray[Any],
    starts: NDArray[Any],
    sizes: NDArray[Any],
    rows: Sequence[NDArray[Any]],
    lows: Sequence[float],
    highs: Sequence[float],
    basis: Sequence[int],
    depth: float,
    check: Callable[[], object],
    /,
) -> tuple[list[int], NDArray[Any], list[float], list[float], list[float], int]:
    """The LP of program.hpp, from this basis. Returns the fields of `Simplex` in simplex.hpp, and the work done."""

def group_margins(
    gains: NDArray[Any], uppers: NDArray[Any], starts: NDArray[Any], sizes: NDArray[Any], /
) -> tuple[NDArray[Any], NDArray[Any]]:
    """For each group's best choice, the gain of the last copy that it takes, and of the next."""

def search_flips(
    profits: NDArray[Any],
    weights: NDArray[Any],
    steps: NDArray[Any],
    closes: NDArray[Any],
    tallies: NDArray[Any],
    lows: Sequence[int],
    highs: Sequence[int],
    required_rows: int,
    room: int,
    prices: NDArray[Any],
    known: int,
    slack: int,
    enough: int,
    width: int,
    work: int,
    memory: int,
    check: Callable[[], object],
    guide: tuple[Squeeze, NDArray[Any], int, int] | None,
    /,
) -> tuple[int, NDArray[Any], float, bool, int]:
    """One pass over the `Flips` of planes.hpp, with the `PassLimits` and the `Guide` of flip_pass.hpp.

    ``prices`` has a row for each plane. Returns the best gain (``known`` if none beats it), its flips, a bound on
    better gains, whether the pass was exact, and the work done.
    """

def settle_near_ties(profits: NDArray[Any], weights: NDArray[Any], order: NDArray[Any], /) -> None:
    """Make exact, in place, an order by falling floating-point ratio. Equal ratios go by position."""

def dominating_weights(weights: NDArray[Any], ranks: NDArray[Any], /) -> NDArray[Any]:
    """For each item, the total weight of itself and the earlier items whose rank, from 0 to n - 1, is no higher."""

def best_fitting(
    sizes: NDArray[Any],
    ordered: NDArray[Any],
    scores: NDArray[Any],
    ends: NDArray[Any],
    rooms: NDArray[Any],
    check: Callable[[], None],
    /,
) -> NDArray[Any]:
    """For each end and room, the item before that end with the greatest score whose size fits the room; or -1.

    ``ends`` are ascending int64, and the others floats. ``ordered`` has the sizes in ascending order.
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
