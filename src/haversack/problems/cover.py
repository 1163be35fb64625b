"""`cover`: the least cost that meets a demand."""

import numpy as np

from haversack.model.errors import InputError
from haversack.model.numbers import Number, Numbers, same_length, scale
from haversack.model.results import Selection
from haversack.model.run import Method, Progress, Run
from haversack.model.sequences import same_order
from haversack.reductions.copies import checked_counts
from haversack.reductions.covering import cheapest_cover


def cover(
    costs: Numbers,
    amounts: Numbers,
    demand: Number,
    *,
    counts: Numbers | Number | None = None,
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
    same_order(costs=costs, amounts=amounts, counts=counts)
    copies = (
        np.ones(len(sizes.integers), np.int64) if counts is None else checked_counts(counts, len(sizes.integers))
    )
    same_length(costs=prices.integers, counts=copies)
    return cheapest_cover(prices, sizes, demand, copies, run)
