"""`knapsack`: the most profit within a capacity."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from haversack._kernels.knapsack import usual_core
from haversack.model.errors import InputError
from haversack.model.integers import Ints
from haversack.model.numbers import Column, Number, Numbers, as_array, same_length, scale
from haversack.model.results import Selection
from haversack.model.run import Method, Progress, Run
from haversack.model.sequences import is_sequence, named_rows, require_one_row, same_index, same_order
from haversack.reductions.copies import checked_counts
from haversack.reductions.posed import Posed
from haversack.reductions.quotas import PerGroup, Quotas, checked_quotas
from haversack.reductions.usual import opened_answer
from haversack.search.knapsack.opening import core_effort


def knapsack(
    profits: Numbers,
    weights: Numbers | Iterable[Numbers],
    capacity: Number | Numbers,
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
    """Choose the items with the most profit whose weights fit the capacity.

    Parameters
    ----------
    profits, weights
        One number for each item: ``int``, ``float``, ``Decimal`` or ``Fraction``, of any sign. A float
        means its shortest decimal form, and feasibility is exact. A mapping stands for its values in order.
    capacity
        The limit on the total weight. For several constraints, a sequence of limits; ``weights`` then has a row for
        each, or is a data frame with a column for each. There is no approximation scheme for that, so after a few
        seconds of work the search may end as ``"best_effort"``. ``eps=0``, or a ``time_limit``, makes it go on.
    counts
        How many copies of each item there are, or one number for all; ``math.inf`` for no limit. One each by
        default.
    groups
        A label for each item. An item whose label is ``None``, NaN or "" is in no group.
    per_group
        How many copies each group gives: a number for exactly that many, a pair ``(least, most)`` whose ``most``
        may be ``None``, or a mapping from every label to either. ``(0, 1)`` by default.
    min_items, max_items
        The fewest and the most items, counting copies, that may be taken.
    eps
        ``None``: optimal where a short, fixed amount of work proves it, otherwise within 1e-6. ``0``: prove
        optimality. Between 0 and 1: stop once the answer is proven to be within this share of the optimum.
    method
        ``"auto"`` for the fastest way to the guarantee, or ``"fptas"`` for the scheme of Deng, Jin and Mao
        and nothing else. The scheme needs ``eps > 0``, and takes ``None`` as 1e-2.
    time_limit, memory_limit
        Seconds, and bytes of working memory. Reaching one returns the best answer so far with a true bound.
    seed, threads
        The same input and seed give the same answer on any number of threads.
    progress
        Called now and then as ``progress(value, bound, seconds)``.

    Raises
    ------
    InputError
        For a bad argument, which the message names.
    InfeasibleError
        If the quotas cannot be met, or even the lightest selection exceeds the capacity.
    UndecidedError
        With several constraints, if a limit ends the search before any selection is known to keep them all.

    Examples
    --------
    >>> best = knapsack([60, 100, 120], [10, 20, 30], 50)
    >>> best.value, best.items, best.optimal
    (220, array([1, 2]), True)
    >>> knapsack([9, 8, 3, 2], [5, 4, 3, 1], 9, groups=["a", "a", "b", "b"], per_group=1).items
    array([0, 2])
    >>> knapsack([60, 100, 120], [[10, 20, 30], [1, 5, 4]], [50, 6]).weight
    (40, 5)
    """
    run = Run(eps, method, time_limit, memory_limit, seed, threads, progress)
    if type(capacity) is not int and is_sequence(capacity):
        return _with_rows(run, profits, weights, capacity, counts, groups, per_group, min_items, max_items)
    core = None
    if groups is per_group is min_items is max_items is None and method == "auto":
        if type(profits) is list or type(weights) is list:
            profits, weights, counts = _lists_as_arrays(profits, weights, counts)
        usual = usual_core(profits, weights, capacity, counts, np.ndarray)
        if usual is not None:
            try:
                result = opened_answer(usual, core_effort(usual[0].size, run), run)
            except MemoryError:
                pass
            else:
                if result is not None:
                    return result
                core = usual[0] if usual[1] is None else None  # floats are scaled again, to the last digit
    require_one_row(weights, "weights", "capacity")
    gains, (sizes,), copies, quotas = _checked(
        run, profits, {"weights": weights}, counts, groups, per_group, min_items, max_items
    )
    return Posed(
        "knapsack", run, gains, sizes, sizes.unit.floor(capacity, "capacity"), copies, quotas, core
    ).answer()


def _lists_as_arrays(profits: Any, weights: Any, counts: Any) -> tuple[Any, ...]:
    columns = {"profits": profits, "weights": weights, "counts": counts}
    return tuple([as_array(each, name) if type(each) is list else each for name, each in columns.items()])


def _with_rows(run: Run, profits: Numbers, weights: Any, capacity: Any, *counts_and_quotas: Any) -> Selection:
    """`knapsack` for a sequence of capacities."""
    from haversack.reductions.constraints import constrained_answer

    rows, limits = named_rows(weights, "weights", capacity, "capacity")
    same_index(profits=profits, **rows)
    if run.method == "fptas" and len(rows) > 1:
        raise InputError("method='fptas' does not support several constraints; method='auto' does")
    gains, columns, copies, quotas = _checked(run, profits, rows, *counts_and_quotas)
    capacities = [column.unit.floor(limits[name], name) for column, name in zip(columns, limits, strict=True)]
    return constrained_answer(run, gains, columns, capacities, copies, quotas)


def _checked(
    run: Run,
    profits: Numbers,
    rows: dict[str, Any],
    counts: Numbers | Number | None,
    groups: Iterable[Hashable] | None,
    per_group: PerGroup | None,
    min_items: int | None,
    max_items: int | None,
) -> tuple[Column, list[Column], Ints | None, Quotas | None]:
    """The profits, each row of weights, the counts and the quotas. The rows are by the names that errors give them."""
    any_range = run.may_round
    gains = scale(profits, "profits", any_range)
    columns = {name: scale(row, name, any_range) for name, row in rows.items()}
    size = len(gains.integers)
    same_length(profits=gains.integers, **{name: column.integers for name, column in columns.items()})
    same_order(profits=profits, **rows, counts=counts, groups=groups)
    copies = None
    if counts is not None:
        copies = checked_counts(counts, size)
        same_length(profits=gains.integers, counts=copies)
    return gains, list(columns.values()), copies, checked_quotas(run, size, groups, per_group, min_items, max_items)
