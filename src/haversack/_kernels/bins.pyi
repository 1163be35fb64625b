"""Bin packing. Four arguments from ``sizes`` on are an `Order`, and patterns come back as the arrays of a `Plan`.

The last number that a kernel returns is the work done.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, type_check_only

from numpy.typing import NDArray

_Array: TypeAlias = NDArray[Any]
_Check: TypeAlias = Callable[[], None]
_Patterns: TypeAlias = tuple[_Array, _Array, _Array, _Array]

def fill(
    sizes: _Array,
    counts: _Array,
    capacity: int,
    slots: int,
    tries: int,
    spare: int,
    share: int,
    evenly: bool,
    work: int,
    check: _Check,
    /,
) -> tuple[_Patterns, int, int]:
    """The plan that the `Filler` of fill.hpp makes, and its bins."""

def exchange(
    sizes: _Array,
    counts: _Array,
    capacity: int,
    slots: int,
    kinds: _Array,
    owners: _Array,
    bins: int,
    seed: int,
    work: int,
    check: _Check,
    /,
) -> tuple[bool, int]:
    """Change ``owners`` by the `Exchanger` of exchange.hpp. Returns whether the items then fit.

    The bins must have slots for all items.
    """

@type_check_only
class Market:
    """The searches of pricing.hpp and completions.hpp. A pattern's ``times`` is its worth."""

    def set(
        self, sizes: _Array, counts: _Array, capacity: int, slots: int, prices: _Array, shift: int, check: _Check, /
    ) -> int:
        """Compute the `Ceilings` of ceilings.hpp."""

    def restock(self, counts: _Array, /) -> None:
        """Lower the counts."""

    def diverse(self, floor: int, uses: int, work: int, check: _Check, /) -> tuple[_Patterns, int, int]:
        """Patterns that are worth more than ``floor``, and how many."""

    def greatest(self, floor: int, work: int, check: _Check, /) -> tuple[_Patterns, int, int]:
        """Patterns that are worth more than ``floor``, and a worth from ``floor`` up that none exceeds."""

    def for_rooms(
        self, rooms: _Array, worths: _Array, uses: int, work: int, check: _Check, /
    ) -> tuple[_Patterns, int, int]:
        """Patterns that beat ``worths``, each with its room's number, and how many. Raises ``worths`` to bounds."""

    def completions(
        self,
        kind: int,
        least_worth: int,
        most_room: int,
        scarce_slots: bool,
        most: int,
        work: int,
        check: _Check,
        /,
    ) -> tuple[_Patterns, bool, int]:
        """The completions of an item of this kind, and whether those are all."""

    def count_completions(
        self,
        kinds: _Array,
        least_worth: int,
        most_room: int,
        scarce_slots: bool,
        most: int,
        work: int,
        numbers: _Array,
        check: _Check,
        /,
    ) -> int:
        """Fill in ``numbers``, up to the first kind that has no completion."""

class Market64(Market): ...
class Market128(Market): ...
