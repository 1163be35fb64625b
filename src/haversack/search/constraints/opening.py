"""The first answer and its bound: the LP, a greedy selection, and a short search of a small core."""

from time import perf_counter

import numpy as np

from haversack.search.constraints.many_rows import ManyRows
from haversack.search.constraints.program import FEW_ROWS, Best, Program
from haversack.search.constraints.side import Side
from haversack.search.knapsack.lp import BYTES_PER_ITEM, LinearProgram
from haversack.search.knapsack.problem import Copies, Limit

BYTES_PER_ENTRY = 24
OPENING_SIZE, OPENING_REACH, OPENING_WORK = 24, 64, 100_000  # the size is beyond the program's width
GREEDY_STEPS = 4  # for each row
QUICK_LP = 3_000_000  # items times the square of the rows


def opening(program: Program, best: Best) -> Side:
    """The side of all selections. Only an LP that may take long looks at the clock."""
    run, started = best.run, perf_counter()
    has_many_rows = len(program.matrix) > FEW_ROWS
    is_slow = has_many_rows or program.matrix.size * len(program.matrix) > QUICK_LP
    memory = len(program) * BYTES_PER_ITEM + program.matrix.size * BYTES_PER_ENTRY
    if (is_slow or memory > run.free_memory) and program.problem.groups is None:
        best.offer(_by_density(program), "greedy")  # since a limit may deny the LP
    run.hold(memory)
    lp = (ManyRows if has_many_rows else LinearProgram)(program.problem, run)
    is_item = (program.profits != 0) | program.floats[: program.constraints].any(axis=0)  # and not a blank
    count = Limit(is_item.astype(float), -1, lp.copy_total + 1)
    root = Side(program, best, lp, lp.solve((*program.as_limits(), count), interruptible=is_slow), None)
    best.tighten(root.bound, "relaxation")
    best.offer(root.base if program.problem.groups is not None else _near_the_lp(root), "greedy")
    work = 0
    if not best.settled:
        work = root.look(OPENING_SIZE + program.width, OPENING_REACH, OPENING_WORK)
        best.tighten(root.bound, "branching")
    run.record("opening", started, lp.work + work)
    return root


def _by_density(program: Program) -> Copies:
    """As many items as fit, in the order of their profit over their shares of the capacities."""
    highs, profits = np.array(program.highs, float), program.profits.astype(float)
    shares = (1 / np.maximum(np.abs(highs), 1)) @ np.maximum(program.floats, 0)
    gaining = np.flatnonzero(profits > 0)
    order = gaining[np.argsort(shares[gaining] / profits[gaining], kind="stable")]
    for row, high in zip(program.floats, highs, strict=True):
        over = np.cumsum(row[order] * program.counts[order]) > high
        order = order[: over.argmax()] if over.any() else order
    copies = np.zeros(len(program), np.int64)
    copies[order] = program.counts[order]
    return copies


def _near_the_lp(root: Side) -> Copies:
    """The LP's shares rounded down, and then whatever fits, in the order of its cost."""
    program = root.program
    copies = np.minimum((root.vertex.shares + 1e-7).astype(np.int64), program.counts)
    rooms = np.array([high - used for high, used in zip(program.highs, program.totals(copies), strict=True)], float)
    fitting = np.flatnonzero((copies < program.counts) & (program.profits > 0))
    for _ in range(GREEDY_STEPS * len(rooms)):
        fitting = fitting[(program.floats[:, fitting] <= rooms[:, None]).all(axis=0)]
        if not len(fitting):
            break
        item = fitting[root.costs[fitting].argmin()]
        copies[item] += 1
        rooms -= program.floats[:, item]
        fitting = fitting[fitting != item]
    return copies
