"""The expanding core: dynamic programming outward from the break item, for problems without quotas."""

from time import perf_counter
from typing import TypeAlias

from haversack._kernels.knapsack import Core64, Core128
from haversack.model.incumbent import Standing, usable_slack
from haversack.search.knapsack.problem import Problem

Core: TypeAlias = Core64 | Core128

MOST_STATES = 1 << 31  # twice as many could not be traced back


def core_of(problem: Problem) -> Core:
    profits, weights = problem.profits, problem.weights
    if profits.dtype.hasobject or weights.dtype.hasobject:
        return Core128(profits, weights, problem.counts, problem.capacity)
    return Core64(profits, weights, problem.counts, problem.capacity)


def advance(core: Core, standing: Standing, work: int, partners: int) -> None:
    """Go on for about ``work``, and report the outcome."""
    run, known, started = standing.run, standing.value, perf_counter()
    slack = usable_slack(standing) if known else 0
    value, bound, done = core.advance(
        known, slack, standing.bound, work, MOST_STATES, partners, run.free_memory, run.check
    )
    if value > known:
        standing.offer(value, core.copies(), "core")
    standing.tighten(bound, "core")
    run.record("core", started, done)
