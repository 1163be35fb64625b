"""Cardinality bounds: limits on how many items a good selection has, and the prices that they lead to."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from haversack.model.integers import NARROW_LIMIT, Ints, common_divisor, run_lengths, run_starts
from haversack.search.knapsack.prices import Floats, Options, Prices, dot, most_within

# Pairs of items whose slopes are compared, and the share of them that must agree to count as parallel lines.
SLOPE_SAMPLE = 96
SLOPE_QUORUM = 1 / 6
MOST_LINES = 64  # with more, rounding the count down gains little


class Cut(NamedTuple):
    """Every selection that matters has ``counts @ taken <= limit``, and is worth at most ``bound``."""

    counts: Ints
    limit: int
    prices: Prices
    bound: float


def best_cut(options: Options, candidates: list[Ints], known: int) -> Cut | None:
    """Of the ways to count items, the one that most lowers the LP bound on selections that beat ``known``.

    Profits and weights must be positive, and the items of a group must count alike.
    """
    relaxed = options.relax(options.values)[0]
    cuts = (_cut(options, counts, relaxed, known) for counts in candidates)
    return min((cut for cut in cuts if cut is not None), key=lambda cut: cut.bound, default=None)


def _cut(options: Options, counts: Ints, relaxed: Floats, known: int) -> Cut | None:
    """A limit from above or from below on the count, if the LP optimum ``relaxed`` breaks one."""
    tallies = counts.astype(float)
    used = dot(tallies, relaxed)
    units, sizes, profits = counts, options.sizes, options.profits
    if options.starts is not None:
        # A group counts once, at its least weight and its greatest profit.
        units, sizes = counts[options.starts], np.minimum.reduceat(sizes, options.starts)
        profits = np.maximum.reduceat(profits, options.starts)
    limit = most_within(units.astype(float), sizes, options.capacity, options.run)
    within = np.zeros(len(counts))
    if used <= limit:
        # What a better selection leaves out is worth less than the total minus the incumbent.
        spare = max(int(profits.sum()) - known - 1, 0)
        fewest = int(units.sum()) - most_within(units.astype(float), profits.astype(float), spare, options.run)
        if used >= fewest:
            return None
        if fewest > limit:
            return Cut(counts, limit, Prices(0, 0, relaxed), known)
        within = options.relax(tallies)[0]
        counts, tallies, limit = -counts, -tallies, -fewest
    prices = options.prices(tallies, limit, relaxed, within)
    return Cut(counts, limit, prices, options.bound(prices, tallies, limit))


def line_numbers(profits: Ints, weights: Ints) -> Ints | None:
    """If the items lie on a few evenly spaced parallel lines, the number of each one's line.

    Profit is then a multiple of weight plus a multiple of that number, so its total counts like a cardinality.
    """
    rises, runs = np.diff(profits[: SLOPE_SAMPLE + 1]), np.diff(weights[: SLOPE_SAMPLE + 1])
    rises, runs = rises[runs != 0], runs[runs != 0]
    if profits.dtype == object or len(runs) < 8:
        return None
    slopes = rises / runs
    order = np.argsort(slopes, kind="stable")
    starts = run_starts(slopes[order])
    votes = run_lengths(starts, len(order))
    if votes.max() < SLOPE_QUORUM * len(order) + 2:
        return None
    pair = order[starts[votes.argmax()]]
    rise, run = Fraction(int(rises[pair]), int(runs[pair])).as_integer_ratio()
    if int(profits.max()) * run + int(weights.max()) * abs(rise) >= NARROW_LIMIT:
        return None
    heights = profits * run - weights * rise
    numbers = heights // common_divisor(heights)
    if numbers.min() == numbers.max() or np.abs(numbers).max() > MOST_LINES:
        return None
    return numbers * int(math.copysign(1, numbers.sum()))
