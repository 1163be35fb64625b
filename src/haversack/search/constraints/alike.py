"""Counts of items that are nearly alike.

A search that parts on one such item only makes the LP take its neighbour. Parting on how many of the kind are taken
settles them all at once.
"""

import numpy as np

from haversack.model.integers import Positions
from haversack.search.constraints.program import Program
from haversack.search.knapsack.problem import Limit

RADIUS = 0.08  # of each row's mean weight: how far an item may be from the first of its kind
MOST_KINDS = 32
LEAST_MEAN_MEMBERS = 3


def alike_tallies(program: Program, items: Positions) -> list[Limit]:
    """A count for each kind among the items, with a range that holds every selection. None unless kinds are few."""
    weights = program.floats[: program.constraints, items]
    if not len(items):
        return []
    scaled = weights / np.maximum(np.abs(weights).mean(axis=1, keepdims=True), 1)
    kinds, distances = np.zeros(len(items), np.int64), np.full(len(items), np.inf)
    # Each new kind starts from the item that is furthest from all earlier ones (Gonzalez, 1985).
    for kind in range(min(MOST_KINDS, len(items) // LEAST_MEAN_MEMBERS)):
        own = np.abs(scaled - scaled[:, [distances.argmax()]]).max(axis=0)
        kinds[own < distances] = kind
        np.minimum(distances, own, out=distances)
        if distances.max() <= RADIUS:
            members = (items[kinds == each] for each in range(kind + 1))
            return [_count_of(program, each) for each in members if len(each) > 1]
    return []


def _count_of(program: Program, members: Positions) -> Limit:
    tallies = np.zeros(len(program))
    tallies[members] = 1
    return Limit(tallies, 0, int(program.counts[members].sum()))
