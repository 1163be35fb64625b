"""More prices for a search to bound its states with.

The LP's prices bound a state by what its flips have lost. They do not see that a state far from a limit needs many
more flips to get back. Prices that are *tilted* a little, towards or away from that limit, do. Any prices are valid.
"""

import numpy as np

from haversack._kernels.knapsack import MOST_PLANES
from haversack.model.integers import Positions
from haversack.search.knapsack.lp import LinearProgram, Vertex
from haversack.search.knapsack.problem import Floats

SAMPLE = 64  # flips, whose usual size sets the unit of a tilt
USUAL_PLANES = 16
# The first tilts change a usual flip's gain by this share of the gap, and each later round by this much less.
FIRST_SHARE, SHRINKING = 1 / 2, 4
WORK = 25_000


def tilted_prices(
    lp: LinearProgram, vertex: Vertex, items: Positions, grouped: np.ndarray, planes: Floats, gap: float
) -> Floats:
    """``planes``, whose first has the vertex's prices, and those prices moved both ways along each edge of the LP."""
    lp.work += WORK
    edges = np.array(vertex.edges).reshape(-1, len(vertex.prices))
    sample = items[:SAMPLE]
    if len(sample) < 2 or not len(edges):
        return planes
    rates = edges[:, :1] * lp.loads[sample]
    for column, limit in enumerate(vertex.limits, 1):
        rates += edges[:, column : column + 1] * limit.tallies[sample]
    if grouped[:SAMPLE].any():
        # Members of a group are exchanged for each other, so it is their differences that count.
        rates = np.where(grouped[1:SAMPLE], rates[:, 1:] - rates[:, :-1], rates[:, 1:])
    usual = np.abs(rates).mean(axis=1)
    units = edges[usual > 0] / usual[usual > 0, np.newaxis]
    if not len(units):
        return planes
    rounds = max((USUAL_PLANES - len(planes)) // (2 * len(units)), 2)
    scales = [sign * gap * FIRST_SHARE / SHRINKING**number for number in range(rounds) for sign in (1, -1)]
    return np.concatenate([planes, *(planes[0] + scale * units for scale in scales)])[:MOST_PLANES]
