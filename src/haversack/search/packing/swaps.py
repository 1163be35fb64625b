"""Improving a split by swapping a value of the heaviest part for a smaller one of any other part."""

import numpy as np

from haversack._kernels.packing import swap_values
from haversack.model.integers import Positions, cell_bytes
from haversack.search.packing.loads import Loads

# A kernel that is stopped loses what it found, so it gets this many steps at a time, and more for many values.
SLICE_STEPS, SLICE_STEPS_PER_VALUE = 1 << 24, 100
SETUP_WORK_PER_BYTE = 1  # of the values
CACHED_VALUES, UNCACHED_WORK = 1 << 18, 3  # among more values, a step waits for memory and costs this much
BYTES_PER_VALUE = 130
SEEDS = 1 << 32


def swap(loads: Loads, equal_counts: bool, climbs: int, work: int) -> None:
    """Swap until the split is settled or ``work`` is spent, or it would take over ``climbs`` swaps that do not help.

    Parts that may grow get a blank, a value of 0, so that moving a value is a swap as well.
    """
    run, size = loads.run, len(loads.values)
    setup_work = SETUP_WORK_PER_BYTE * cell_bytes(loads.values) * size
    step_work = 1 if size <= CACHED_VALUES else UNCACHED_WORK
    while work > setup_work and not loads.settled:
        allowed = min(work // step_work, SLICE_STEPS + SLICE_STEPS_PER_VALUE * size)
        with run.stage("swaps") as stage:
            run.require(BYTES_PER_VALUE * (size + 2 * loads.parts))
            growing = _parts_that_may_grow(loads, equal_counts)
            values = np.append(loads.values, np.zeros(len(growing), loads.values.dtype))
            owners = np.append(loads.owners, growing)
            first_blank = size if equal_counts else len(values)  # a second blank would leave a part two short
            seed = (run.seed + run.work) % SEEDS
            done = swap_values(
                values, loads.parts, first_blank, loads.enough, climbs, allowed, seed, owners, run.check
            )
            loads.offer(owners[:size], "swaps")
            stage.work = setup_work + step_work * done
        if done < allowed:
            return
        work -= stage.work


def _parts_that_may_grow(loads: Loads, equal_counts: bool) -> Positions:
    if not equal_counts:
        return np.arange(loads.parts)
    counts = np.bincount(loads.owners, minlength=loads.parts)
    return np.flatnonzero(counts < counts.max())
