"""The schedule for many parts: constructive rules, then local search, bounds and exact search in turns."""

import math
from contextlib import suppress

import numpy as np

from haversack._kernels.packing import pack_exactly
from haversack.model.integers import cell_bytes, run_starts
from haversack.model.run import PROOF_WORK, LimitReached
from haversack.search.packing.by_bins import lower_by_repairs, search_by_bins
from haversack.search.packing.giants import split_giants
from haversack.search.packing.loads import Loads
from haversack.search.packing.rearrange import rearrange
from haversack.search.packing.rebalance import rebalance
from haversack.search.packing.starts import build_starts
from haversack.search.packing.swaps import swap
from haversack.search.sums.meet import affordable_size

FIRST_BUDGET, FIRST_BUDGET_PER_VALUE = 1 << 19, 20
GROWTH = 4
# With no scheme to fall back on, this much work ends as "best_effort". A second or two, and bin packing adds its own.
EFFORT = 7 * PROOF_WORK
# Past this many values and this many units of gap, no short search ends in a proof.
PROVABLE_SIZE, PROVABLE_GAP = 64, 1 << 20
LEAST_KEEP = 16  # of the numbers that differencing leaves to meet in the middle
CLIMB_WORK = 500  # of the budget, for each swap that may go uphill

# Which tool suits a split. One that seldom helps still gets the budget over MINOR.
MINOR = 8
SEARCHABLE_SIZE = 200  # values, up to which the exact search does
LARGE_PART = 64  # values a part, above which rebalancing is quicker than swapping
TINY_PART = 5  # and below which it finds little that swaps do not
MANY_PARTS = 200  # from which rearranging them all pays
SMALL_PART = 8  # values a part, up to which bin packing does
NARROW_GAP = 1000
FEW_KINDS, MANY_COPIES = 700, 4  # it also does for few distinct values, each of them frequent


def solve_multiway(loads: Loads, equal_counts: bool) -> None:
    """Settle a split of non-negative values, largest first, into at least two and fewer than n parts."""
    run, size = loads.run, len(loads.values)
    unlimited = run.unlimited
    stop = math.inf if unlimited else run.work + EFFORT
    open_split(loads, equal_counts)
    budget, is_first, was_last = FIRST_BUDGET + FIRST_BUDGET_PER_VALUE * size, True, False
    while not loads.settled:
        if was_last or run.work >= stop:
            raise LimitReached("best_effort")
        affordable = (stop - run.work) / 2  # a round spends about twice its budget
        was_last = budget >= affordable
        budget = int(min(budget, affordable))
        _improve(loads, equal_counts, budget)
        _search_exactly(loads, equal_counts, budget if size <= SEARCHABLE_SIZE else budget // MINOR)
        # Bin packing starts afresh each time, so it gets its whole effort at once, beside that of the other tools.
        if is_first or unlimited:
            before = run.work
            with suppress(MemoryError):  # the other tools need less
                _pack_bins(loads, equal_counts, max(budget * GROWTH if unlimited else 0, EFFORT))
            stop += run.work - before
        budget, is_first = budget * GROWTH, False


def _pack_bins(loads: Loads, equal_counts: bool, work: int) -> None:
    size, kinds = len(loads.values), len(run_starts(loads.values))
    small_parts = size <= SMALL_PART * loads.parts
    if small_parts:
        lower_by_repairs(loads, equal_counts, work // 2)
    if kinds <= FEW_KINDS and (small_parts or size >= MANY_COPIES * kinds):
        # Where the gap is many units wide, a proof is seldom near.
        search_by_bins(loads, equal_counts, work * 3 if loads.value - loads.bound <= NARROW_GAP else work)


def open_split(loads: Loads, equal_counts: bool) -> None:
    """The constructive rules, and a descent from the best of their splits. The work is limited."""
    run, size, parts = loads.run, len(loads.values), loads.parts
    run.hold((size + 4 * parts) * (48 + 2 * cell_bytes(loads.values)))
    build_starts(loads, equal_counts)
    # Without equal counts those rules are the plain ones. With them, swaps are too.
    loads.exacting &= equal_counts
    if size > PROVABLE_SIZE and loads.value - loads.bound > PROVABLE_GAP:
        run.stop_proving()
    if size > LARGE_PART * parts:
        rebalance(loads, equal_counts, LEAST_KEEP, EFFORT // 2)
    elif parts >= MANY_PARTS:
        rearrange(loads, EFFORT // 2)
    swap(loads, equal_counts, 0, EFFORT // 4)
    if loads.exacting:
        _improve(loads, equal_counts, min(PROOF_WORK, FIRST_BUDGET * parts))
    loads.exacting = False


def _improve(loads: Loads, equal_counts: bool, budget: int) -> None:
    size, parts = len(loads.values), loads.parts
    split_giants(loads, equal_counts, budget)
    keep = max(affordable_size(budget / (16 * parts)), LEAST_KEEP)
    rebalance(loads, equal_counts, keep, budget if size >= TINY_PART * parts else budget // MINOR)
    if parts >= MANY_PARTS:
        rearrange(loads, budget // 2)
    swap(loads, equal_counts, budget // CLIMB_WORK, budget if size > SEARCHABLE_SIZE else budget // 2)


def _search_exactly(loads: Loads, equal_counts: bool, work: int) -> None:
    """Ask for a split better by more than the slack, until none exists or ``work`` is spent."""
    run = loads.run
    one_descent = len(loads.values) * loads.parts // 2  # each part copies the values that are left
    while work > one_descent and not loads.settled:
        capacity, owners = loads.value - loads.slack - 1, np.empty(len(loads.values), np.int64)
        with run.stage("exact_search") as stage:
            found, stage.work = pack_exactly(
                loads.values, loads.parts, capacity, equal_counts, work, run.free_memory, owners, run.check
            )
        work -= stage.work
        if found:
            loads.offer(owners, "exact_search")
            rebalance(loads, equal_counts, LEAST_KEEP, work // 8)
        elif found is not None:
            loads.tighten(capacity + 1, "exact_search")
