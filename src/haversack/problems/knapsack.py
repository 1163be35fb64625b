"""`knapsack`: the most profit within a capacity."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from haversack._kernels.knapsack import usual_core
from haversack.model.numbers import Number, Numbers, as_array, same_length, scale
from haversack.model.results import Selection
from haversack.model.run import Method, Progress, Run
from haversack.model.sequences import same_order
from haversack.reductions.copies import checked_counts
from haversack.reductions.posed import Posed
from haversack.reductions.quotas import PerGroup, checked_quotas
from haversack.reductions.usual import opened_answer
from haversack.search.knapsack.core import Core
from haversack.search.knapsack.opening import core_effort


def knapsack(
    profits: Numbers,
    weights: Numbers,
    capacity: Number,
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
        The limit on the total weight.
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

    Examples
    --------
    >>> best = knapsack([60, 100, 120], [10, 20, 30], 50)
    >>> best.value, best.items, best.optimal
    (220, array([1, 2]), True)
    >>> knapsack([9, 8, 3, 2], [5, 4, 3, 1], 9, groups=["a", "a", "b", "b"], per_group=1).items
    array([0, 2])
    """
    run = Run(eps, method, time_limit, memory_limit, seed, threads, progress)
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
    return _posed(run, profits, weights, capacity, counts, groups, per_group, min_items, max_items, core).answer()


def _lists_as_arrays(profits: Any, weights: Any, counts: Any) -> tuple[Any, ...]:
    columns = {"profits": profits, "weights": weights, "counts": counts}
    return tuple([as_array(each, name) if type(each) is list else each for name, each in columns.items()])


def _posed(
    run: Run,
    profits: Numbers,
    weights: Numbers,
    capacity: Number,
    counts: Numbers | Number | None,
    groups: Iterable[Hashable] | None,
    per_group: PerGroup | None,
    min_items: int | None,
    max_items: int | None,
    core: Core | None,
) -> Posed:
    """Check the arguments of `knapsack`."""
    any_range = run.may_round
    gains, sizes = scale(profits, "profits", any_range), scale(weights, "weights", any_range)
    size = len(gains.integers)
    same_length(profits=gains.integers, weights=sizes.integers)
    same_order(profits=profits, weights=weights, counts=counts, groups=groups)
    limit = sizes.unit.floor(capacity, "capacity")
    copies = None
    if counts is not None:
        copies = checked_counts(counts, size)
        same_length(profits=gains.integers, counts=copies)
    quotas = checked_quotas(run, size, groups, per_group, min_items, max_items)
    return Posed("knapsack", run, gains, sizes, limit, copies, quotas, core)
