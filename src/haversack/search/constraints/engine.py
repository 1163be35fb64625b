"""The schedule: the LP and a small core, and then the exact search in turns with searches for better selections."""

import math

import numpy as np

from haversack.model.run import PROOF_WORK, LimitReached
from haversack.search.constraints.neighbours import Neighbours
from haversack.search.constraints.program import Best, Program
from haversack.search.constraints.side import Side
from haversack.search.knapsack.lp import BYTES_PER_ITEM, LinearProgram
from haversack.search.knapsack.problem import Copies, Limit

EFFORT = 16 * PROOF_WORK
OPENING_SIZE, OPENING_WORK = 24, 100_000
FIRST_TURN = 200_000
WORK_PER_ITEM = 2000
HOPELESS = 1e-3


def solve_program(program: Program, best: Best) -> None:
    run = best.run
    unlimited = not run.proving and (not run.eps or run.deadline is not None)
    root = _opening(program, best)
    with run.allowing(math.inf if unlimited else EFFORT):
        if not best.settled:
            _rounds(root)
    if not best.settled:
        raise LimitReached("best_effort")


def _opening(program: Program, best: Best) -> Side:
    """The first answer and its bound. Nothing here looks at the clock."""
    from time import perf_counter

    run, started = best.run, perf_counter()
    run.hold(len(program) * (BYTES_PER_ITEM + 24 * len(program.matrix)))
    lp = LinearProgram(program.problem, run)
    is_item = (program.profits != 0) | program.floats[: program.constraints].any(axis=0)  # and not a blank
    count = Limit(is_item.astype(float), -1, int(program.counts.sum()) + 1)
    root = Side(program, best, lp, lp.solve((*program.as_limits(), count), interruptible=False), None)
    best.tighten(root.bound, "relaxation")
    best.offer(root.base if program.problem.groups is not None else _greedy(root), "greedy")
    if not best.settled:
        root.plant(OPENING_SIZE + len(program.matrix), furthest=64, by_kinds=False)
        root.search(OPENING_WORK, interruptible=False)
        best.tighten(root.bound, "branching")
    run.record("relaxation", started, lp.work + (root.core.work if root.core else 0))
    return root


def _greedy(root: Side) -> Copies:
    """The LP's shares rounded down, and then whatever fits, in the order of its cost."""
    program = root.program
    copies = np.minimum((root.vertex.shares + 1e-7).astype(np.int64), program.counts)
    rooms = np.array([high - used for high, used in zip(program.highs, program.totals(copies), strict=True)], float)
    fitting = np.flatnonzero((copies < program.counts) & (program.profits > 0))
    for _ in range(4 * len(rooms)):
        fitting = fitting[(program.floats[:, fitting] <= rooms[:, None]).all(axis=0)]
        if not len(fitting):
            break
        item = fitting[root.costs[fitting].argmin()]
        copies[item] += 1
        rooms -= program.floats[:, item]
        fitting = fitting[fitting != item]
    return copies


def _rounds(root: Side) -> None:
    best, run = root.best, root.best.run
    with run.stage("relaxation") as stage:
        before = root.lp.work
        root.core = None
        sides = root.halves()
        stage.work = root.lp.work - before
    neighbours = Neighbours(root)
    turn = FIRST_TURN
    while True:
        for side in sorted(sides, key=lambda side: -side.bound):
            if side.is_open and not best.settled:
                with run.stage("branching") as stage:
                    size = turn // WORK_PER_ITEM
                    before = 0 if side.core is None else side.core.work
                    if side.core is None or side.core.done or not side.is_all_in_core:
                        side.plant(size)
                        before = 0
                    side.search(turn if side.core.progress > HOPELESS or turn < 2_000_000 else turn // 8)
                    stage.work = side.core.work - before
                    stage.notes["progress"] = [each.core and each.core.progress for each in sides]
            best.tighten(max(each.bound for each in sides), "branching")
        if best.settled:
            return
        hopeful = all(each.core.progress > HOPELESS for each in sides if each.is_open)
        stop = neighbours.work + (turn // 2 if hopeful else 2 * turn)
        open_sides = [each for each in sides if each.is_open] or sides
        while neighbours.work < stop and not best.settled:
            with run.stage("neighbourhood") as stage:
                before = neighbours.work
                neighbours.search(open_sides[neighbours._random.integers(len(open_sides))])
                stage.work = neighbours.work - before
                stage.notes["size"] = neighbours.size
        turn = min(turn * 2, 32_000_000)
