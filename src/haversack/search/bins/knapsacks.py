"""Pricing by the knapsack engine's core, for bins of many items.

The ceilings round each size to a cell, and over many items those errors add up to more than a pattern can gain. The
core needs no cells.
"""

import numpy as np

from haversack.model.integers import WIDE_LIMIT
from haversack.model.run import Run
from haversack.search.bins.market import Quote
from haversack.search.bins.order import Counts, Order, Plan
from haversack.search.knapsack.core import MOST_STATES, core_of
from haversack.search.knapsack.opening import LIKE_WEIGHTS, LUMPY, PARTNERS, STATES
from haversack.search.knapsack.problem import Problem

OPENING_WORK, CALL_WORK = 3000, 15_000
KINDS_A_PATTERN = 4
MANY_ITEMS = 4  # in an average bin


def suit(order: Order) -> bool:
    total = order.total
    return order.sizes[-1] > 0 and total < WIDE_LIMIT and order.copies * order.capacity >= MANY_ITEMS * total


def by_knapsacks(order: Order, quote: Quote, floor: int, work: int, run: Run) -> tuple[int, Plan]:
    """A worth that no pattern exceeds, and some patterns that are worth more than ``floor``. The order must `suit`.

    Each pattern's most valuable piece is kept out of the later ones. Only the first gets ``work`` to be proven best.
    """
    fitting = np.minimum(np.minimum(order.capacity // order.sizes, order.counts), order.slots).astype(np.int64)
    fitting[quote.prices == 0] = 0
    worths: list[int] = []
    patterns: list[tuple[dict[int, int], int]] = []
    while fitting.any() and len(patterns) <= len(fitting) // KINDS_A_PATTERN:
        bound, copies = _best_bin(order, quote.prices, fitting, floor, 0 if worths else work, run)
        worths.append(bound)
        worth = int(quote.prices @ copies)
        if worth <= floor or copies.sum() > order.slots:
            break
        kinds = np.flatnonzero(copies)
        patterns.append((dict(zip(kinds.tolist(), copies[kinds].tolist(), strict=True)), worth))
        fitting[np.argmax(quote.prices * copies)] = 0
    return max(worths[:1], default=0), Plan.of_patterns(patterns)


def _best_bin(order: Order, prices: Counts, fitting: Counts, floor: int, work: int, run: Run) -> tuple[int, Counts]:
    """A bound on the worth of a bin, whatever its slots, and the copies in a good one."""
    with run.stage("knapsacks") as stage:
        kinds, taken = np.flatnonzero(fitting), np.zeros_like(fitting)
        core = core_of(Problem(prices[kinds], order.sizes[kinds], order.capacity, fitting[kinds]))
        effort = OPENING_WORK, STATES, STATES, PARTNERS, LUMPY, LIKE_WEIGHTS, 0, run.free_memory
        value, bound, _, _, copies, spent, _ = core.open(effort)
        stage.work = CALL_WORK + 2 * spent + 20 * len(kinds)
        if work and value <= floor < bound:
            better, limit, spent = core.advance(
                floor, 0, bound, work, MOST_STATES, PARTNERS, run.free_memory, run.check
            )
            stage.work += 2 * spent
            copies, bound = core.copies() if better > value else copies, min(bound, max(limit, better, floor))
        taken[kinds] = copies
    return bound, taken
