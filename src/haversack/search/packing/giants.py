"""Splitting only the largest values, exactly. Where a few dwarf the rest, that gives a tight bound and a start."""

import numpy as np

from haversack._kernels.packing import pack_exactly
from haversack.model.integers import Ints, Positions
from haversack.search.packing.loads import Loads, part_sums
from haversack.search.packing.starts import longest_first

MOST_GIANTS = 64  # more are seldom split exactly in a short search
CALL_WORK = 3_000


def split_giants(loads: Loads, equal_counts: bool, work: int) -> None:
    """Split ever more of the largest values, until ``work`` is spent.

    With equal counts each part holds at least q values. Let w be the q-th smallest. Cut off at w, a part's values
    weigh at least as much as the q smallest. What stands out above w comes on top, and is what is split here.
    """
    values, stop = loads.values, loads.run.work + work
    fewest = len(values) // loads.parts if equal_counts else 0
    cut = int(values[-fewest]) if fewest else 0
    base = int(values[len(values) - fewest :].sum())
    tops = values[: min(MOST_GIANTS, len(values) - max(fewest, 1))] - cut
    bound, start = loads.bound, None
    for size in range(loads.parts + 1, len(tops) + 1):
        owners = _raise_bound(loads, tops[:size], base, stop)
        if loads.bound > bound:
            bound, start = loads.bound, owners
    if start is not None and not loads.settled:
        longest_first(loads, equal_counts, start)


def _raise_bound(loads: Loads, giants: Ints, base: int, stop: int) -> Positions:
    """Improve a split of the giants, each part on top of ``base``, until it is the best or no bound can follow."""
    run, parts, best = loads.run, loads.parts, loads.owners[: len(giants)]
    while run.work < stop and not loads.settled:
        largest, owners = int(part_sums(giants, best, parts).max()), np.empty(len(giants), np.int64)
        if base + largest <= loads.bound:
            break
        with run.stage("giants") as stage:
            found, done = pack_exactly(
                giants, parts, largest - 1, False, stop - run.work, run.free_memory, owners, run.check
            )
            stage.work = done + CALL_WORK
        if found:
            best = owners
        elif found is not None:
            loads.tighten(base + largest, "giants")
    return best
