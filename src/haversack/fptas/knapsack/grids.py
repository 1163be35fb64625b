"""A small set of grids such that every profit is nearly a multiple of one (``construction_delta``)."""

from dataclasses import dataclass

import numpy as np

from haversack.fptas.knapsack.job import Items
from haversack.model.integers import Ints, common_divisor, ranks_in_runs


@dataclass(frozen=True)
class GridItems(Items):
    """Items whose profits are multiples of their ``grids``."""

    grids: Ints

    def __getitem__(self, chosen: Ints | slice) -> "GridItems":
        return GridItems(self.profits[chosen], self.weights[chosen], self.positions[chosen], self.grids[chosen])


def round_to_one_grid(items: Items, tolerance: int) -> GridItems:
    """Round profits down, by at most ``tolerance``, to multiples of one grid. A wider common divisor loses nothing."""
    grids = np.full(len(items), max(common_divisor(items.profits), tolerance + 1))
    return GridItems(items.profits // grids * grids, items.weights, items.positions, grids)


def round_to_grids(items: Items, size: int, tolerance: int) -> GridItems:
    """Round profits down, by at most ``tolerance``, to multiples of grids just below ``size``.

    A profit ``p`` is ``c = ceil(p / size)`` times a number within ``size / c`` below ``size``. Rounding that
    number down to a lattice of spacing ``tolerance / c`` leaves O(size / tolerance) grids. The paper's
    multiples lie above the profit; these lie below, so a function never promises more than its items give.
    """
    profits = items.profits
    spacing = (tolerance + 1) // -(-int(profits.max()) // size)
    if not spacing or common_divisor(profits) >= size:
        return round_to_one_grid(items, tolerance)
    multiples = -(-profits // size)
    grids = np.maximum(profits // multiples // spacing * spacing, 1)
    return GridItems(multiples * grids, items.weights, items.positions, grids)


def lightest_of_each_profit(items: GridItems, most: int, longest: int) -> GridItems:
    """Drop the items that no lightest selection needs, if it is worth up to ``most`` and has up to ``longest``."""
    order = np.lexsort((items.weights, items.profits))
    profits = items.profits[order]
    counts = ranks_in_runs(profits) + 1
    return items[order[(profits > 0) & (counts * profits <= most) & (counts <= longest)]]
