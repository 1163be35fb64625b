"""A cardinality bound for every capacity at once."""

import numpy as np

from haversack.common.draft import Draft
from haversack.common.relaxation import Relaxation, by_efficiency
from haversack.model.integers import NARROW_LIMIT, WIDE_LIMIT, Ints, prefix_sums
from haversack.search.knapsack.cuts import branch_on_count
from haversack.search.knapsack.prices import Options


class CardinalityBound:
    """With any price for each item, k items are worth at most k prices plus the LP bound of what is left.

    They are also worth at most the k greatest profits, and fit only if the k least weights do.
    """

    def __init__(self, profits: Ints, weights: Ints, price: int) -> None:
        self.price = price
        self.prices = price * np.arange(len(profits) + 1).astype(profits.dtype)
        left, own_weights = profits[profits > price] - price, weights[profits > price]
        order = by_efficiency(left, own_weights)
        self.relaxation = Relaxation(left[order], own_weights[order])
        self.lightest, self.richest = prefix_sums(np.sort(weights)), prefix_sums(np.sort(profits)[::-1])

    def __call__(self, capacities: Ints) -> Ints:
        rest = self.relaxation.bounds(capacities)
        most = np.searchsorted(self.lightest, capacities, "right") - 1
        if self.price > 0:
            return np.minimum(rest + self.prices[most], self.richest[most])
        # One limit rises with k and the other falls, so the best k is on one side of their crossing.
        crossing = np.searchsorted(self.richest - self.prices, rest, "right") - 1
        below, above = np.minimum(crossing, most), np.minimum(crossing + 1, most)
        return np.maximum(self.richest[below], np.minimum(rest + self.prices[above], self.richest[above]))


def cardinality_bound(draft: Draft, capacity: int) -> CardinalityBound | None:
    """The bound at the price that suits this capacity, if one helps there."""
    profits, weights = draft.relaxation.profits, draft.relaxation.weights
    cuts = branch_on_count(Options(profits, weights, capacity, None, draft.run), np.ones(len(profits), np.int64))
    if not cuts:
        return None
    # If the side with more items is the better one, it is a least count that binds.
    cut = max(cuts, key=lambda each: each.bound)
    price = round(cut.count_price) * int(cut.counts[0])
    fits = abs(price) * len(profits) + int(draft.relaxation.profit_sums[-1]) < (
        WIDE_LIMIT if profits.dtype == object else NARROW_LIMIT
    )
    return CardinalityBound(profits, weights, price) if price and fits else None
