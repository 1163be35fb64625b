"""The default knapsack engine: an opening, a reduction, rounds, and the scheme as a last resort.

The scheme and the subset-sum engine are imported when they are needed, since most solves end before that.
"""

import math

import numpy as np

from haversack.model.incumbent import Standing, usable_slack
from haversack.model.integers import Ints, cell_bytes
from haversack.search.knapsack.core import Core, core_of
from haversack.search.knapsack.opening import core_effort, is_first_look, least_effort, open_with_quotas
from haversack.search.knapsack.problem import Copies, Problem
from haversack.search.knapsack.residual import Residual
from haversack.search.knapsack.rounds import Rounds, finish_by_scheme
from haversack.search.knapsack.tools import CoreTool, Tool, all_tools
from haversack.search.knapsack.views import Bundled, InCopies

# Before it pays to build the residual, the core gets this much work on the whole problem.
EARLY_WORK, EARLY_WORK_PER_ITEM = 120_000, 10
SHARP_TOTAL = 1 << 44  # below this, floating-point margins cost the tools nothing
RESIDUAL_WORK = 25_000


def solve(problem: Problem, best: Standing, core: Core | None = None) -> None:
    """Settle ``best``, which takes copies. ``core`` is the problem's, if that has been opened and ``best`` told."""
    running: list[Tool] = []
    if problem.has_quotas:
        priced = open_with_quotas(problem, best)
        if best.settled:
            return
        most_taken, most_left = priced.affordable(best.value + best.slack)
        taken = problem.available - most_left
        residual = _reduced(problem, taken, np.maximum(most_taken - taken, 0), best)
    else:
        core = core or opened_core(problem, best)
        running = [] if best.settled else _early_turns(problem, best, core)
        if not running and not best.settled:
            core = opened_core(problem, best)  # the first ran out of memory
        if best.settled:
            return
        best.run.require(core.bytes + 20 * len(problem))
        residual = _reduced(problem, *core.fix(best.value + usable_slack(best)), best)
        # The tools start afresh only where the residual is simpler, or its smaller totals sharpen the bounds.
        if residual.simplified or best.bound > SHARP_TOTAL or _is_sum(residual.problem):
            core.release()
            running.clear()
    if best.settled:
        return
    if _is_sum(residual.problem):
        solve_as_sums(residual.problem, residual)
        return
    from haversack.fptas.knapsack.scheme import predicted_work

    rounds = Rounds(all_tools(residual.problem, residual, running), residual)
    running.clear()
    rounds.advance(lambda: math.inf if problem.has_quotas else predicted_work(len(residual), residual))
    rounds.release()
    finish_by_scheme(residual)


def _early_turns(problem: Problem, best: Standing, core: Core) -> list[Tool]:
    """Let the core go on for as long as building the residual would take. Returns it as a tool, if it lasts."""
    size = len(problem)
    rounds = Rounds([CoreTool(problem, best, core)], best)
    # Ties may come from identical items or a common divisor, which the residual removes.
    if is_first_look(size, best.run) or not (core.is_lumpy or (core.has_ties and core.states <= size)):
        rounds.advance(lambda: EARLY_WORK + EARLY_WORK_PER_ITEM * size)
    return rounds.tools


def _is_sum(problem: Problem) -> bool:
    return not problem.has_quotas and np.array_equal(problem.profits, problem.weights)


def solve_as_sums(problem: Problem, best: Standing) -> None:
    """`solve` for a problem without quotas whose profits are its weights."""
    from haversack.search.sums.engine import solve_sums

    bundled = Bundled(problem, best)
    if not bundled.offer_all("greedy"):
        solve_sums(bundled.weights, bundled.capacity, bundled)


def solve_knapsack(profits: Ints, weights: Ints, capacity: int, best: Standing) -> None:
    """`solve` for single items of positive weight, and a ``best`` that takes their positions."""
    solve(Problem(profits, weights, capacity), InCopies(best))


def opened_core(problem: Problem, best: Standing) -> Core:
    """The problem's core, once ``best`` has what its opening found."""
    core, effort = core_of(problem), core_effort(len(problem), best.run)
    try:
        value, bound, _, _, copies, work, seconds = core.open(effort)
    except MemoryError:
        core = core_of(problem)
        value, bound, _, _, copies, work, seconds = core.open(least_effort(best.run))
    best.offer(value, copies, "core")
    best.tighten(bound, "core")
    best.run.book("core", seconds, work)
    return core


def _reduced(problem: Problem, taken: Copies, free: Copies, best: Standing) -> Residual:
    """The residual. Settles ``best`` if there is nothing to choose in it."""
    with best.run.stage("reduce") as stage:
        size = int(np.count_nonzero(free))
        best.run.hold(
            8 * len(problem) + size * (150 + 6 * cell_bytes(problem.profits) + 6 * cell_bytes(problem.weights))
        )
        residual = Residual(problem, taken, free, best)
        stage.work = RESIDUAL_WORK + len(problem) + 4 * size
        stage.notes["items"] = len(residual)
    if residual.exhausted:
        best.tighten(best.value + best.slack, "reduce")
    elif residual.all_fit or not len(residual):
        everything = residual.problem.available
        if residual.problem.allows(everything):
            residual.offer(residual.problem.profit(everything), everything, "reduce")
        residual.tighten(residual.value, "reduce")
    return residual
