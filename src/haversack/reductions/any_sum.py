"""A short run of the subset-sum engine, for a search that goes by size and has found nothing.

The engine does not count items. But it finds a sum wherever there are very many, and it knows the patterns in the
values that rule one out at every size.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from haversack.model.integers import WIDE_LIMIT, Ints, Positions
from haversack.model.run import Run
from haversack.reductions.reduction import Knapsack, Search, tidied
from haversack.search.knapsack.views import Bundled
from haversack.search.sums.engine import FIRST_BUDGET, GROWTH, SumSearch


class LargestSum(NamedTuple):
    """A selection, and a bound: no sum is above that and within the limit."""

    items: Positions
    bound: int


def largest_sum(values: Ints, limit: int, work: float, run: Run) -> LargestSum | None:
    """None if no sum is within the limit, or if the values are too wide for the engine."""
    magnitude = int(abs(values).sum())
    if magnitude >= WIDE_LIMIT or limit < int(np.minimum(values, 0).sum()):
        return None
    held = run.held
    search = Search(tidied(Knapsack(values, values, min(limit, magnitude), None, None)), run)
    bundled = Bundled(search.problem, search.best)
    with suppress(MemoryError), run.allowing(work):
        if not bundled.offer_all("greedy"):
            tools = SumSearch(bundled.weights, bundled.capacity, bundled)
            tools.open(halving=False)
            if not bundled.settled:
                tools.prepare()
            budget = FIRST_BUDGET + 20 * len(values)
            while not bundled.settled and budget < work:
                tools.round(budget)
                budget *= GROWTH
    run.held = held
    return LargestSum(np.flatnonzero(search.copies), search.bound)
