"""The linear relaxation of a knapsack: items in order of efficiency, the last one taken in part."""

import numpy as np

from haversack._kernels.knapsack import settle_near_ties
from haversack.model.integers import FLOAT_ERROR, Ints, Positions, prefix_sums


def by_efficiency(profits: Ints, weights: Ints) -> Positions:
    """Positions by falling profit per weight, exactly. Weights must be positive."""
    order = np.argsort(-(profits.astype(float) / weights.astype(float)))
    settle_near_ties(profits, weights, order)
    return order


class Relaxation:
    """Greedy prefixes and the LP bound, for items that are already in order of efficiency."""

    def __init__(self, profits: Ints, weights: Ints) -> None:
        self.profits, self.weights = profits, weights
        self.profit_sums, self.weight_sums = prefix_sums(profits), prefix_sums(weights)

    def prefix(self, capacity: int) -> int:
        """How many leading items fit."""
        return int(np.searchsorted(self.weight_sums, min(capacity, int(self.weight_sums[-1])), "right")) - 1

    def bound(self, capacity: int) -> int:
        """The LP optimum, rounded down."""
        count = self.prefix(capacity)
        bound = int(self.profit_sums[count])
        if count < len(self.profits):
            room = capacity - int(self.weight_sums[count])
            bound += room * int(self.profits[count]) // int(self.weights[count])
        return bound

    def bounds(self, capacities: Ints) -> Ints:
        """At least `bound` for each capacity, and above it by a rounding error at most."""
        if not len(self.profits):
            return np.zeros(len(capacities), np.int64)
        partial = np.minimum(np.searchsorted(self.weight_sums, capacities, "right"), len(self.profits)) - 1
        profits, weights = self.profits[partial], self.weights[partial]
        room = np.minimum(capacities - self.weight_sums[partial], weights)
        if object in (room.dtype, profits.dtype):
            gain = (room.astype(object) * profits // weights).astype(profits.dtype)
        else:
            gain = np.minimum((room / weights * profits * (1 + FLOAT_ERROR)).astype(np.int64), profits)
        return self.profit_sums[partial] + gain


def greedy_fill(weights: Ints, capacity: int, rounds: int = 64) -> Positions:
    """Take the items in order, skipping each that no longer fits.

    A round takes a whole stretch. On falling weights each at least halves the room, so as many rounds as
    the capacity has bits finish the job; on others, fewer rounds may leave room unused.
    """
    taken = []
    left = np.flatnonzero(weights <= capacity)
    for _ in range(rounds):
        sums = prefix_sums(weights[left])
        count = int(np.searchsorted(sums, min(capacity, int(sums[-1])), "right")) - 1
        taken.append(left[:count])
        capacity -= int(sums[count])
        left = left[count:]
        left = left[weights[left] <= capacity]
        if not len(left):
            break
    return np.concatenate(taken)
