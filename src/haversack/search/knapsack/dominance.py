"""Dropping items that better ones crowd out."""

import numpy as np

from haversack._kernels.knapsack import dominating_weights
from haversack.model.integers import Ints, Positions


def undominated_items(profits: Ints, weights: Ints, capacity: int) -> Positions:
    """The items, lightest first, that fit together with all those that are no heavier and no less profitable.

    Some optimum takes an item only with all such others, so it needs no other items.
    """
    order = np.lexsort((-profits, weights))
    ranks = np.empty(len(order), np.int64)
    ranks[np.argsort(-profits[order], kind="stable")] = np.arange(len(order))
    return order[dominating_weights(weights[order], ranks) <= capacity]
