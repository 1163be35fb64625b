"""Improving all the parts of a split at once, by the rearrangement algorithm. It suits many small parts."""

import numpy as np

from haversack.model.integers import ascending, cell_bytes, prefix_sums
from haversack.search.packing.loads import Loads

WORK_PER_PART, STEP_WORK = 16, 5_000
PATIENCE = 30  # steps that may pass without a lower largest sum


def rearrange(loads: Loads, work: int) -> None:
    """Take one value from every part and hand them back, the smallest to the heaviest. Repeat while that helps.

    No other way to hand them back has a lower largest sum, and the parts' sizes stay as they are.
    """
    run, values, parts = loads.run, loads.values, loads.parts
    if loads.settled:
        return
    run.check()
    counts = np.bincount(loads.owners, minlength=parts)
    filled = np.flatnonzero(counts)
    firsts, sums = prefix_sums(counts)[filled], loads.sums[filled]
    members = np.argsort(loads.owners, kind="stable")
    rng, stop = np.random.default_rng([run.seed, run.work]), run.work + work
    largest, idle = loads.value, 0
    try:
        while run.work < stop and idle < PATIENCE and largest > loads.enough:
            with run.stage("rearrange") as stage:
                stage.work = WORK_PER_PART * cell_bytes(values) // 8 * parts + STEP_WORK
                slots = firsts + rng.integers(counts[filled])
                rests = sums - values[members[slots]]
                # Values come largest first, so ascending positions go to ascending rests.
                members[slots[ascending(rests)]] = np.sort(members[slots])
                sums = rests + values[members[slots]]
                idle = 0 if sums.max() < largest else idle + 1
                largest = int(sums.max())
    finally:
        owners = np.empty(len(values), np.int64)
        owners[members] = np.repeat(np.arange(parts), counts)
        loads.offer(owners, "rearrange")
