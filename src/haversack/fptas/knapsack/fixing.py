"""For one capacity: the items that every selection better than a known one takes, or leaves out.

This is the exchange argument with a cap of nothing, and it loses nothing. Price weight at the efficiency of the
*break item*, the first that the greedy prefix has no room for. An item's *reduced cost* is how far its profit is
from its price. A selection that departs from the prefix in an item is that much below the LP bound (Dembo and
Hammer, 1980).
"""

import numpy as np

from haversack.common.relaxation import Relaxation, greedy_fill
from haversack.fptas.knapsack.job import Items
from haversack.model.integers import FLOAT_ERROR

# Fixing is for items whose greedy answers are all close to the LP bound, not for a lucky capacity, which would make
# the scheme's time erratic. So it must leave at most this share free, also with these parts of the break item as room.
MOST_FREE = 1 / 8
NEARBY_ROOMS = (0.2, 0.5, 0.8)


def fix_items(items: Items, capacity: int, known: int) -> tuple[Items, Items]:
    """The items that every selection worth more than ``known`` takes, and those that it may take or not."""
    relaxation = Relaxation(items.profits, items.weights)
    prefix = relaxation.prefix(capacity)
    if prefix == len(items):
        return items, items[:0]
    profits, weights = items.profits.astype(float), items.weights.astype(float)
    prices = weights * (profits[prefix] / weights[prefix])
    reduced_costs = np.abs(profits - prices) - FLOAT_ERROR * (profits + prices)

    def too_many_free(gap: float) -> bool:
        return bool(np.count_nonzero(reduced_costs <= gap) > MOST_FREE * len(items))

    def greedy_gap(share: float) -> float:
        filling = prefix + greedy_fill(items.weights[prefix:], int(share * weights[prefix]))
        return float(share * profits[prefix] - profits[filling].sum())

    gap = (max(relaxation.bound(capacity) - known, 0) + 1) * (1 + FLOAT_ERROR)
    if too_many_free(gap) or any(too_many_free(greedy_gap(share)) for share in NEARBY_ROOMS):
        return items[:0], items
    fixed = reduced_costs > gap
    taken = items[fixed & (np.arange(len(items)) < prefix)]
    return taken, items[~fixed & (items.weights <= capacity - int(taken.weights.sum()))]
