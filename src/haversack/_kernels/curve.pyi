from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from haversack.model.integers import Positions

BLOCK_CELLS: int

class BandedTable:
    @property
    def bytes(self) -> int: ...
    def fill(
        self,
        profits: NDArray[np.float64],
        weights: Positions,
        heights: NDArray[np.float64],
        rates: NDArray[np.float64],
        spacings: NDArray[np.float64],
        work: int,
        memory: int,
        check: Callable[[], object],
        /,
    ) -> tuple[Positions, Positions, int]:
        """The steps' weights and profits, and the work done. No steps if ``work`` did not suffice.

        ``heights``, ``rates`` and ``spacings`` have an entry for each block of capacities.
        """
    def items_within(self, capacity: int, /) -> Positions: ...
