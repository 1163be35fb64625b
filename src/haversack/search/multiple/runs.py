"""Sharing out very many single items in a few passes: each knapsack takes a *run* of neighbours in the caller's order.

A sample is held back, and `Split` fits it into the room that the runs leave. Where that works, the answer is never
listed entry by entry, which would take several times as long as choosing the items did.
"""

import numpy as np

from haversack.model.integers import Ints, Positions
from haversack.model.run import Run
from haversack.search.bins.order import Counts, Plan
from haversack.search.multiple.fleet import Fleet, Loading, fleet_of
from haversack.search.multiple.split import KEPT_A_KNAPSACK, Split

LEAST_STRIDE = 4  # one item in at least so many is held back


def in_runs(fleet: Fleet, selection: Counts, random: np.random.Generator, run: Run) -> Plan | None:
    """Each knapsack's items, if a large selection of single copies is found to fit as a whole."""
    knapsacks, items = len(fleet.capacities), np.flatnonzero(selection > 0)
    stride = len(items) // (KEPT_A_KNAPSACK * knapsacks)
    if stride < LEAST_STRIDE:
        return None
    sample, bulk = items[::stride], np.delete(items, slice(None, None, stride))
    reserve = int(fleet.weights[sample].sum()) // knapsacks
    starts, rooms = _cut(fleet.weights[bulk], fleet.capacities.tolist(), reserve)
    bulk, loose = bulk[: starts[-1]], np.concatenate([sample, bulk[starts[-1] :]])

    rest = fleet_of(fleet.profits[loose], fleet.weights[loose], np.ones_like(loose), rooms)
    loading = Split(rest, rest.counts, run).search(1, random)
    return _merged(starts, bulk, loading.renamed(loose)) if len(loading.items) == len(loose) else None


def _cut(weights: Ints, capacities: list[int], reserve: int) -> tuple[Positions, list[int]]:
    """Where each run starts, and the last one ends; and the room that each leaves, at least the reserve if it can."""
    sums, starts, rooms, before = np.cumsum(weights), [0], [], 0
    for capacity in capacities:
        end = int(sums.searchsorted(min(before + max(capacity - reserve, 0), int(sums[-1])), "right"))
        after = int(sums[end - 1]) if end else 0
        starts.append(end)
        rooms.append(capacity - (after - before))
        before = after
    return np.array(starts), rooms


def _merged(starts: Positions, bulk: Positions, loading: Loading) -> Plan:
    """The runs with the loading's items among them, each knapsack's in ascending order."""
    extra = loading.by_knapsack(len(starts) - 1)
    places = np.clip(bulk.searchsorted(extra.kinds), extra.for_pieces(starts[:-1]), extra.for_pieces(starts[1:]))
    items = np.insert(bulk, places, extra.kinds)
    return Plan(starts + extra.starts, items, np.ones_like(items), extra.times)
