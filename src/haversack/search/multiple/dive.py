"""From the LP's fractions to a loading: fix the patterns that it uses most, and solve it again for the rest."""

import os
from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from haversack.model.integers import Positions, complement
from haversack.search.bins.dive import NOISE, realised
from haversack.search.bins.generation import NEARLY
from haversack.search.bins.order import Counts
from haversack.search.multiple.fleet import EMPTY, Best, Loading
from haversack.search.multiple.node import Node
from haversack.search.multiple.relaxation import Relaxation

RETRIES = int(os.environ.get("RE",0))
STEP_WORK, WORK_AN_ITEM = 80_000, 50


def dive(relaxation: Relaxation, node: Node, best: Best) -> Iterator[None]:
    """Go on as long as the loading could be the best yet, and then back up part of the way. Pauses after each step."""
    path = [EMPTY]
    for _ in range(RETRIES + 1):
        while not best.settled and (step := _next_step(relaxation, node, path[-1], best)) is not None:
            path.append(path[-1].joined(step))
            best.keep(relaxation.fleet.topped_up(path[-1]), "dive")
            yield
        if len(path) == 1:
            return
        del path[relaxation.random.integers(len(path) // 2, len(path)) :]


def _next_step(relaxation: Relaxation, node: Node, fixed: Loading, best: Best) -> Loading | None:
    """More knapsacks to fix, or None if no loading with the ``fixed`` ones beats the goal."""
    fleet, lp = relaxation.fleet, relaxation.lp
    empty, rest = complement(fixed.knapsacks, len(fleet.capacities)), node.after(fixed.used(fleet.size))
    if not len(empty):
        return None
    base, bound = fleet.profit(fixed), best.bound
    for proof in relaxation.rounds(rest, fleet.capacities[empty]):
        bound = min(bound, base + proof.bound(rest))
        if bound <= best.goal:
            return None
        if relaxation.reaches(bound - base):
            break
    if not lp.amounts.any():
        return None
    with relaxation.run.stage("dive") as stage:
        stage.work = STEP_WORK + WORK_AN_ITEM * fleet.size
        times = np.floor(lp.amounts + NEARLY).astype(np.int64)
        if not times.any():
            times[np.argmax(lp.amounts * relaxation.random.uniform(1 - NOISE, 1, len(times)))] = 1
        step = _loaded(relaxation, times, rest.high, empty)
    return step if len(step.items) else None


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
