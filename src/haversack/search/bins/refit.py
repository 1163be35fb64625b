"""Gathering a plan's spare room into few bins, so that only those need to be packed anew."""

import numpy as np

from haversack.model.integers import Positions, ascending, cell_bytes, prefix_sums, run_starts
from haversack.model.run import Run
from haversack.search.bins.order import Counts, Order, Plan
from haversack.search.bins.placement import without_repeats

CALL_WORK, WORK_A_PATTERN, WORK_A_BYTE, BYTES_A_PIECE = 30_000, 200, 3, 300


def refitted(order: Order, plan: Plan, random: np.random.Generator, run: Run) -> Plan:
    """Take one item out of every bin, and hand them back: to the smallest gap first, the largest item that fits.

    That leaves no item over, since each could go back where it was. Most gaps are filled exactly, and the room
    ends up in the few that get a much smaller item.
    """
    with run.stage("refit") as stage:
        run.require(BYTES_A_PIECE * len(plan.kinds))
        stage.work = CALL_WORK + WORK_A_PATTERN * len(plan.times)
        stage.work += WORK_A_BYTE * cell_bytes(order.sizes) * len(plan.kinds)
        pieces = plan.starts[:-1] + random.integers(plan.lengths)
        removed, copies = plan.kinds[pieces], plan.copies.copy()
        copies[pieces] -= 1
        rest = plan._replace(copies=copies)
        events = ascending(np.concatenate([order.sizes[removed], order.capacity - rest.totals(order.sizes)]))
        takers, givers, times = _handed_back(events, plan.times)
        return without_repeats(_with_one_more(rest.selected(takers)._replace(times=times), removed[givers]))


def _handed_back(events: Positions, times: Counts) -> tuple[Positions, Positions, Counts]:
    """Which pattern's gaps take which pattern's items, and how many.

    The events are by rising size: number p for the items of pattern p, and ``len(times) + p`` for its gaps.
    """
    size, listed = len(times), times.tolist()
    spare, fitting, matches = listed.copy(), [], []
    for event in events.tolist():
        if event < size:
            fitting.append(event)
            continue
        gaps = listed[event - size]
        while gaps:
            giver = fitting[-1]
            given = min(spare[giver], gaps)
            matches.append((event - size, giver, given))
            gaps -= given
            spare[giver] -= given
            if not spare[giver]:
                fitting.pop()
    takers, givers, amounts = np.array(matches, np.int64).T
    return takers, givers, amounts


def _with_one_more(plan: Plan, kinds: Positions) -> Plan:
    """Each pattern with an item of its own one of the kinds, and without any piece of no copies."""
    patterns, span = np.arange(len(kinds)), int(max(plan.kinds.max(), kinds.max())) + 1
    keys = np.append(plan.for_pieces(patterns) * span + plan.kinds, patterns * span + kinds)
    copies = np.append(plan.copies, np.ones_like(kinds))
    order = np.flatnonzero(copies)
    order = order[ascending(keys[order])]
    firsts = run_starts(keys[order])
    owners, own_kinds = np.divmod(keys[order][firsts], span)
    starts = np.append(run_starts(owners), len(owners))
    return Plan(starts, own_kinds, np.add.reduceat(copies[order], firsts), plan.times)


def roomiest(order: Order, plan: Plan, share: float, random: np.random.Generator) -> Counts:
    """How many bins of each pattern to open: the lightest share of all, and as many others by chance."""
    lightest = np.argsort(plan.totals(order.shares), kind="stable")
    before = prefix_sums(plan.times[lightest])[:-1]
    opened = np.empty_like(plan.times)
    opened[lightest] = np.clip(int(share * plan.bins) + 1 - before, 0, plan.times[lightest])
    return opened + random.binomial(plan.times - opened, share)
