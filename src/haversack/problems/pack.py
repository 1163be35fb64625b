"""`pack`: everything in the fewest bins."""

import numpy as np

from haversack.model.errors import InfeasibleError, InputError
from haversack.model.integers import NARROW_LIMIT
from haversack.model.numbers import Number, Numbers, exact, own_number, same_length, scale
from haversack.model.packing import Packing
from haversack.model.run import Progress, Run, whole_number
from haversack.model.sequences import same_order
from haversack.reductions.bins import Items, packed
from haversack.reductions.copies import UNLIMITED, checked_counts, narrowed
from haversack.search.bins.order import Counts


def pack(
    sizes: Numbers,
    capacity: Number,
    *,
    counts: Numbers | Number | None = None,
    max_items: int | None = None,
    spacing: Number = 0,
    eps: Number | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Packing:
    """Fit all the items into the fewest bins: bin packing, and with ``counts`` cutting stock.

    There is no approximation scheme, so after a few seconds of work the search may end as ``"best_effort"``, with
    its true gap. ``eps=0``, or an ``eps`` with a ``time_limit``, makes it go on.

    The other keywords are those of `knapsack`.

    Parameters
    ----------
    sizes
        One number for each item, from 0 up. A float means its shortest decimal form, and every fit is exact.
    capacity
        What one bin holds.
    counts
        How many copies of each item there are, or one number for all. One each by default.
    max_items
        The most items, counting copies, in one bin.
    spacing
        The room lost between neighbours in a bin, such as a saw's width. None is lost at the ends.

    Raises
    ------
    InputError
        For a bad argument, which the message names.
    InfeasibleError
        If an item is larger than a bin.

    Examples
    --------
    >>> pack([5, 4, 3, 3, 3, 2], 10).bins
    [array([0, 2, 5]), array([1, 3, 4])]
    >>> pack([1.2, 0.9], 3, counts=[10**9, 2 * 10**9]).patterns
    [Pattern(items=array([0, 1, 1]), times=1000000000)]
    """
    run = Run(eps, "auto", time_limit, memory_limit, seed, threads, progress)
    column = scale(sizes, "sizes", run.may_round)
    same_order(sizes=sizes, counts=counts)
    integers, unit = column.integers, column.unit
    if column.least < 0:
        position = int(np.argmax(integers < 0))
        raise InputError(f"sizes[{position}] is {unit.number(int(integers[position]))}; it must not be negative")
    for name, number in ("capacity", capacity), ("spacing", spacing):
        if exact(number, name) < 0:
            raise InputError(f"{name} must not be negative, but is {number}")
    slots = None if max_items is None else whole_number(max_items, "max_items", 1)
    copies = None
    if counts is not None:
        copies = _finite_counts(counts, len(integers))
        same_length(sizes=integers, counts=copies)

    too_large = integers > min(unit.floor(capacity, "capacity"), column.magnitude)
    if copies is not None:
        too_large &= copies > 0
    if too_large.any():
        position = int(too_large.argmax())
        size = unit.number(int(integers[position]))
        raise InfeasibleError(f"sizes[{position}] is {size}, which is more than the capacity of {capacity}")
    return packed(Items(column, copies), own_number(capacity), own_number(spacing), slots, run)


def _finite_counts(counts: Numbers | Number, size: int) -> Counts:
    copies = checked_counts(counts, size)
    if (copies == UNLIMITED).any():
        raise InputError(f"counts[{int(np.argmax(copies == UNLIMITED))}] is infinite, but every copy is packed")
    copies = narrowed(copies)
    if copies.dtype.hasobject:
        raise InputError(f"counts must total less than {NARROW_LIMIT:,}")
    return copies
