"""`knapsack`: the most profit within a capacity."""

from collections.abc import Hashable, Iterable

import numpy as np

from haversack._kernels.numbers import tally
from haversack.fptas.knapsack.scheme import approximate_knapsack
from haversack.model.incumbent import Incumbent, run_engine
from haversack.model.numbers import Number, Numbers, same_length, scale
from haversack.model.results import Selection, read_only
from haversack.model.run import Method, Progress, Run
from haversack.model.sequences import same_order
from haversack.reductions.constrained import constrained_knapsack
from haversack.reductions.copies import checked_counts
from haversack.reductions.selection import maximise
from haversack.reductions.signs import Reduction
from haversack.search.knapsack.engine import solve_knapsack


def knapsack(
    profits: Numbers,
    weights: Numbers,
    capacity: Number,
    *,
    counts: Numbers | Number | None = None,
    groups: Iterable[Hashable] | None = None,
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
        A label for each item. At most one item of a label is taken. ``None``, NaN or "" stands alone.
    max_items
        The most items, counting copies, that may be taken.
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
        If even the lightest selection exceeds the capacity.

    Examples
    --------
    >>> best = knapsack([60, 100, 120], [10, 20, 30], 50)
    >>> best.value, best.items, best.optimal
    (220, array([1, 2]), True)
    """
    run = Run(eps, method, time_limit, memory_limit, seed, threads, progress)
    gains, sizes = scale(profits, "profits"), scale(weights, "weights")
    if len(gains.integers) != len(sizes.integers):
        same_length(profits=gains.integers, weights=sizes.integers)
    if type(profits) is not np.ndarray or counts is not None or groups is not None:  # a small solve would feel it
        same_order(profits=profits, weights=weights, counts=counts, groups=groups)
    limit = sizes.unit.floor(capacity, "capacity")
    copies = None
    if counts is not None:
        copies = checked_counts(counts, len(gains.integers))
        same_length(profits=gains.integers, counts=copies)
    if groups is not None or max_items is not None:
        result = constrained_knapsack(gains, sizes, limit, copies, groups, max_items, run)
        if result is not None:
            return result
    engine = solve_knapsack if method == "auto" else approximate_knapsack
    if copies is not None or gains.least <= 0 or sizes.least <= 0 or not 0 <= limit < sizes.magnitude:
        return maximise(engine, gains, sizes, Reduction(gains.integers, sizes.integers, limit, copies), run)

    # The usual case needs no reduction, and is kept short: a small solve takes only microseconds.
    best = Incumbent(run, gains.magnitude)
    if progress is not None:
        best.show_progress(gains.unit)
    status = run_engine(engine, gains.integers, sizes.integers, limit, best)
    items, taken, value, weight = tally(gains.integers, sizes.integers, best.items)
    return Selection.conclude(
        run,
        gains.unit,
        value,
        best.bound,
        status,
        best.engine,
        items=read_only(items),
        counts=read_only(taken),
        weight=sizes.unit.number(weight),
    )
