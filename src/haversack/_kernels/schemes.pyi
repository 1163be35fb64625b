from collections.abc import Callable
from typing import Any, Self, TypeAlias, type_check_only

from numpy.typing import NDArray

# Pairs of cells further apart than the number may be skipped unproven. The first flag skips those that the convex
# hulls rule out, and the second also those that would gain only one cell.
Band: TypeAlias = tuple[int, bool, bool]

@type_check_only
class Table:
    """For each multiple of ``step``, the least weight that yields at least that profit."""

    def __init__(
        self, profits: NDArray[Any], weights: NDArray[Any], step: int, most: int, capacity: int, /
    ) -> None:
        """Round down a step function that starts at weight 0 and stays within the capacity, up to ``most``."""

    def __len__(self) -> int: ...
    @property
    def step(self) -> int: ...
    def regrid(self, step: int, most: int, spare: int, /) -> Self:
        """A copy rounded down to another grid, up to the profit ``most``, with room for ``spare`` more cells."""

    def weight(self, cell: int, /) -> int: ...
    def best_split(self, other: Self, target: int, /) -> int | None:
        """This table's cell in the lightest pair of cells that sum to ``target``, if there is such a pair."""

    def steps(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """The profits and weights of the undominated cells."""

    def add_items(
        self,
        multiples: NDArray[Any],
        weights: NDArray[Any],
        limit: int,
        smawk_cost: int,
        check: Callable[[], None],
        /,
    ) -> tuple[int, int]:
        """Add items, sorted by profit in steps and then by weight, growing to at most ``limit`` cells.

        Equal profits go through SMAWK where plain updates would take over ``smawk_cost`` passes. Returns the
        cells touched by plain updates and by SMAWK.
        """

    def pick(
        self,
        multiples: NDArray[Any],
        weights: NDArray[Any],
        cell: int,
        smawk_cost: int,
        check: Callable[[], None],
        /,
    ) -> tuple[NDArray[Any], int]:
        """The lightest of the items that alone reach ``cell`` within the capacity, and the updates that took."""

    def convolve(
        self, other: Self, limit: int, band: Band, most_pairs: int, threads: int, check: Callable[[], None], /
    ) -> tuple[Self | None, int, bool]:
        """The (min,+) product's first ``limit`` cells, the pairs looked at, and whether all skips are proven.

        There is no product if it takes more than ``most_pairs``.
        """

    def sparse_product(self, other: Self, limit: int, check: Callable[[], None], /) -> Self:
        """The (min,+) product's first ``limit`` cells, from every pair of undominated cells."""

    def sampled_pairs(
        self, other: Self, limit: int, band: Band, every: int, most_pairs: int, check: Callable[[], None], /
    ) -> int:
        """The pairs that `convolve` looks at in one of ``every`` blocks. Stops counting past ``most_pairs``."""

class Table32(Table):
    """For capacities below 2^31 - 1."""

class Table64(Table):
    """For capacities below 2^62."""

class Table128(Table):
    """For any capacity."""
