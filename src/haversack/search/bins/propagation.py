"""The bins that follow from a limit on their number.

If so many bins are to suffice, each must be nearly full, and nearly as valuable as any can be. The patterns for an
item's bin that meet this and are not dominated are its *completions*. An item with none refutes the limit, and an
item with one may be packed at once.
"""

from typing import NamedTuple

import numpy as np

from haversack.search.bins.market import Market, Needs, Quote
from haversack.search.bins.order import Counts, Order, Plan


class Node(NamedTuple):
    """A question: do these counts fit so many bins?"""

    counts: Counts
    bins: int

    def after(self, plan: Plan) -> "Node":
        return Node(self.counts - plan.used(len(self.counts)), self.bins - plan.bins)

    def needs(self, order: Order, quote: Quote) -> Needs | None:
        """What the other bins, at their best, leave for any one. None if that is impossible."""
        least_worth = quote.total(self.counts) - (self.bins - 1) * quote.worth
        most_room = self.bins * order.capacity - order.with_counts(self.counts).total
        if self.bins < 1 or most_room < 0 or least_worth > quote.worth:
            return None
        return Needs(max(least_worth, 0), min(most_room, order.capacity), order.slots_are_scarce)


class Propagated(NamedTuple):
    """The forced bins, and the question that they leave, with its needs and each kind's number of completions.

    ``needs`` is None if no item is left.
    """

    forced: Plan
    node: Node
    needs: Needs | None
    numbers: Counts


def propagated(market: Market, node: Node, quote: Quote, most: int, work: int) -> Propagated | None:
    """None if the answer is no. Completions are counted up to ``most``, with ``work`` for each kind."""
    forced: list[Plan] = []
    counted = most
    while True:
        kinds, numbers = np.flatnonzero(node.counts), np.zeros_like(node.counts)
        if not len(kinds):
            return Propagated(Plan.of_all(forced), node, None, numbers)
        if (needs := node.needs(market.order, quote)) is None:
            return None
        market.set(node.counts, quote)
        numbers[kinds] = market.count_completions(kinds, needs, counted, work)
        if not numbers[kinds].all():
            return None
        before = node
        for kind in np.flatnonzero(numbers == 1).tolist():
            # Each bin takes items away, so the next item's completions are listed anew.
            while node.counts[kind]:
                if (needs := node.needs(market.order, quote)) is None:
                    return None
                only, complete = market.completions(kind, needs, 1, work)
                if not complete:
                    break
                if not len(only.times):
                    return None
                forced.append(only.once(0))
                node = node.after(forced[-1])
                market.restock(node.counts)
        if node is before and counted == most:
            return Propagated(Plan.of_all(forced), node, needs, numbers)
        counted = (
            most if node is before else 1
        )  # one forced bin often brings the next, and 1 is quicker to count to
