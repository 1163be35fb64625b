"""The schedule: the LP and a small core, and then the exact search in turns with searches for better selections."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from haversack.model.run import PROOF_WORK, LimitReached
from haversack.search.constraints.neighbours import Neighbours
from haversack.search.constraints.opening import opening
from haversack.search.constraints.program import Best, Program
from haversack.search.constraints.side import Side

# Solves the knapsack of one row alone, for about so much work, and tells `Best`. Returns whether it got to the end.
OneRow: TypeAlias = Callable[[int, int], bool]

EFFORT = 16 * PROOF_WORK
FIRST_TURN, LONGEST_TURN = 200_000, 32_000_000

# From this turn on, trees that a turn would advance by less than that share leave most work to the neighbourhoods.
JUDGED_TURN, LEAST_PROGRESS = 1_000_000, 1e-3
HOPELESS_TREE_SHARE, HOPEFUL_NEIGHBOUR_SHARE = 1 / 16, 1 / 2


def solve_program(program: Program, best: Best, one_row: OneRow) -> None:
    """Settle ``best``, or raise `LimitReached`."""
    run = best.run
    effort = math.inf if run.unlimited or run.deadline is not None else EFFORT
    root = opening(program, best)
    if not best.settled:
        with run.allowing(effort):
            _rounds(root, one_row)
    if not best.settled:
        raise LimitReached("best_effort")


def _rounds(root: Side, one_row: OneRow) -> None:
    best = root.best
    with best.run.stage("relaxation") as stage:
        before = root.lp.work
        sides = root.halves()
        stage.work = root.lp.work - before
    neighbours, lone_row, turn = Neighbours(root), _lone_row(root), FIRST_TURN
    while live := [side for side in sides if side.is_open]:
        hopeful = turn < JUDGED_TURN or all(side.pace * turn > LEAST_PROGRESS for side in live)
        _prove(live, sides, turn if hopeful else turn * HOPELESS_TREE_SHARE)
        if lone_row is not None and not best.settled and one_row(lone_row, 2 * turn):
            lone_row = None
        stop = neighbours.work + (turn * HOPEFUL_NEIGHBOUR_SHARE if hopeful else turn)
        while neighbours.work < stop and not best.settled:
            with best.run.stage("neighbourhood") as stage:
                stage.work = neighbours.search([side for side in live if side.is_open] or live)
        if best.settled:
            return
        turn = min(2 * turn, LONGEST_TURN)
    best.tighten(max(side.bound for side in sides), "branching")


def _prove(live: list[Side], sides: list[Side], work: float) -> None:
    """A turn for the tree of each live side."""
    best = live[0].best
    for side in sorted(live, key=lambda side: -side.bound):
        if side.is_open and not best.settled:
            with best.run.stage("branching") as stage:
                stage.work = side.advance(work)
        best.tighten(max(each.bound for each in sides), "branching")


def _lone_row(root: Side) -> int | None:
    """The row that the LP prices, if there is only one. The knapsack engine has more tools for that than a tree."""
    priced = np.flatnonzero(root.vertex.prices[: root.program.constraints])
    return int(priced[0]) if len(priced) == 1 else None
