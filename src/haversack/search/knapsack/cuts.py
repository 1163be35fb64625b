"""Cardinality bounds: the LP optimum takes a fraction of an item, but a selection has a whole number of them."""

import math
from fractions import Fraction

import numpy as np

from haversack.model.integers import NARROW_LIMIT, Ints, common_divisor, run_lengths, run_starts
from haversack.search.knapsack.prices import Cut, Filling, Options

# Pairs of items whose slopes are compared, and the share of them that must agree to count as parallel lines.
SLOPE_SAMPLE = 96
SLOPE_QUORUM = 1 / 6
MOST_LINES = 64  # with more, rounding the count down gains little


def branch_on_count(options: Options, counts: Ints) -> list[Cut]:
    """Cuts that hold every selection between them: at most the LP optimum's count, rounded down, and above it.

    A side that no selection is on is left out. Returns nothing if the count is whole already.
    """
    tallies = counts.astype(float)
    relaxed = options.relax(tallies)
    limit = math.floor(relaxed.used)
    if limit == relaxed.used or limit < 0:
        return []
    cuts = [options.cut(counts, limit, relaxed, options.nothing)]
    fullest = options.relax(options.values, 0, tallies)  # with the roles of value and count exchanged
    if options.bound(tallies - fullest.rate * options.sizes, fullest.rate, 0, np.abs(tallies).sum()) >= limit + 1:
        within = Filling(fullest.shares, 0, fullest.used, -fullest.value)
        cuts.append(options.cut(-counts, -limit - 1, relaxed._replace(used=-relaxed.used), within))
    return cuts


def highest_bound(cuts: list[Cut]) -> int:
    return math.floor(max(cut.bound for cut in cuts))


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
