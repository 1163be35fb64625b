"""A cardinality bound for every capacity at once."""

import math

import numpy as np

from haversack.common.draft import Draft
from haversack.common.relaxation import Relaxation, by_efficiency
from haversack.model.integers import NARROW_LIMIT, WIDE_LIMIT, Ints, prefix_sums
from haversack.search.knapsack.bounds import PricedBound
from haversack.search.knapsack.lp import LinearProgram, is_fractional
from haversack.search.knapsack.problem import Limit, Problem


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
    lp = LinearProgram(Problem(profits, weights, capacity), draft.run)
    root, ones = lp.solve(()), np.ones(len(profits))
    count = float(root.shares.sum())
    if not is_fractional(count):
        return None
    # The price is that of the side with the higher bound. If it has more items, it is a least count that binds.
    limits = Limit(ones, 0, math.floor(count)), Limit(ones, math.ceil(count), len(profits))
    sides = [lp.solve((limit,), root) for limit in limits]
    price = round(max(sides, key=lambda side: PricedBound(lp, side.limits, side.prices).bound).prices[1])
    fits = abs(price) * len(profits) + int(draft.relaxation.profit_sums[-1]) < (
        WIDE_LIMIT if profits.dtype == object else NARROW_LIMIT
    )
    return CardinalityBound(profits, weights, price) if price and fits else None
