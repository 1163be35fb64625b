"""The table of residues, which refutes what amounts with a pattern cannot reach, however many they are.

Prices that end in .99 or .00 need many items to total something that ends in .37. Once the modulus passes the range
of the sums, this is the plain table of every reachable sum and count.
"""

import math

import numpy as np

from haversack._kernels.matching import ResidueTable, residue_table
from haversack.fptas.partition.residues import almost_divisor
from haversack.model.integers import Ints
from haversack.model.run import Run

LEAST_SIZES = 16
LEAST_MODULUS = 100
MOST_CELLS = 1 << 25
CELL_BYTES = 5
CELLS_PER_WORK = 128  # of the bitsets, which every value shifts once for each size
SETUP_WORK = 15_000


def residues_for(values: Ints, size: int, work: int, run: Run) -> tuple[ResidueTable | None, int]:
    """The finest table that the work pays for, for twice the size, and the bytes that it holds."""
    sizes = min(max(2 * size, LEAST_SIZES), len(values))
    most_cells = min(MOST_CELLS, run.free_memory // 2 // CELL_BYTES)
    affordable = (work // (sizes + 1) - len(values)) * CELLS_PER_WORK // (len(values) + CELLS_PER_WORK)
    largest = min(affordable, most_cells // (sizes + 1))
    if largest < LEAST_MODULUS:
        return None, 0
    with run.stage("residues") as stage:
        modulus = _modulus(values, size, largest)
        table, spent = residue_table((values % modulus).astype(np.int64), modulus, sizes, run.check)
        stage.work = SETUP_WORK + len(values) + spent
    return table, CELL_BYTES * (sizes + 1) * modulus


def _modulus(values: Ints, size: int, largest: int) -> int:
    """A power of ten, times what most of the values share, or else the largest if that tells all the sums apart."""
    spread = size * (int(values[-1]) - int(values[0]))
    if spread < largest:
        return min(2 * spread + 1, largest)
    shared = almost_divisor(values)
    fitting = (math.lcm(shared, 10**power) for power in range(len(str(largest)), -1, -1))
    return next((modulus for modulus in fitting if modulus <= largest), 10 ** (len(str(largest)) - 1))
