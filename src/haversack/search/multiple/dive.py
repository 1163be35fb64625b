"""From the LP's fractions to a loading: fix the patterns that it uses most, and solve it again for the rest."""

from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from haversack.model.integers import Positions, complement
from haversack.search.bins.dive import NOISE, realised
from haversack.search.bins.generation import NEARLY
from haversack.search.bins.order import Counts
from haversack.search.multiple.fleet import EMPTY, Best, Loading
from haversack.search.multiple.improve import completed
from haversack.search.multiple.node import Node
from haversack.search.multiple.relaxation import Relaxation

STEP_WORK, WORK_AN_ITEM, WORK_A_PIECE = 80_000, 50, 1000


def dive(relaxation: Relaxation, node: Node, best: Best) -> Iterator[None]:
    """Go on as long as the loading could be the best yet. Pauses after each round of the LP."""
    fleet, fixed = relaxation.fleet, EMPTY
    while not best.settled and len(empty := complement(fixed.knapsacks, len(fleet.capacities))):
        rest, base, bound = node.after(fixed.used(fleet.size)), fleet.profit(fixed), best.bound
        for proof in relaxation.rounds(rest, fleet.capacities[empty]):
            bound = min(bound, base + proof.bound(rest))
            if bound <= best.goal:
                return
            if relaxation.reaches(bound - base):
                break
            yield
        step = _next_step(relaxation, rest.high, empty[~relaxation.is_pooled(fleet.capacities[empty])])
        if not len(step.items):
            break
        fixed = fixed.joined(step)
        best.keep(fleet.topped_up(fixed), "dive")
        yield
    pooled = np.flatnonzero(relaxation.is_pooled(fleet.capacities))
    if len(pooled) and not best.settled:
        best.keep(fleet.topped_up(completed(fleet, fixed, pooled, relaxation.random, best.run)), "dive")
        yield


def _next_step(relaxation: Relaxation, left: Counts, empty: Positions) -> Loading:
    """Some of the ``empty`` knapsacks, with the LP's whole patterns or else with about its largest fraction."""
    amounts = relaxation.lp.amounts
    if not amounts.any():
        return EMPTY
    with relaxation.run.stage("dive") as stage:
        times = np.floor(amounts + NEARLY).astype(np.int64)
        if not times.any():
            times[np.argmax(amounts * relaxation.random.uniform(1 - NOISE, 1, len(times)))] = 1
        step = _loaded(relaxation, times, left, empty)
        stage.work = STEP_WORK + WORK_AN_ITEM * (len(left) + len(empty)) + WORK_A_PIECE * len(step.items)
    return step


def _loaded(relaxation: Relaxation, times: Counts, left: Counts, empty: Positions) -> Loading:
    """The LP's patterns so often, with the items that it takes, each in the tightest of the ``empty`` knapsacks."""
    fleet, rows = relaxation.fleet, relaxation.rows
    copies = np.minimum(np.ceil(relaxation.taken - NEARLY).astype(np.int64), left)
    plan = realised(relaxation.lp.repeated(times).renamed(relaxation.firsts), copies[rows])[0].renamed(rows)
    plan = plan.selected(np.arange(len(plan.times)).repeat(plan.times))
    rooms, knapsacks = sorted(zip(fleet.capacities[empty].tolist(), empty.tolist(), strict=True)), []
    for load in plan.totals(fleet.weights).tolist():
        place = bisect_left(rooms, (load, 0))
        knapsacks.append(rooms.pop(place)[1] if place < len(rooms) else -1)
    loading = Loading(plan.for_pieces(np.array(knapsacks, np.int64)), plan.kinds, plan.copies)
    return loading.selected(loading.knapsacks >= 0)
