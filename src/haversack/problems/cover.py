"""`cover`: the least cost that meets a demand."""

from collections.abc import Hashable, Iterable

from haversack.model.errors import InputError
from haversack.model.numbers import Number, Numbers, same_length, scale
from haversack.model.results import Selection
from haversack.model.run import Method, Progress, Run
from haversack.model.sequences import same_order
from haversack.reductions.copies import checked_counts
from haversack.reductions.posed import Posed
from haversack.reductions.quotas import PerGroup, checked_quotas


def cover(
    costs: Numbers,
    amounts: Numbers,
    demand: Number,
    *,
    counts: Numbers | Number | None = None,
    groups: Iterable[Hashable] | None = None,
    per_group: PerGroup | None = None,
    min_items: int | None = None,
    max_items: int | None = None,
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
        If the quotas cannot be met, or no selection that keeps them reaches the demand.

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
    prices, sizes = scale(costs, "costs", run.may_round), scale(amounts, "amounts", run.may_round)
    same_length(costs=prices.integers, amounts=sizes.integers)
    same_order(costs=costs, amounts=amounts, counts=counts, groups=groups)
    copies = None
    if counts is not None:
        copies = checked_counts(counts, len(sizes.integers))
        same_length(costs=prices.integers, counts=copies)
    quotas = checked_quotas(run, len(sizes.integers), groups, per_group, min_items, max_items)
    return Posed("cover", run, prices, sizes, sizes.unit.ceil(demand, "demand"), copies, quotas).answer()
