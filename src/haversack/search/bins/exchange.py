"""Doing with fewer bins, by the local search of exchange.hpp."""

import numpy as np

from haversack._kernels.bins import exchange
from haversack.model.integers import WIDE_LIMIT, Positions, cell_bytes, prefix_sums
from haversack.model.run import Run
from haversack.search.bins.order import Counts, Order, Plan

MOST_ITEMS = 20_000  # of a larger plan, only some bins take part
WORK_PER_ITEM, BYTES_PER_ITEM = 60, 300


def repaired(
    order: Order, kinds: Positions, owners: Positions, bins: int, work: int, random: np.random.Generator, run: Run
) -> bool:
    """Move the order's items among so many bins, in place, and say whether they then fit. An owner may be -1."""
    if bins < 1 or order.total > min(bins * order.capacity, WIDE_LIMIT - 1) or order.copies > bins * order.slots:
        return False
    with run.stage("exchange") as stage:
        run.require(BYTES_PER_ITEM * len(kinds))
        fits, spent = exchange(
            *order, kinds, owners, bins, int(random.integers(1 << 62)), run.allowed(work), run.check
        )
        stage.work = spent + WORK_PER_ITEM * len(kinds)
    return fits


def tightened(order: Order, plan: Plan, bins: int, work: int, random: np.random.Generator, run: Run) -> Plan:
    """A plan for the same items in at most so many bins, if ``work`` finds one; otherwise the same plan."""
    if plan.bins <= bins:
        return plan
    with run.stage("exchange") as stage:
        opened = _opened(order, plan, random)
        part, kept = plan.repeated(opened), plan.repeated(plan.times - opened)
        inside, bins = order.with_counts(part.used(len(order.sizes))), bins - kept.bins
        # The lightest bins are emptied, and the kernel places their items.
        kinds, owners = part.selected(np.argsort(-part.totals(order.shares), kind="stable")).items()
        owners[owners >= bins] = -1
        stage.work = 30_000 + 10 * (len(plan.kinds) + len(kinds)) + cell_bytes(order.sizes) * len(order.sizes)
    if not repaired(inside, kinds, owners, bins, work, random, run):
        return plan
    return Plan.of_all([kept, Plan.of_items(kinds, owners)])


def _opened(order: Order, plan: Plan, random: np.random.Generator) -> Counts:
    """How many bins of each pattern take part: the lightest, up to half of `MOST_ITEMS`, and others by chance."""
    items = plan.totals(np.ones(len(order.sizes), np.int64))
    if int(items @ plan.times) <= MOST_ITEMS:
        return plan.times
    lightest = np.argsort(plan.totals(order.shares), kind="stable")
    before = prefix_sums((items * plan.times)[lightest])[:-1]
    opened = np.empty_like(plan.times)
    opened[lightest] = np.clip((MOST_ITEMS // 2 - before) // items[lightest], 0, plan.times[lightest])
    others = np.where(items <= MOST_ITEMS // 2, plan.times - opened, 0)
    return opened + random.binomial(others, min(MOST_ITEMS / 2 / max(int(items @ others), 1), 1))
