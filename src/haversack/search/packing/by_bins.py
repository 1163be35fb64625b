"""Splits by bin packing: there is one whose largest sum is at most C if the values fit that many bins of C."""

import math
from collections.abc import Iterator

import numpy as np

from haversack.model.integers import Positions, cell_bytes, run_numbers, run_starts
from haversack.search.bins.engine import opening, settle
from haversack.search.bins.exchange import repaired
from haversack.search.bins.order import NO_SLOT_LIMIT, Order, order_of
from haversack.search.packing.loads import Loads

FIRST_REPAIR_WORK = 2000  # for each value
FIRST_SHARE = 12  # of the work, one capacity gets this part at first
FIRST_WORK_A_KIND = 600  # but at least this for each distinct value


def lower_by_repairs(loads: Loads, equal_counts: bool, work: int) -> None:
    """Lower the capacity below the largest sum, and let bin packing's local search relieve the parts that are over.

    After a failure the step is shorter, and the search longer.
    """
    run, values = loads.run, loads.values
    random, kinds = np.random.default_rng([run.seed, work]), run_numbers(run_starts(values), len(values))
    steps_to_bound, attempt = 2, FIRST_REPAIR_WORK * len(values)
    with run.allowing(work):
        while not loads.settled:
            step = max((loads.value - loads.enough) // steps_to_bound, 1)
            order, owners = _order(loads, equal_counts, loads.value - step), loads.owners.copy()
            fits = repaired(order, kinds, owners, loads.parts, attempt, random, run)
            if not (fits and _offered(loads, equal_counts, owners)):
                if step == 1:
                    return
                steps_to_bound, attempt = 2 * steps_to_bound, 2 * attempt


def search_by_bins(loads: Loads, equal_counts: bool, work: int) -> None:
    """Close in on the optimum from both sides with short searches, and give the rest of the work to what stays open."""
    undecided: list[int] = []
    first_work = max(work // FIRST_SHARE, FIRST_WORK_A_KIND * len(run_starts(loads.values)))
    with loads.run.allowing(work):
        for capacity in _capacities(loads, undecided):
            if loads.settled:
                return
            if not _decided(loads, equal_counts, capacity, first_work):
                undecided.append(capacity)
        while not loads.settled and _decided(loads, equal_counts, loads.value - loads.slack - 1, work):
            pass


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
        # The optimum is most often near the bound, so this halves the logarithm of the distance from it.
        low, high = (each - loads.bound + 1 for each in open_ranges[0])
        yield loads.bound - 1 + math.isqrt(low * high)


def _decided(loads: Loads, equal_counts: bool, capacity: int, work: int) -> bool:
    """Find a split within the capacity, which is at least the bound, or raise the bound past it."""
    order = _order(loads, equal_counts, capacity)
    best = opening(order, loads.run, enough=loads.parts)
    settle(order, best, work)
    if best.bound > loads.parts:
        loads.tighten(capacity + 1, "bins")
    if best.value > loads.parts:
        return best.settled
    kinds, bins = best.plan.items()
    return _offered(loads, equal_counts, bins[np.argsort(kinds, kind="stable")])


def _order(loads: Loads, equal_counts: bool, capacity: int) -> Order:
    values = loads.values
    with loads.run.stage("bins") as stage:
        stage.work = 20_000 + len(values) * (30 + 2 * cell_bytes(values))  # with the opening and the offer
        slots = -(-len(values) // loads.parts) if equal_counts else NO_SLOT_LIMIT
        return order_of(values, np.ones(len(values), np.int64), capacity, slots)


def _offered(loads: Loads, equal_counts: bool, owners: Positions) -> bool:
    """Equal counts also ask for a least number of values a part, which slots do not. Returns whether that holds."""
    if equal_counts and np.bincount(owners, minlength=loads.parts).min() < len(owners) // loads.parts:
        return False
    loads.offer(owners, "bins")
    return True
