"""Lagrangian prices for weight and for a count, from the LP relaxation.

The search for prices is floating point and only has to be good. Any non-negative prices give a true bound,
which `Options.bound` evaluates with a margin for rounding.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from haversack._kernels.knapsack import fill
from haversack.model.integers import Ints, Positions, run_numbers, run_starts
from haversack.model.run import Run

Floats: TypeAlias = NDArray[np.float64]

# Products, differences and NumPy's pairwise sums stay well within this, relative to the terms' total size.
ROUNDING = 2.0**-47
MOST_CUTS = 60  # a search for one price takes about 5 to 20


class Filling(NamedTuple):
    """Shares of the items that fit the capacity, the price of weight behind them, and their totals."""

    shares: Floats
    rate: float
    value: float
    used: float  # the total count


class Cut(NamedTuple):
    """Selections with ``counts @ taken <= limit`` are worth at most ``bound``, by these prices."""

    counts: Ints
    limit: int
    weight_price: float
    count_price: float
    bound: float
    shares: Floats  # an LP optimum


class Options:
    """Items, of which a selection takes at most one from each group.

    ``starts`` says where the groups begin. It is None if all items stand alone and have positive weights.
    """

    def __init__(self, profits: Ints, weights: Ints, capacity: int, starts: Positions | None, run: Run) -> None:
        self.profits, self.weights, self.capacity = profits, weights, capacity
        self.starts, self.run = starts, run
        self.values, self.sizes = profits.astype(float), weights.astype(float)
        self.work = 0

    @cached_property
    def groups(self) -> Positions:
        if self.starts is None:
            return np.arange(len(self.values))
        return run_numbers(self.starts, len(self.values))

    def relax(self, counts: Floats, price: float = 0.0, values: Floats | None = None) -> Filling:
        """The LP optimum for the values, by default the profits, less ``price`` times the counts."""
        values = self.values if values is None else values
        if self.starts is None:
            self.work += len(values) + 1000
            return Filling(*fill(values, self.sizes, counts, price, float(self.capacity), self.run.check))
        starts, priced = self.starts, values - price * counts

        def respond(rate: float) -> Filling:
            self.run.check()
            self.work += 4 * len(values) + 6000
            gains = priced - rate * self.sizes
            leaders = np.flatnonzero((gains == np.maximum.reduceat(gains, starts)[self.groups]) & (gains > 0))
            leaders = leaders[run_starts(self.groups[leaders])]
            shares = np.zeros(len(values))
            shares[leaders] = 1
            return Filling(shares, rate, priced[leaders].sum(), self.sizes[leaders].sum())

        rate, mixed = _best_price(self.capacity, respond, respond(0), self.nothing)
        return Filling(mixed.shares, rate, (values * mixed.shares).sum(), (counts * mixed.shares).sum())

    @property
    def nothing(self) -> Filling:
        return Filling(np.zeros(len(self.values)), 0, 0, 0)

    def cut(self, counts: Ints, limit: int, free: Filling, within: Filling) -> Cut:
        """The LP under ``counts @ shares <= limit`` too, from its optimum ``free`` without, and a point within."""
        tallies = counts.astype(float)
        price, best = _best_price(limit, lambda each: self.relax(tallies, each), free, within)
        gains = self.values - best.rate * self.sizes - price * tallies
        bound = self.bound(
            gains, best.rate, price * limit, np.abs(self.values).sum() + price * np.abs(tallies).sum()
        )
        return Cut(counts, limit, best.rate, price, bound, best.shares)

    def bound(self, gains: Floats, rate: float, paid: float, size: float) -> float:
        """The Lagrangian bound, rounded up. ``paid`` is the price of the count's limit.

        ``size`` totals the terms of the gains other than weight. An item that gains costs no more than those.
        """
        if self.starts is not None:
            gains = np.maximum.reduceat(gains, self.starts)
            size -= rate * np.minimum(self.sizes, 0).sum()
        rent = rate * self.capacity
        return float(np.maximum(gains, 0).sum() + rent + paid + (size + rent + abs(paid)) * ROUNDING)


def _best_price(
    limit: int, respond: Callable[[float], Filling], over: Filling, under: Filling
) -> tuple[float, Filling]:
    """The price of the count that gives the least bound, and shares that are optimal under it.

    ``respond`` gives the best shares at a price, ``over`` is its answer at 0, and ``under`` keeps the limit.
    The bound is convex in the price; each step tries the crossing of its tangents from either side.
    """
    price, tried = 0.0, over
    if over.used <= limit or over.used <= under.used:
        return price, over
    for _ in range(MOST_CUTS):
        price = max((over.value - under.value) / (over.used - under.used), 0.0)
        tried = respond(price)
        if (
            tried.value - over.value - price * (tried.used - over.used)
            <= (abs(tried.value) + price * abs(tried.used)) * ROUNDING
        ):
            break
        if tried.used > max(limit, under.used):
            over = tried
        else:
            under = tried
    share = min(max((limit - under.used) / (over.used - under.used), 0), 1)
    return price, tried._replace(shares=under.shares + (over.shares - under.shares) * share)
