"""From items of any signs to positive ones, and back."""

import numpy as np

from haversack.common.bundles import bundle, copies_taken
from haversack.model.errors import InfeasibleError
from haversack.model.integers import WIDE_LIMIT, Ints, Positions, wide_enough
from haversack.reductions.copies import narrowed, sized_for_copies, total
from haversack.reductions.proximity import near_greedy
from haversack.search.knapsack.problem import Copies


class Reduction:
    """The decisions that remain once every item of negative weight, and every free gain, is taken.

    An item of negative weight and profit can be given back, which is like taking one of the opposite signs.
    ``profits``, ``weights``, ``capacity`` and ``available`` copies describe the remaining knapsack, and
    ``base_profit`` and ``base_weight`` the starting point. With no ``capacity``, there is no limit. Counts are finite.
    """

    def __init__(self, profits: Ints, weights: Ints, capacity: int | None, counts: Ints | None = None) -> None:
        self.size = len(profits)
        self.sure_profit = 0  # of the base profit, what huge counts surely add
        taken = (weights < 0) | ((weights == 0) & (profits > 0))
        self.base = taken.astype(np.int64) if counts is None else np.where(taken, counts, 0)
        self.base_profit, self.base_weight = total(profits, self.base), total(weights, self.base)
        room = WIDE_LIMIT if capacity is None else capacity - self.base_weight
        if room < 0:
            raise InfeasibleError("no selection is within the limit, not even the lightest one")

        open_ = ((profits > 0) & (weights > 0)) | ((profits < 0) & (weights < 0))
        self.owners = np.flatnonzero(open_ & (abs(weights) <= room))
        self.profits, self.weights = abs(profits[self.owners]), abs(weights[self.owners])
        self.sizes = np.where(weights[self.owners] < 0, -1, 1)  # the change in copies that each one stands for
        self.available: Copies | None = None
        if counts is None:
            self.total_profit, total_weight = int(self.profits.sum()), int(self.weights.sum())
        else:
            room = self._settle_sure_copies(counts[self.owners], room)
            assert self.available is not None
            self.total_profit, total_weight = (
                total(self.profits, self.available),
                total(self.weights, self.available),
            )
        self.capacity = min(room, total_weight)

    def _settle_sure_copies(self, counts: Ints, room: int) -> int:
        """Move the copies that some optimum surely takes into the base. Returns the room that is left."""
        counts = narrowed(np.minimum(counts, room // wide_enough(self.weights, room)))
        sure, counts = near_greedy(self.profits, self.weights, counts, room)
        self.sure_profit, sure_weight = total(self.profits, sure), total(self.weights, sure)
        self.base_profit += self.sure_profit
        self.base_weight += sure_weight
        self.base = self.base + copies_taken(self.owners, self.sizes * sure, np.arange(len(sure)), self.size)
        if counts.dtype.hasobject:  # too many to count in 64 bits, so each bundle becomes an item
            kinds, copies = bundle(counts)
            self.owners, self.sizes = self.owners[kinds], self.sizes[kinds] * copies
            self.profits, self.weights = self.profits[kinds] * copies, self.weights[kinds] * copies
            counts = np.ones(len(kinds), np.int64)
        kept = counts.nonzero()[0]
        self.owners, self.sizes, self.available = self.owners[kept], self.sizes[kept], counts[kept]
        self.profits = sized_for_copies(self.profits[kept], self.available, "profits")
        self.weights = sized_for_copies(self.weights[kept], self.available, "weights")
        return room - sure_weight

    def counts(self, chosen: Positions) -> Ints:
        """The copies of each of the caller's items, given the chosen single items of the remaining knapsack."""
        return narrowed(self.base + copies_taken(self.owners, self.sizes, chosen, self.size))

    def restored(self, copies: Copies) -> Ints:
        """As `counts`, given the copies of each."""
        return narrowed(self.base + copies_taken(self.owners, self.sizes * copies, copies.nonzero()[0], self.size))
