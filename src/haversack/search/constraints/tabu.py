"""The tabu search of a core, which finds good selections where there are too many rows for a tree to."""

import numpy as np

from haversack._kernels.constraints import Tabu
from haversack.search.constraints.core import Core
from haversack.search.knapsack.problem import Copies, Floats

CALL_WORK = 2_000
EVEN_SHARE = 0.4  # of the mean row's price, that every row gets: the LP leaves some without any
LEAST_MOVE_WORK = 20


def search_by_tabu(core: Core, start: Copies, prices: list[float], severity: float, work: int, seed: int) -> None:
    """Offer what it finds. Excess in one of the program's rows counts as ``severity`` times its price in profit."""
    if core.is_trivial:
        return
    penalties = severity * _penalties(core, prices)
    # Only the ends that a selection can pass become rows.
    has_low, has_high = core.passes_low, core.passes_high
    tabu = Tabu(
        np.concatenate([-core.profits[None], core.matrix[has_high], -core.matrix[has_low]]),
        np.concatenate([[0], core.highs[has_high], -core.lows[has_low]]),
        np.concatenate([[1], penalties[has_high], penalties[has_low]]) / max(np.abs(core.profits).max(), 1),
        core.uppers,
        core.changes.values_in(start),
        work // LEAST_MOVE_WORK,
        seed,
    )
    stop = core.work + work
    while core.work < stop and not core.best.settled:
        found, spent = tabu.advance(-core.needed(0), stop - core.work, core.best.run.check)
        core.work += spent + CALL_WORK
        if found is None:
            break
        core.offer(found, "tabu")


def _penalties(core: Core, prices: list[float]) -> Floats:
    """For a unit of excess in each row."""
    sizes = np.abs(core.matrix).sum(axis=1) / np.count_nonzero(core.matrix, axis=1).clip(1)
    sizes[sizes == 0] = 1
    own = np.zeros(len(sizes))
    first, rows = len(core.changes.group_rows), len(core.program.matrix)
    own[first : first + rows] = np.abs(prices[:rows])
    usual = (own @ sizes or np.abs(core.profits).mean() or 1) / rows
    return own + EVEN_SHARE * usual / sizes
