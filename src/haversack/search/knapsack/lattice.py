"""Counts that follow the spacing of the items that are cheap to change.

Say those weigh about 300, 450 and 750. Then weight over 150, rounded, is a count that the LP cannot change without
changing the weight by as much. If the capacity makes it a fraction, either side of that fraction costs dearly.

In general, an *edge* of the LP says for each item how much of one fractional item it stands in for. The candidates
are small multiples of edges, rounded, as in Gomory's cuts, and one more from any unit that nearly divides the weights. What rounding leaves over is the LP's only cheap means to
make such a count whole, which gives an estimate of each side's cost before any LP is solved.
"""

from itertools import combinations, product

import numpy as np

from haversack.model.integers import Positions, distinct, prefix_sums
from haversack.search.knapsack.lp import LinearProgram, Vertex
from haversack.search.knapsack.problem import Floats

MOST_MULTIPLE, MOST_PAIRED_MULTIPLE = 24, 3  # of one edge, and of each of two
MOST_EDGES = 4
LARGEST_TALLY = 1 << 12
DIVISOR_SAMPLE, DIVISOR_MISFIT = 12, 0.05  # weights, and the share of a unit by which each may miss a multiple
SAMPLE = 128  # changes, each of which stands for those of about its cost
PRICE_SHARES = 4.0 ** -np.arange(5)  # of a price that would close the gap
LEAST_FRACTION = 1e-6
WORK = 200_000


def _multiples(edges: int) -> Floats:
    """Rows of whole numbers, one for each edge, to combine them by."""
    unit, small = np.eye(edges), range(1, MOST_PAIRED_MULTIPLE + 1)
    rows = [multiple * unit[edge] for multiple in range(1, MOST_MULTIPLE + 1) for edge in range(edges)]
    for (first, second), own, other, sign in product(combinations(range(edges), 2), small, small, (1, -1)):
        rows.append(own * unit[first] + sign * other * unit[second])
    return np.array(rows)


_MULTIPLES = {edges: _multiples(edges) for edges in range(1, MOST_EDGES + 1)}


class Lattice:
    """The candidates at one vertex, whose bound is ``gap`` too high."""

    def __init__(self, lp: LinearProgram, vertex: Vertex, fractional: list[int], gap: float) -> None:
        self.lp, self.vertex = lp, vertex
        lp.work += WORK + 20 * len(lp.values)
        fractional = fractional[:MOST_EDGES]
        edges = np.array(vertex.edges).reshape(len(vertex.basis), -1)[
            [vertex.basis.index(each) for each in fractional]
        ]
        multiples = _MULTIPLES[len(fractional)]
        # Each candidate is a rate for the weight and for each limit. Whole rates of a limit would add nothing.
        self.rates = (multiples[:, :, np.newaxis] * edges).sum(axis=1)
        self.rates[:, 1:] -= np.rint(self.rates[:, 1:])

        costs = lp.costs(vertex)
        self.rivals = lp.rivals(vertex, costs)
        ranges = np.array([lp.uppers - vertex.shares, vertex.shares])
        ranges[:, fractional] = 0
        ways, sizes = _sample(costs.ravel(), ranges.ravel(), gap)
        items, signs = ways % len(lp.values), np.where(ways < len(lp.values), 1.0, -1.0)
        weights = distinct(np.abs(lp.loads[items]))
        weights = weights[weights > 0]
        if len(weights) >= DIVISOR_SAMPLE and (unit := near_divisor(weights, LARGEST_TALLY)) is not None:
            self.rates = np.vstack((self.rates, np.eye(1, self.rates.shape[1]) / unit))
        exact = self._unrounded(self.rates, np.append(items, fractional))
        tallies = np.rint(exact)
        # With the rows held tight, a change of one copy moves the count by what rounding added to its tally.
        moves = (tallies - exact)[:, : len(items)] * signs
        fractions = (tallies[:, len(items) :] * vertex.shares[fractional]).sum(axis=1) % 1
        sides = [
            self._drops(direction, distances, moves, costs.ravel()[ways], sizes, gap)
            for direction, distances in ((-1, fractions), (1, 1 - fractions))
        ]
        self.promise = np.where(np.minimum(fractions, 1 - fractions) > LEAST_FRACTION, sides[0] * sides[1], 0)

    def best(self, count: int) -> list[Floats]:
        """The tallies of the most promising candidates."""
        order = np.argsort(-self.promise, kind="stable")
        # The same count turns up with either sign, and from several edges.
        promises = np.append(np.inf, self.promise[order])
        chosen = order[promises[1:] < promises[:-1] * (1 - 1e-6)][:count]
        chosen = chosen[self.promise[chosen] > 0]
        self.lp.work += len(chosen) * len(self.lp.values) * len(self.vertex.prices)
        exact = self._unrounded(self.rates[chosen], np.arange(len(self.lp.values)))
        return list(np.clip(np.rint(exact), -LARGEST_TALLY, LARGEST_TALLY))

    def _unrounded(self, rates: Floats, items: Positions) -> Floats:
        """A row for each candidate, with its rates times what each item uses."""
        totals = np.zeros((len(rates), len(items)))
        for index, column in enumerate([self.lp.loads, *(limit.tallies for limit in self.vertex.limits)]):
            used = column[items]
            if self.rivals is not None:
                used = used - np.where(self.rivals[items] >= 0, column[self.rivals[items]], 0)
            totals += rates[:, index : index + 1] * used
        return totals

    def _drops(
        self, direction: int, distances: Floats, moves: Floats, costs: Floats, sizes: Floats, gap: float
    ) -> Floats:
        """About the share of the gap that it costs to move each count by its distance, up or down."""
        # A price on the count earns its distance, less a refund for the changes that gain at that price.
        prices = gap / np.maximum(distances, LEAST_FRACTION)
        earnings, shares = direction * moves * prices[:, np.newaxis], np.zeros(len(prices))
        for scale in PRICE_SHARES:
            refunds = np.maximum(earnings - costs / scale, 0)
            refunds *= sizes
            refunded = refunds.sum(axis=1) / gap
            # The refund grows about as the square of the price, so a somewhat lower one may do better.
            shares = np.maximum(
                shares, scale * np.where(refunded < 0.5, 1 - refunded, 0.25 / np.maximum(refunded, 0.5) ** 2)
            )
        # Leaving a row short of its limit moves the count too, at that row's price.
        for row, price in enumerate(self.vertex.prices):
            is_loose = row == 0 or self.vertex.limits[row - 1].low < self.vertex.limits[row - 1].high
            if price and is_loose:
                speeds = -np.sign(price) * direction * self.rates[:, row]
                shares = np.minimum(shares, abs(price) / prices / np.maximum(speeds, 1e-200))
        return shares


def near_divisor(weights: Floats, most_units: int) -> float | None:
    """The largest unit of which a sample of the weights are all nearly multiples, as prices that end in .99 are.

    The weights are positive, distinct and ascending. The heaviest has fewer than ``most_units``.
    """
    parts = np.arange(1.0, most_units)
    for share in (weights[:: max(len(weights) // DIVISOR_SAMPLE, 1)] / weights[-1]).tolist():
        parts = parts[np.abs(parts * share - np.rint(parts * share)) < DIVISOR_MISFIT]
    return float(weights[-1] / parts[0]) if len(parts) else None


def _sample(costs: Floats, ranges: Floats, gap: float) -> tuple[Positions, Floats]:
    """Changes that cost less than the gap, each with the number of copies that it stands for."""
    ways = ((costs < gap) & (ranges > 0)).nonzero()[0]
    if len(ways) <= SAMPLE:
        return ways, ranges[ways]
    ways = ways[np.argsort(costs[ways], kind="stable")]
    ends = distinct(np.geomspace(1, len(ways), 3 * SAMPLE // 2).astype(np.int64))
    starts = np.append(0, ends[:-1])
    sums = prefix_sums(ranges[ways])
    return ways[(starts + ends) // 2], sums[ends] - sums[starts]
