"""Cutting huge counts down to the copies that are really in question."""

import numpy as np

from haversack.common.relaxation import by_efficiency
from haversack.model.integers import Ints, prefix_sums, sized_for


def near_greedy(profits: Ints, weights: Ints, counts: Ints, capacity: int) -> tuple[Ints, Ints]:
    """The copies that some optimum surely takes, and how many more it may. All numbers are positive.

    An optimum differs from the greedy selection in fewer than twice the largest weight in copies: among more
    changes, some cancel in weight, and undoing those loses no profit (Eisenbrand and Weismantel, 2018).
    """
    reach = 2 * int(weights.max(initial=0))
    if not len(counts) or counts.max() <= reach:
        return np.zeros_like(counts), counts
    order = by_efficiency(profits, weights)
    own_weights, own_counts = weights[order].astype(object), counts[order].astype(object)
    greedy = np.empty(len(order), object)
    # Past the break item the room is negative.
    room = capacity - prefix_sums(own_weights * own_counts)[:-1]
    greedy[order] = np.minimum(np.maximum(room // own_weights, 0), own_counts)
    sure = np.maximum(greedy - reach, 0)
    left = np.minimum(greedy + reach, counts) - sure
    return sized_for(sure, sum(sure.tolist())), sized_for(left, sum(left.tolist()))
