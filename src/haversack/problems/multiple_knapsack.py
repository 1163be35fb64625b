"""`multiple_knapsack`: the most profit in several knapsacks."""

import numpy as np

from haversack.model.errors import InputError
from haversack.model.numbers import Number, Numbers, as_array, exact, own_number, same_length, scale
from haversack.model.packing import Packing
from haversack.model.run import Progress, Run
from haversack.model.sequences import same_index, same_order
from haversack.reductions.copies import checked_counts
from haversack.reductions.fleet import Cargo


def multiple_knapsack(
    profits: Numbers,
    weights: Numbers,
    capacities: Numbers,
    *,
    counts: Numbers | Number | None = None,
    eps: Number | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Packing:
    """Choose items, and a knapsack for each, with the most profit in all.

    There is no fully polynomial approximation scheme, so after a few seconds of work the search may end as
    ``"best_effort"``, with its true gap. ``eps=0``, or a ``time_limit``, makes it go on.

    The other keywords are those of `knapsack`.

    Parameters
    ----------
    profits
        One number for each item. An item whose profit is not positive is left out.
    weights
        One number for each item, from 0 up. A float means its shortest decimal form, and every fit is exact. An
        item that fits no knapsack is left out, and one of no weight goes into the first.
    capacities
        One number for each knapsack, from 0 up. The result's ``bins`` are in the same order.
    counts
        How many copies of each item there are, or one number for all; ``math.inf`` for no limit. One each by
        default.

    Raises
    ------
    InputError
        For a bad argument, which the message names.

    Examples
    --------
    >>> best = multiple_knapsack([60, 100, 120, 30], [10, 20, 30, 25], [35, 30])
    >>> best.value, best.profits, best.left_out
    (280, (160, 120), array([3]))
    >>> best.bins
    [array([0, 1]), array([2])]
    """
    run = Run(eps, "auto", time_limit, memory_limit, seed, threads, progress)
    gains, sizes = scale(profits, "profits", run.may_round), scale(weights, "weights", run.may_round)
    same_length(profits=gains.integers, weights=sizes.integers)
    same_order(profits=profits, weights=weights, counts=counts)
    same_index(profits=profits, weights=weights, counts=counts)
    if sizes.least < 0:
        position = int(np.argmax(sizes.integers < 0))
        weight = sizes.unit.number(int(sizes.integers[position]))
        raise InputError(f"weights[{position}] is {weight}; it must not be negative")
    copies = None
    if counts is not None:
        copies = checked_counts(counts, len(gains.integers))
        same_length(profits=gains.integers, counts=copies)
    return Cargo(gains, sizes, copies, _checked_capacities(capacities)).loaded(run)


def _checked_capacities(capacities: Numbers) -> tuple[Number, ...]:
    numbers = tuple(map(own_number, as_array(capacities, "capacities")))
    for position, number in enumerate(numbers):
        if exact(number, f"capacities[{position}]") < 0:
            raise InputError(f"capacities[{position}] is {number}; it must not be negative")
    return numbers
