"""A small set of grids such that every profit is nearly a multiple of one (``construction_delta``)."""

import math
from dataclasses import dataclass

import numpy as np

from haversack.fptas.knapsack.job import Items
from haversack.model.integers import Ints, common_divisor


@dataclass(frozen=True)
class GridItems(Items):
    """Items whose profits are multiples of their ``grids``."""

    grids: Ints

    def __getitem__(self, chosen: Ints | slice) -> "GridItems":
        return GridItems(self.profits[chosen], self.weights[chosen], self.positions[chosen], self.grids[chosen])


def widest_grid(profits: Ints, tolerance: int, budget: int) -> int:
    """The grid size (delta) at which one rounding for each grid in use loses about ``budget``."""
    spread = int(profits.max()) / int(profits.min())
    # There are about spread * size / tolerance grids, and never more than items.
    size = max(int(math.sqrt(budget * tolerance / spread)), budget // len(profits), 1)
    return min(size, int(profits.min()))


def round_to_grids(items: Items, size: int, tolerance: int) -> GridItems:
    """Round profits down, by at most ``tolerance``, to multiples of grids just below ``size``.

    A profit ``p`` is ``c = ceil(p / size)`` times a number within ``size / c`` below ``size``. Rounding that
    number down to a lattice of spacing ``tolerance / c`` leaves O(size / tolerance) grids. The paper's
    multiples lie above the profit; these lie below, so a function never promises more than its items give.
    """
    profits = items.profits
    divisor = common_divisor(profits)
    spacing = (tolerance + 1) // -(-int(profits.max()) // size)
    if divisor >= size or not spacing:
        grids = np.full(len(items), divisor if divisor >= size else max(divisor, tolerance + 1))
        return GridItems(profits // grids * grids, items.weights, items.positions, grids)
    multiples = -(-profits // size)
    grids = np.maximum(profits // multiples // spacing * spacing, 1)
    return GridItems(multiples * grids, items.weights, items.positions, grids)
