"""Fewer items with the same optimum.

An item *dominates* another if it is no heavier and has no less profit. Among equals, the first dominates. It can
then take the other's place, so some optimum has a copy of an item only if it has all copies of those that dominate it.
"""

import numpy as np

from haversack._kernels.multiple import loads_ahead
from haversack.model.integers import Mask, ascending, descending
from haversack.model.run import Run
from haversack.search.multiple.fleet import Fleet, fleet_of
from haversack.search.multiple.merged import Merger

CALL_WORK, WORK_AN_ITEM, BYTES_AN_ITEM = 20_000, 40, 100


def reduced(fleet: Fleet, capacity: int, run: Run) -> tuple[Fleet, Merger]:
    """Drop the copies that would exceed the summed capacity along with their betters, and merge identical items."""
    with run.stage("dominance") as stage:
        run.require(BYTES_AN_ITEM * fleet.size)
        stage.work = CALL_WORK + WORK_AN_ITEM * fleet.size
        by_profit = descending(fleet.profits)
        items = by_profit[ascending(fleet.weights[by_profit])]  # each comes after all that dominate it
        weights, counts = fleet.weights[items], fleet.counts[items]
        ranks = np.empty_like(items)
        ranks[descending(fleet.profits[items])] = np.arange(fleet.size)
        room = capacity - loads_ahead(weights * counts, ranks)
        counts = np.minimum(counts, np.maximum(room, 0) // weights).astype(np.int64)

        items, counts = items[counts > 0], counts[counts > 0]
        profits, weights = fleet.profits[items], fleet.weights[items]
        fresh = np.ones(len(items), bool)
        fresh[1:] = (profits[1:] != profits[:-1]) | (weights[1:] != weights[:-1])
        merger = Merger(items, counts, np.flatnonzero(fresh))
        stage.notes["items"] = len(merger.firsts)
        return fleet_of(profits[fresh], weights[fresh], merger.merged_counts, fleet.capacities.tolist()), merger


def rivals(fleet: Fleet, item: int) -> tuple[Mask, Mask]:
    """The items that dominate this one, and those that it dominates."""
    better = (fleet.profits >= fleet.profits[item]) & (fleet.weights <= fleet.weights[item])
    worse = (fleet.profits <= fleet.profits[item]) & (fleet.weights >= fleet.weights[item])
    positions = np.arange(fleet.size)
    return better & (~worse | (positions < item)), worse & (~better | (positions > item))
