"""`subset_sum`: the largest sum that does not exceed a target."""

from haversack.model.numbers import Number, Numbers, same_length, scale
from haversack.model.results import Selection
from haversack.model.run import Method, Progress, Run
from haversack.model.sequences import same_order
from haversack.reductions.copies import checked_counts
from haversack.reductions.posed import Posed
from haversack.reductions.quotas import checked_quotas

# A near miss is of little use to someone who wants a match, so eps=None works this much longer for a proof.
MATCH_EFFORT = 16


def subset_sum(
    values: Numbers,
    target: Number,
    *,
    counts: Numbers | Number | None = None,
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
    """Choose values, of any sign, with the largest sum that does not exceed the target.

    ``value == target`` is an exact match, and ``bound < target`` proves that there is none. With ``eps=0``
    one of the two holds, unless a limit stops the search. The keywords are those of `knapsack`.

    Raises
    ------
    InfeasibleError
        If even the least sum exceeds the target, or there are fewer than ``min_items`` values.

    Examples
    --------
    >>> subset_sum([19.99, 5.01, -4.50, 12.00], 20.50).items
    array([0, 1, 2])
    """
    run = Run(eps, method, time_limit, memory_limit, seed, threads, progress)
    run.proof_work *= MATCH_EFFORT
    column = scale(values, "values", run.may_round)
    copies = None
    if counts is not None:
        same_order(values=values, counts=counts)
        copies = checked_counts(counts, len(column.integers))
        same_length(values=column.integers, counts=copies)
    quotas = checked_quotas(run, len(column.integers), None, None, min_items, max_items)
    return Posed("subset_sum", run, column, column, column.unit.floor(target, "target"), copies, quotas).answer()
