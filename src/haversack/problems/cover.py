"""`cover`: the least cost that meets a demand."""

import numpy as np

from haversack.model.errors import InfeasibleError, InputError
from haversack.model.incumbent import OffsetIncumbent
from haversack.model.integers import Ints, sized_for, wide_enough
from haversack.model.numbers import Number, Numbers, same_length, scale
from haversack.model.results import Selection
from haversack.model.run import Method, Progress, Run
from haversack.problems.reduction import UNLIMITED, Reduction, checked_counts, total
from haversack.problems.selection import search, selection
from haversack.search.knapsack.engine import solve_knapsack


def cover(
    costs: Numbers,
    amounts: Numbers,
    demand: Number,
    *,
    counts: Numbers | None = None,
    eps: Number | None = None,
    method: Method = "auto",
    time_limit: float | None = None,
    memory_limit: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Selection:
    """Choose the items with the least cost whose amounts reach the demand.

    The result's ``value`` is the cost, ``bound`` a lower bound on it and ``weight`` the total amount. ``eps``
    is relative to the cost. The other keywords are those of `knapsack`, but for ``method="fptas"``.

    Raises
    ------
    InfeasibleError
        If all the items together fall short of the demand.

    Examples
    --------
    >>> cover([4, 5, 7], [3, 4, 6], 9).items
    array([0, 2])
    """
    run = Run(eps, method, time_limit, memory_limit, seed, threads, progress)
    if method == "fptas":
        raise InputError(
            "method='fptas' does not support cover, whose eps is relative to the cost; use method='auto'"
        )
    prices, sizes = scale(costs, "costs"), scale(amounts, "amounts")
    same_length(costs=prices.integers, amounts=sizes.integers)
    needed = sizes.unit.ceil(demand, "demand")
    copies = np.ones(len(sizes.integers), np.int64) if counts is None else checked_counts(counts)
    same_length(costs=prices.integers, counts=copies)

    # No item needs to supply more than the demand plus what items of negative cost take away.
    paying = prices.integers < 0
    if (endless := paying & (copies == UNLIMITED)).any():
        position = int(endless.argmax())
        raise InputError(f"counts[{position}] is infinite and its cost negative; give it a finite count")
    most = max(needed - total(np.minimum(sizes.integers, 0), np.where(paying, copies, 0)), 0)
    copies = _useful_copies(copies, sizes.integers, paying, most)
    available = total(np.maximum(sizes.integers, 0), copies)
    if available < needed:
        raise InfeasibleError(
            f"the demand is {demand}, but all the items together give {sizes.unit.number(available)}"
        )
    # Capping the amounts there keeps the LP bound within a factor of two of the cost.
    capped = np.minimum(sizes.integers, min(most, sizes.magnitude))

    # With both signs reversed this is a knapsack: start with everything, and give back the most cost.
    reduced = Reduction(-prices.integers, -capped, -needed, copies)
    cheapest = total(np.minimum(prices.integers, 0), copies)

    def cost(gain: int) -> int:
        return -reduced.base_profit - gain

    best = OffsetIncumbent(run, reduced.total_profit, lambda each: cost(each.bound) - cheapest)
    status = search(solve_knapsack, reduced, best, prices, cost)
    taken = reduced.counts(best.items)
    return selection(run, prices, sizes, taken, cost(best.bound), status, best.engine)


def _useful_copies(copies: Ints, amounts: Ints, paying: Ints, most: int) -> Ints:
    """The counts, but no more of an item that costs something than can help to supply ``most``."""
    enough = np.where(amounts > 0, -(-most // np.maximum(wide_enough(amounts, most), 1)), 0)
    useful = np.where(paying, copies, np.where(copies == UNLIMITED, enough, np.minimum(copies, enough)))
    return sized_for(useful, sum(useful.tolist()))
