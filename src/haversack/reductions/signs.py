"""From the caller's items, with any signs and counts, to a 0-1 knapsack of positive numbers and back."""

import numpy as np

from haversack.common.bundles import bundle, copies_taken
from haversack.model.errors import InfeasibleError
from haversack.model.integers import WIDE_LIMIT, Ints, Positions, wide_enough
from haversack.reductions.copies import UNLIMITED, narrowed, products, refuse_unlimited, total
from haversack.reductions.proximity import near_greedy


class Reduction:
    """The decisions that remain once every item of negative weight, and every free gain, is taken.

    An item of negative weight and profit can be given back, which is like taking one of the opposite signs.
    Copies are bundled. ``profits``, ``weights`` and ``capacity`` describe the remaining knapsack, and
    ``base_profit`` and ``base_weight`` the starting point. With no ``capacity``, there is no limit.
    """

    def __init__(self, profits: Ints, weights: Ints, capacity: int | None, counts: Ints | None = None) -> None:
        self.size = len(profits)
        self.sure_profit = 0  # of the base profit, what huge counts surely add; eps is relative to this too
        taken = (weights < 0) | ((weights == 0) & (profits > 0))
        if counts is None:
            self.base = taken.astype(np.int64)
        else:
            refuse_unlimited(taken & (counts == UNLIMITED))
            self.base = np.where(taken, counts, 0)
        self.base_profit, self.base_weight = total(profits, self.base), total(weights, self.base)
        room = WIDE_LIMIT if capacity is None else capacity - self.base_weight
        if room < 0:
            raise InfeasibleError("no selection is within the limit, not even the lightest one")

        open_ = ((profits > 0) & (weights > 0)) | ((profits < 0) & (weights < 0))
        self.owners = np.flatnonzero(open_ & (abs(weights) <= room))
        self.profits, self.weights = abs(profits[self.owners]), abs(weights[self.owners])
        self.sizes = np.where(weights[self.owners] < 0, -1, 1)  # the change in copies that each one stands for
        if counts is not None:
            fitting = room // wide_enough(self.weights, room)
            own = counts[self.owners]
            own = narrowed(np.where(own == UNLIMITED, fitting, np.minimum(own, fitting)))
            sure, own = near_greedy(self.profits, self.weights, own, room)
            if sure.any():
                self.sure_profit, sure_weight = total(self.profits, sure), total(self.weights, sure)
                self.base_profit, self.base_weight = (
                    self.base_profit + self.sure_profit,
                    self.base_weight + sure_weight,
                )
                self.base = self.base + copies_taken(
                    self.owners, self.sizes * sure, np.arange(len(sure)), self.size
                )
                room -= sure_weight
            kinds, copies = bundle(own)
            self.owners, self.sizes = self.owners[kinds], self.sizes[kinds] * copies
            self.profits = products(self.profits[kinds], copies, "profits times counts")
            self.weights = products(self.weights[kinds], copies, "weights times counts")
        self.total_profit = int(self.profits.sum())
        self.capacity = min(room, int(self.weights.sum()))

    def counts(self, chosen: Positions) -> Ints:
        """The copies of each of the caller's items, given the chosen items of the remaining knapsack."""
        return narrowed(self.base + copies_taken(self.owners, self.sizes, chosen, self.size))
