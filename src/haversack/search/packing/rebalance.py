"""Improving a split by dividing the largest part and one other anew, with the two-way tools."""

import numpy as np

from haversack.model.integers import NARROW_LIMIT, Ints, Mask
from haversack.model.run import Run
from haversack.search.packing.loads import Loads
from haversack.search.sums.differencing import by_differencing

# Up to this many values, equal counts are searched exactly rather than through pairs of neighbours.
EXACT_COUNT_SIZE = 28


def rebalance(loads: Loads, equal_counts: bool, keep: int, work: int) -> None:
    """Repeat until no partner lowers the largest part, the split is settled, or ``work`` is spent."""
    run = loads.run
    stop = run.work + work
    while not loads.settled:
        sums = loads.sums
        largest = int(sums.argmax())
        for partner in np.argsort(sums, kind="stable").tolist():
            if run.work >= stop or sums[largest] - sums[partner] < 2:
                return
            with run.stage("rebalance") as stage:
                members = np.flatnonzero((loads.owners == largest) | (loads.owners == partner))
                stage.work = len(loads.owners) + 10_000
            lighter = _lighter_side(loads.values[members], equal_counts, keep, run)
            owners = loads.owners.copy()
            owners[members] = np.where(lighter, largest, partner)
            loads.offer(owners, "rebalance")
            if loads.sums is not sums:
                break
        else:
            return


def _lighter_side(values: Ints, equal_counts: bool, keep: int, run: Run) -> Mask:
    """One side of a good split of values that come largest first."""
    side = np.zeros(len(values) + 1, bool)
    total = int(values.sum())
    if not equal_counts:
        side[_halve(values, keep, run)] = True
        return side[:-1]
    padded = np.append(values, np.zeros(len(values) % 2, values.dtype))
    if len(padded) <= EXACT_COUNT_SIZE and total * (len(padded) + 2) < NARROW_LIMIT:
        # With the total added to every value, only equal counts come near an even split.
        side[_halve(padded + total + 1, len(padded), run)] = True
    else:
        # Each side takes one of every pair of neighbours.
        side[1 : len(padded) : 2] = True
        swapped = 2 * _halve(padded[::2] - padded[1::2], keep, run)
        side[swapped], side[swapped + 1] = True, False
    return side[:-1]


def _halve(values: Ints, keep: int, run: Run) -> Ints:
    half = int(values.sum()) // 2
    chosen = by_differencing(values, half, keep, half, run, halving=True)
    assert chosen is not None  # the lighter side of any split qualifies
    return chosen
