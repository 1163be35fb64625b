"""The first answer and its bound, in linear time. Nothing here looks at the clock."""

from itertools import product
from time import perf_counter
from typing import TypeAlias

import numpy as np

from haversack.model.incumbent import Standing
from haversack.model.run import EXACT, Run
from haversack.search.knapsack.bounds import PricedBound
from haversack.search.knapsack.flips import search_near
from haversack.search.knapsack.lp import BYTES_PER_ITEM, LinearProgram, Vertex
from haversack.search.knapsack.problem import Copies, Problem

# The core's opening gets as much work as preparing the other tools would cost. It settles most easy instances.
WORK, WORK_PER_ITEM = 100_000, 10
STATES, ITEMS_PER_STATE = 4_000, 8
PARTNERS = 512
FIRST_STATES, ITEMS_PER_FIRST_STATE = 100, 16
# A problem is *lumpy* if an item that may be taken fills this share of the capacity. That is work for the squeeze.
LUMPY = 0.25
# If the lightest item near the break has this share of the heaviest's weight, the count of items may be what keeps
# the bound loose.
LIKE_WEIGHTS = 0.4
COUNT_WORK = 300_000
# With an eps to stop at, or with many items, the opening is only a first look.
FIRST_LOOK_WORK = 3_000
MANY_ITEMS = 20_000

FIRST_WIDTH = 256  # with quotas
MOST_FRACTIONS = 4  # quotas are nested, so an LP optimum splits one exchange: two items, and their groups' blanks

# The fields of `Effort` in cpp/knapsack/opening.hpp.
Effort: TypeAlias = tuple[int, int, int, int, float, float, int, int]


def is_first_look(size: int, run: Run) -> bool:
    return run.eps is not EXACT or size > MANY_ITEMS


def core_effort(size: int, run: Run) -> Effort:
    """What the core's ``open`` may spend."""
    if is_first_look(size, run):
        return FIRST_LOOK_WORK, STATES, STATES, PARTNERS, LUMPY, LIKE_WEIGHTS, 0, run.free_memory
    work, states = WORK + WORK_PER_ITEM * size, STATES + size // ITEMS_PER_STATE
    first_states = FIRST_STATES + size // ITEMS_PER_FIRST_STATE
    return work, first_states, states, PARTNERS, LUMPY, LIKE_WEIGHTS, COUNT_WORK, run.free_memory


def least_effort(run: Run) -> Effort:
    """Enough for the greedy answer and the LP bound."""
    return 0, 0, 0, PARTNERS, LUMPY, LIKE_WEIGHTS, 0, run.free_memory


def open_with_quotas(problem: Problem, best: Standing) -> PricedBound:
    """Round the LP optimum, and search a little around it. Returns the LP's bound."""
    run, started = best.run, perf_counter()
    run.require(BYTES_PER_ITEM * len(problem))
    lp = LinearProgram(problem, run)
    vertex = lp.solve(problem.limits, interruptible=False)
    priced = PricedBound(lp, problem.limits, vertex.prices)
    best.tighten(priced.bound, "relaxation")
    for copies in _roundings(lp, vertex):
        if problem.allows(copies):
            best.offer(problem.profit(copies), copies, "greedy")
            break
    best.tighten(search_near(lp, vertex, priced, best, FIRST_WIDTH, [], is_opening=True), "flips")
    run.record("relaxation", started, lp.work)
    return priced


def _roundings(lp: LinearProgram, vertex: Vertex) -> list[Copies]:
    """The selections around the vertex that do not weigh more than it. Some one of them keeps the quotas."""
    base, fractional = lp.rounded(vertex), lp.fractional(vertex)[:MOST_FRACTIONS]
    shares, loads = vertex.shares[fractional], lp.loads[fractional]
    roundings = []
    for ups in product((0, 1), repeat=len(fractional)):
        own = np.floor(shares) + ups
        if ((own - shares) * loads).sum() <= 0:
            copies = base.copy()
            copies[fractional] = own
            roundings.append((-float((own * lp.values[fractional]).sum()), ups, copies))
    return [copies for *_, copies in sorted(roundings)]
