"""Orders with too many kinds for the LP, and stand-ins for them that have few."""

import numpy as np

from haversack.model.integers import run_starts
from haversack.search.bins.order import Order, order_of


def classed(order: Order, classes: int) -> tuple[Order, Order]:
    """The order with neighbouring kinds merged, at the largest size of each class, and at the smallest.

    A plan for the first fits the order, and a bound for the second holds for it. A class loses its items times its
    width, so classes are equal in the square root of that. No class has sizes on both sides of a whole fraction of
    the bin, up to a sixth, since one more of the smaller would fit.
    """
    sizes, counts, capacity, slots = order
    shares = order.shares
    losses = np.cumsum(np.sqrt(-np.diff(shares, prepend=shares[0]) * counts))
    labels = (losses * (classes / max(losses[-1], 1e-300))).astype(np.int64)
    for parts in range(2, 7):
        labels += sizes <= capacity // parts
    firsts = run_starts(labels)
    lasts, merged = np.append(firsts[1:], len(sizes)) - 1, np.add.reduceat(counts, firsts)
    return order_of(sizes[firsts], merged, capacity, slots), order_of(sizes[lasts], merged, capacity, slots)
