"""Lagrangian prices for weight and for a count, from the LP relaxation.

The search for prices is floating point and only has to be good. Any non-negative prices give a true bound,
which `Options.bound` evaluates with a margin for rounding.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from haversack._kernels import states
from haversack.model.integers import Ints, Positions, run_lengths
from haversack.model.run import Run

Floats: TypeAlias = NDArray[np.float64]

# Products, differences and NumPy's pairwise sums stay well within this, relative to the terms' total size.
ROUNDING = 2.0**-47
MOST_CUTS = 60  # a search for one price takes about 5 to 20


class Prices(NamedTuple):
    weight: float
    count: float
    shares: Floats  # an LP optimum


class Options:
    """Items, of which a selection takes at most one from each group.

    ``starts`` says where the groups begin. It is None if all items stand alone and have positive weights.
    """

    def __init__(self, profits: Ints, weights: Ints, capacity: int, starts: Positions | None, run: Run) -> None:
        self.profits, self.weights, self.capacity = profits, weights, capacity
        self.starts, self.run = starts, run
        self.values, self.sizes = profits.astype(float), weights.astype(float)
        self.groups = np.arange(len(profits))
        if starts is not None:
            self.groups = np.repeat(np.arange(len(starts)), run_lengths(starts, len(profits)))
        self.work = 0

    def relax(self, values: Floats) -> tuple[Floats, float]:
        """The shares that maximise the values within the capacity, and the price of weight."""
        if self.starts is None:
            self.work += 3 * len(values) + 3000
            return states.fill(values, self.sizes, float(self.capacity), self.run.check)
        starts = self.starts

        def respond(price: float) -> Floats:
            self.run.check()
            self.work += 6 * len(values) + 6000
            gains = values - price * self.sizes
            leaders = np.flatnonzero((gains == np.maximum.reduceat(gains, starts)[self.groups]) & (gains > 0))
            shares = np.zeros(len(values))
            shares[leaders[np.diff(self.groups[leaders], prepend=-1) > 0]] = 1
            return shares

        price, shares = _best_price(values, self.sizes, self.capacity, respond, respond(0), np.zeros(len(values)))
        return shares, price

    def prices(self, counts: Floats, limit: int, free: Floats, within: Floats) -> Prices:
        """Prices under ``counts @ shares <= limit`` too.

        ``free`` is the LP optimum without that limit, and ``within`` any shares that keep to it.
        """

        def respond(price: float) -> Floats:
            return self.relax(self.values - price * counts)[0]

        price, shares = _best_price(self.values, counts, limit, respond, free, within)
        return Prices(self.relax(self.values - price * counts)[1], price, shares)

    def gains(self, prices: Prices, counts: Floats) -> Floats:
        return self.values - prices.weight * self.sizes - prices.count * counts

    def bound(self, prices: Prices, counts: Floats, limit: int) -> float:
        """A value that no selection within both limits exceeds."""
        gains = self.gains(prices, counts)
        best = gains if self.starts is None else np.maximum.reduceat(gains, self.starts)
        paid = prices.weight * self.capacity, prices.count * limit
        # An item whose gain is near or above 0 costs no more than its value and what its count earns.
        size = np.abs(self.values).sum() + prices.count * np.abs(counts).sum() + paid[0] + abs(paid[1])
        size -= prices.weight * np.minimum(self.sizes, 0).sum()
        return float(np.maximum(best, 0).sum() + sum(paid) + size * ROUNDING)


def most_within(values: Floats, sizes: Floats, room: int, run: Run) -> int:
    """A proven limit on the total of integer values whose positive sizes fit the room."""
    price = states.fill(values, sizes, float(room), run.check)[1]
    bound = np.maximum(values - price * sizes, 0).sum() + price * room
    return math.floor(bound + (bound + np.abs(values).sum()) * ROUNDING)


def dot(first: Floats, second: Floats) -> float:
    # Not BLAS, whose sums depend on the number of threads.
    return float((first * second).sum())


def _best_price(
    values: Floats, usage: Floats, limit: int, respond: Callable[[float], Floats], over: Floats, under: Floats
) -> tuple[float, Floats]:
    """The price of one constraint that gives the least bound, and shares that are optimal under it.

    ``respond`` gives the best shares at a price, ``over`` is its answer at 0, and ``under`` keeps the limit.
    The bound is convex in the price; each step tries the crossing of its tangents from either side.
    """
    ends = [(dot(values, shares), dot(usage, shares), shares) for shares in (under, over)]
    if ends[1][1] <= limit:
        return 0.0, over
    price = 0.0
    for _ in range(MOST_CUTS):
        (low_value, low_use, _), (high_value, high_use, _) = ends
        if high_use <= low_use:
            return price, ends[0][2]
        price = max((high_value - low_value) / (high_use - low_use), 0.0)
        shares = respond(price)
        value, use = dot(values, shares), dot(usage, shares)
        if value - high_value - price * (use - high_use) <= (abs(value) + price * abs(use)) * ROUNDING:
            break
        ends[use > limit] = value, use, shares
    (_, low_use, under), (_, high_use, over) = ends
    return price, under + (over - under) * min(max((limit - low_use) / (high_use - low_use), 0), 1)
