"""The surrogate relaxation: a cut folded into the weights, which leaves a plain knapsack for the core."""

import math

import numpy as np

from haversack._kernels.knapsack import Core64
from haversack.model.incumbent import Standing, usable_slack
from haversack.model.integers import NARROW_LIMIT, joined
from haversack.search.knapsack.prices import Cut, Options

FINENESS = 64  # weights are multiplied by this, so that the count's price need not be a whole weight
WORK = 100_000
STATES = 2048


def by_surrogate(options: Options, cut: Cut, standing: Standing) -> int:
    """A bound on the cut's selections from a short search. Offers its optimum if that fits the real capacity."""
    run, known, bound = options.run, standing.value, math.floor(cut.bound)
    if standing.settled or bound <= known + standing.slack or not cut.weight_price:
        return bound
    charge = round(FINENESS * cut.count_price / cut.weight_price)
    largest = FINENESS * options.sizes.sum() + charge * float(np.abs(cut.counts).sum())
    if not charge or options.profits.dtype == object or 2 * largest >= NARROW_LIMIT:
        return bound
    sizes = FINENESS * options.weights + charge * cut.counts
    free, paid = np.flatnonzero(sizes <= 0), np.flatnonzero(sizes > 0)
    capacity = FINENESS * options.capacity + charge * cut.limit - int(sizes[free].sum())
    base = int(options.profits[free].sum())
    if capacity < 0:
        return known

    core = Core64(options.profits[paid], sizes[paid], capacity)
    value, limit, work = core.advance(
        known - base, usable_slack(standing), bound - base, WORK, STATES, STATES, run.free_memory, run.check
    )
    options.work += work
    if base + value > known:
        items = joined((free, paid[core.items()]))
        if options.weights[items].sum() <= options.capacity:
            standing.offer(base + value, items, "cardinality")
    return min(bound, base + max(value, limit))
