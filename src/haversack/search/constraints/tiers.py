"""Counts for rows whose weights are all near multiples of one unit, as 4.99, 9.99 and 49.99 are of 5.

The LP fills such a row to its capacity, but a selection can only come near a multiple of the unit. A search that
parts on single items never learns that. Parting on the total number of units shows it at once.
"""

import numpy as np

from haversack.model.integers import Positions, distinct
from haversack.search.constraints.program import Program
from haversack.search.knapsack.lattice import DIVISOR_SAMPLE, LARGEST_TALLY, near_divisor
from haversack.search.knapsack.problem import Limit

MOST_ROWS = 10  # since each count is one more row of every node's LP
MOST_COPIES = 1 << 40  # which keeps a count's total exact as a float
LEAST_UNIT = 4
# A weight is near a multiple of any unit by chance one time in this many, so few weights can only show a large unit.
CHANCE = 10


def tier_tallies(program: Program, items: Positions) -> list[Limit]:
    """A count for each row that has such a unit among the items, with a range that holds every selection."""
    counts = program.counts[items]
    if program.constraints > MOST_ROWS or counts.sum() > MOST_COPIES:
        return []
    limits = []
    for row in program.floats[: program.constraints, items]:
        weights = distinct(np.abs(row[row != 0]))
        most_units = min(2 * CHANCE ** (min(len(weights), DIVISOR_SAMPLE) - 2), LARGEST_TALLY)
        unit = near_divisor(weights, most_units) if len(weights) > 1 else None
        if unit is not None and unit >= LEAST_UNIT:
            own, tallies = np.rint(row / unit), np.zeros(len(program))
            tallies[items] = own
            limits.append(Limit(tallies, int(np.minimum(own, 0) @ counts), int(np.maximum(own, 0) @ counts)))
    return limits
