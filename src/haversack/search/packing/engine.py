"""The schedule for many parts: constructive rules, then rebalancing and exact search in turns."""

import math

import numpy as np

from haversack._kernels.packing import difference_many, pack_exactly, pack_first_fit, pack_lightest
from haversack.model.integers import cell_bytes
from haversack.model.run import PROOF_WORK, LimitReached
from haversack.search.packing.loads import Loads
from haversack.search.packing.rebalance import rebalance
from haversack.search.sums.meet import affordable_size

MULTIFIT_STEPS = 10  # as Coffman, Garey and Johnson's rule is usually run
FIRST_BUDGET = 1 << 19
GROWTH = 4
# With no scheme to fall back on, this much work ends as "best_effort". A second or two.
EFFORT = 4 * PROOF_WORK
# Past this many values and this many units of gap, no short search ends in a proof.
PROVABLE_SIZE, PROVABLE_GAP = 64, 1 << 20


def solve_multiway(loads: Loads, equal_counts: bool) -> None:
    """Settle a split of non-negative values, largest first, into at least two and fewer than n parts."""
    run, values = loads.run, loads.values
    run.hold(len(values) * (200 + 2 * cell_bytes(values)))
    exacting = not run.eps
    unlimited = not run.proving and (exacting or run.deadline is not None)
    owners = np.empty(len(values), np.int64)
    with run.stage("differencing") as stage:
        difference_many(values, loads.parts, equal_counts, owners, run.check)
        loads.offer(owners, "differencing")
        stage.work = 60 * len(values)
    if not equal_counts and loads.value - loads.bound > (0 if exacting else loads.slack):
        _greedy_rules(loads)
    if len(values) > PROVABLE_SIZE and loads.value - loads.bound > PROVABLE_GAP:
        run.stop_proving()

    budget, stop = FIRST_BUDGET, math.inf if unlimited else run.work + EFFORT
    while not loads.settled:
        if run.work >= stop:
            raise LimitReached("best_effort")
        budget = int(min(budget, stop - run.work))
        keep = affordable_size(budget / (16 * loads.parts))
        rebalance(loads, equal_counts, max(keep, 16), budget + 2 * loads.parts * len(values))
        _search_exactly(loads, equal_counts, budget)
        budget *= GROWTH


def _greedy_rules(loads: Loads) -> None:
    """Longest processing time first, and Multifit. Each sometimes beats differencing."""
    run, values, parts = loads.run, loads.values, loads.parts
    with run.stage("greedy") as stage:
        stage.work = 8 * len(values) * (1 + MULTIFIT_STEPS)
        owners = np.empty(len(values), np.int64)
        pack_lightest(values, parts, owners, run.check)
        loads.offer(owners, "greedy")
        # Capacities are kept times `scale`, so that halving them is exact.
        total, scale = int(values.sum()), parts << MULTIFIT_STEPS
        low, high = (max(factor * total << MULTIFIT_STEPS, int(values[0]) * scale) for factor in (1, 2))
        packed = None
        for _ in range(MULTIFIT_STEPS):
            middle, owners = (low + high) // 2, np.empty(len(values), np.int64)
            if pack_first_fit(values, parts, min(middle // scale, total), owners, run.check):
                high, packed = middle, owners
            else:
                low = middle
        if packed is not None:
            loads.offer(packed, "multifit")


def _search_exactly(loads: Loads, equal_counts: bool, work: int) -> None:
    """Ask for a split better by more than the slack, until none exists or ``work`` is spent."""
    run = loads.run
    while work > 0 and not loads.settled:
        capacity, owners = loads.value - loads.slack - 1, np.empty(len(loads.values), np.int64)
        with run.stage("exact_search") as stage:
            found, stage.work = pack_exactly(
                loads.values, loads.parts, capacity, equal_counts, work, run.free_memory, owners, run.check
            )
        work -= stage.work
        if found:
            loads.offer(owners, "exact_search")
            rebalance(loads, equal_counts, 16, work // 8)
        elif found is not None:
            loads.bound, loads.engine = capacity + 1, "exact_search"
