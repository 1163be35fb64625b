"""The knapsack with several constraints."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Floats: TypeAlias = NDArray[np.float64]

class Tree:
    """Branch and bound for the most ``profits @ x``, with whole ``0 <= x <= uppers`` and ``lows <= matrix @ x <= highs``.

    All are whole numbers, each as the nearest float, and no low is above its high. There is at least one row and one
    item. The last ``tallies`` rows count items, and the search parts on their totals first. It raises `MemoryError` past
    ``memory`` bytes.
    """

    def __init__(
        self,
        profits: _Floats,
        uppers: _Floats,
        matrix: _Floats,
        lows: _Floats,
        highs: _Floats,
        tallies: int,
        memory: int,
        /,
    ) -> None: ...
    def advance(
        self, needed: float, step: float, work: int, check: Callable[[], object], /
    ) -> tuple[_Floats | None, int]:
        """Search on, for about so much work. Returns the best selection found worth ``needed`` or more, and the work.

        After each it needs ``step`` more than that one's profit. Pass 0 unless every sum is exact in floats: it then
        returns with each selection that may be feasible and good enough. ``needed`` must never fall.
        """

    @property
    def done(self) -> bool: ...
    @property
    def bound(self) -> float:
        """On the selections that it has yet to reach."""

    @property
    def progress(self) -> float:
        """A guess at the share of the search that is behind it."""

    @property
    def bytes(self) -> int: ...
