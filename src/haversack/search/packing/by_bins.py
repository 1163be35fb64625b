"""Splits by bin packing: there is one whose largest sum is at most C if the values fit that many bins of C."""

from collections.abc import Iterator

import numpy as np

from haversack.model.integers import cell_bytes
from haversack.search.bins.engine import opening, settle
from haversack.search.bins.order import NO_SLOT_LIMIT, order_of
from haversack.search.packing.loads import Loads

FIRST_SHARE = 12  # of the work, one capacity gets this part at first


def search_by_bins(loads: Loads, equal_counts: bool, work: int) -> None:
    """Close in on the optimum from both sides with short searches, and give the rest of the work to what stays open."""
    run = loads.run
    stop, undecided = run.work + work, list[int]()
    for capacity in _capacities(loads, undecided):
        if loads.settled or run.work >= stop:
            return
        if not _decided(loads, equal_counts, capacity, min(work // FIRST_SHARE, stop - run.work)):
            undecided.append(capacity)
    while not loads.settled and run.work < stop:
        if not _decided(loads, equal_counts, loads.value - loads.slack - 1, stop - run.work):
            return


def _capacities(loads: Loads, undecided: list[int]) -> Iterator[int]:
    """The least that would settle the split, the greatest that would improve it, and then a bisection.

    That goes on above the capacities that stayed undecided, for a better split, and then below them, for a bound.
    """
    yield min(loads.enough, loads.value - 1)
    if loads.value - loads.slack - 1 not in undecided:
        yield loads.value - loads.slack - 1
    while True:
        inside = [each for each in undecided if loads.bound <= each < loads.value]
        above = max(inside, default=loads.bound - 1) + 1, loads.value - 1
        below = loads.bound, min(inside, default=loads.bound) - 1
        open_ranges = [(low, high) for low, high in (above, below) if high - low >= loads.slack]
        if not open_ranges:
            return
        yield sum(open_ranges[0]) // 2


def _decided(loads: Loads, equal_counts: bool, capacity: int, work: int) -> bool:
    """Find a split within the capacity, which is at least the bound, or raise the bound past it."""
    run, values, parts = loads.run, loads.values, loads.parts
    with run.stage("bins") as stage:
        stage.work = 20_000 + len(values) * (4 + cell_bytes(values))
        # Equal counts also ask for a least number of values a part. Slots do not, so that is checked afterwards.
        slots = -(-len(values) // parts) if equal_counts else NO_SLOT_LIMIT
        order = order_of(values, np.ones(len(values), np.int64), capacity, slots)
        best = opening(order, run, enough=parts)
    settle(order, best, work)
    if best.bound > parts:
        loads.tighten(capacity + 1, "bins")
    if best.value > parts:
        return best.settled
    with run.stage("bins") as stage:
        stage.work = 20 * len(values)
        kinds, bins = best.plan.items()
        if equal_counts and np.bincount(bins, minlength=parts).min() < len(values) // parts:
            return False
        loads.offer(bins[np.argsort(kinds, kind="stable")], "bins")
    return True
