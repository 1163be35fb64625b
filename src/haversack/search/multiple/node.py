"""Parts of the search, and what prices prove about them.

Give each weight a price from 0 up. The items in a knapsack cost no more than the *worth* of the best pattern for its
capacity, so a selection that fits costs no more than all those worths together. An item's *gain* is its profit less
its price, and so no loading has more profit than the positive gains and the worths. That holds for any prices, and is
computed in integers, so the LP's errors can weaken a bound but never make it false.
"""

from typing import NamedTuple

import numpy as np

from haversack.model.integers import Ints
from haversack.search.bins.order import Counts


class Node(NamedTuple):
    """The loadings that take from ``low`` to ``high`` copies of each item, and from ``fewest`` to ``most`` in all."""

    low: Counts
    high: Counts
    fewest: int
    most: int

    @classmethod
    def root(cls, counts: Counts) -> "Node":
        return cls(np.zeros_like(counts), counts, 0, int(counts.sum()))

    @property
    def is_empty(self) -> bool:
        return bool((self.low > self.high).any() or self.low.sum() > self.most or self.high.sum() < self.fewest)

    def after(self, used: Counts) -> "Node":
        """What is left to decide once these copies are packed."""
        copies = int(used.sum())
        return Node(
            np.maximum(self.low - used, 0), self.high - used, self.fewest - copies, max(self.most - copies, 0)
        )


class Proof(NamedTuple):
    """Two facts about every selection that fits, in the node that was priced or any part of it.

    Its total of ``prices`` is at most ``worth``. Its profit is at most ``(gains @ selection + base) / scale``, where
    gains are Python's ints.
    """

    prices: Counts
    worth: int
    gains: Ints
    base: int
    scale: int

    def _scaled_bound(self, node: Node) -> int:
        return int(self.gains @ np.where(self.gains > 0, node.high, node.low)) + self.base

    def bound(self, node: Node) -> int:
        return self._scaled_bound(node) // self.scale

    def narrowed(self, node: Node, goal: int) -> Node:
        """The node without the selections that cannot be worth more than ``goal``, which is below its bound."""
        spare, span = self._scaled_bound(node) - (goal + 1) * self.scale, node.high - node.low
        reach = np.where(self.gains == 0, span, np.minimum(spare // np.maximum(abs(self.gains), 1), span))
        reach, gaining = reach.astype(np.int64), self.gains > 0
        low, high = np.where(gaining, node.high - reach, node.low), np.where(gaining, node.high, node.low + reach)
        return node._replace(low=low, high=high)
