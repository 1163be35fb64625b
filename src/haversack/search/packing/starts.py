"""Rules that build a split from nothing. Each sometimes beats the others."""

import numpy as np

from haversack._kernels.packing import difference_many, pack_first_fit, pack_lightest
from haversack.model.integers import NO_ITEMS, Positions
from haversack.search.packing.loads import Loads

MULTIFIT_STEPS = 10  # as Coffman, Garey and Johnson's rule is usually run
DIFFERENCING_WORK, GREEDY_WORK = 60, 8  # for each value
DIFFERENCING_BYTES = 160  # for each value
PARTS_PER_WORK = 8  # without equal counts, differencing also shifts the parts for each value
# A rule that would take more is left out. Among so many values, improving a greedy split gains more.
MOST_RULE_WORK = 100_000_000


def build_starts(loads: Loads, equal_counts: bool) -> None:
    """Offer the split of each rule that is affordable, until one settles it."""
    size = len(loads.values)
    shifts = 0 if equal_counts else loads.parts // PARTS_PER_WORK
    if size * (DIFFERENCING_WORK + shifts) <= MOST_RULE_WORK and not loads.settled:
        _differencing(loads, equal_counts)
    if not loads.settled:
        longest_first(loads, equal_counts)
    multifit_work = size * MULTIFIT_STEPS * (GREEDY_WORK + loads.parts.bit_length())
    if not equal_counts and multifit_work <= MOST_RULE_WORK and not loads.settled:
        _multifit(loads)


def _differencing(loads: Loads, equal_counts: bool) -> None:
    run, owners = loads.run, np.empty(len(loads.values), np.int64)
    with run.stage("differencing") as stage:
        run.require(DIFFERENCING_BYTES * len(owners))
        stage.work = difference_many(loads.values, loads.parts, equal_counts, owners, run.check)
        loads.offer(owners, "differencing")


def longest_first(loads: Loads, equal_counts: bool, placed: Positions = NO_ITEMS) -> None:
    """Give each value to the lightest part that may take it. ``placed`` has the owners of the first few."""
    run, owners = loads.run, np.empty(len(loads.values), np.int64)
    if equal_counts and np.bincount(placed).max(initial=0) > len(owners) // loads.parts:
        return
    owners[: len(placed)] = placed
    with run.stage("greedy") as stage:
        stage.work = GREEDY_WORK * len(owners)
        pack_lightest(loads.values, loads.parts, equal_counts, len(placed), owners, run.check)
        loads.offer(owners, "greedy")


def _multifit(loads: Loads) -> None:
    """Bisect for the least capacity at which first fit decreasing needs no more parts than there are."""
    run, values, parts = loads.run, loads.values, loads.parts
    with run.stage("greedy") as stage:
        stage.work = GREEDY_WORK * len(values) * MULTIFIT_STEPS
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
