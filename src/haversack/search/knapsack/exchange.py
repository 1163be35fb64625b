"""A quick answer where a limit is tight and one item has copies to spare.

Let every change to another item be made up for, in that limit, by copies of the plentiful one. What is left is a plain
knapsack on the differences between the items, which suits the core. It only proposes answers, and proves nothing.
"""

import numpy as np

from haversack.model.incumbent import Standing, usable_slack
from haversack.model.integers import NARROW_LIMIT
from haversack.search.knapsack.core import MOST_STATES, core_of
from haversack.search.knapsack.lp import LinearProgram, Vertex
from haversack.search.knapsack.problem import Problem

PLENTY = 32  # copies
WORK, PARTNERS = 200_000, 4096


def offer_by_exchange(lp: LinearProgram, vertex: Vertex, bound: int, standing: Standing) -> None:
    """Does nothing unless the vertex has one limit, with a price, and such an item. ``bound`` is the vertex's."""
    problem, run = lp.problem, standing.run
    if problem.counts is None or problem.groups is not None or len(vertex.limits) != 1 or not vertex.prices[1]:
        return
    (limit,) = vertex.limits
    tight = limit.high if vertex.prices[1] > 0 else limit.low
    candidates = ((limit.tallies == 1) & (problem.counts >= max(tight // 2, PLENTY))).nonzero()[0]
    if not len(candidates):
        return
    # Under a most, the lightest leaves room for the others. Under a least, the heaviest is cut down to fit.
    plentiful = int(candidates[np.argmin(lp.loads[candidates] * np.sign(vertex.prices[1]))])
    profit, weight = int(problem.profits[plentiful]), int(problem.weights[plentiful])
    if 2 * (lp.value_size + lp.load_size + (abs(profit) + abs(weight)) * lp.size_of(limit)) >= NARROW_LIMIT:
        return
    tallies = limit.tallies.astype(np.int64)
    profits = problem.profits.astype(np.int64) - profit * tallies
    weights = problem.weights.astype(np.int64) - weight * tallies

    # The core takes positive weights, so lighter items start out taken, and may be given back.
    start = np.where(weights < 0, problem.counts, 0)
    base, room = profit * tight + int(profits @ start), problem.capacity - weight * tight - int(weights @ start)
    if room < 0:
        return
    core = core_of(Problem(profits * np.sign(weights), np.maximum(abs(weights), 1), room, problem.counts))
    known = max(standing.value - base, 0)
    value, _, work = core.advance(
        known,
        usable_slack(standing),
        max(bound - base, known),
        WORK,
        MOST_STATES,
        PARTNERS,
        run.free_memory,
        run.check,
    )
    lp.work += work + 20 * len(problem)
    if base + value > standing.value:
        copies = abs(start - core.copies())
        copies[plentiful] = tight - limit.total(copies)
        if 0 <= copies[plentiful] <= problem.counts[plentiful] and problem.allows(copies):
            standing.offer(problem.profit(copies), copies, "exchange")
