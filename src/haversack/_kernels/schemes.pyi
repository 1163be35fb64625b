from collections.abc import Callable
from typing import Any, Self, type_check_only

from numpy.typing import NDArray

@type_check_only
class Table:
    """For each multiple of ``step``, the least weight that yields at least that profit."""

    def __init__(self, profits: NDArray[Any], weights: NDArray[Any], step: int, capacity: int, /) -> None:
        """Round down a step function that starts at weight 0 and stays within the capacity."""

    def __len__(self) -> int: ...
    @property
    def step(self) -> int: ...
    def regrid(self, step: int, most: int, spare: int, /) -> Self:
        """A copy rounded down to another grid, up to the profit ``most``, with room for ``spare`` more cells."""

    def best_split(self, other: Self, target: int, /) -> int:
        """This table's cell in the lightest pair of cells that sum to ``target``."""

    def steps(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """The profits and weights of the undominated cells."""

    def add_items(
        self,
        multiples: NDArray[Any],
        weights: NDArray[Any],
        limit: int,
        smawk_from: int,
        check: Callable[[], None],
        /,
    ) -> tuple[int, int]:
        """Add items, sorted by profit in steps and then by weight, growing to at most ``limit`` cells.

        Runs of ``smawk_from`` or more equal profits go through SMAWK. Returns the cells touched by plain
        updates and by SMAWK.
        """

    def convolve(
        self,
        other: Self,
        limit: int,
        reach: int,
        by_hulls: bool,
        tolerant: bool,
        threads: int,
        check: Callable[[], None],
        /,
    ) -> tuple[Self, int, bool]:
        """The (min,+) product's first ``limit`` cells, the pairs looked at, and whether all skips are proven.

        Pairs of cells more than ``reach`` apart may be skipped unproven. ``by_hulls`` skips those that the
        convex hulls rule out, and ``tolerant`` also those that would gain only one cell.
        """

class Table32(Table):
    """For capacities below 2^31 - 1."""

class Table64(Table):
    """For capacities below 2^62."""

class Table128(Table):
    """For any capacity."""
