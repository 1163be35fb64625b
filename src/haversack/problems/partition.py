"""`partition`: the most even split."""

from functools import partial

import numpy as np

from haversack.model.errors import InputError
from haversack.model.integers import Ints
from haversack.model.numbers import ROUNDABLE, Column, Number, Numbers, scale
from haversack.model.results import Split
from haversack.model.run import Method, Progress, Run, whole_number
from haversack.model.sequences import same_order
from haversack.reductions.counted_splits import counted_split, listable_counts
from haversack.reductions.rounded_splits import is_as_good_rounded, is_unwieldy, rounded_split
from haversack.reductions.splits import fits_the_engines, split

MOST_PARTS = 10**7  # the result lists every part, empty or not


def partition(
    values: Numbers,
    parts: int = 2,
    *,
    counts: Numbers | Number | None = None,
    equal_counts: bool = False,
    eps: Number | None = None,
    method: Method = "auto",
    time_limit: float | None = None,
    memory_limit: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Split:
    """Split the values into parts whose sums are as even as possible.

    For two parts the result's ``value`` is the smaller sum, which is maximised; otherwise it is the largest
    sum, which is minimised. More than two parts have no approximation scheme, so the search may end as
    ``"best_effort"``, with its true gap; ``eps=0``, or an ``eps`` with a ``time_limit``, makes it go on.

    The other keywords are those of `knapsack`. ``method="fptas"`` is for two parts of any sizes.

    Parameters
    ----------
    values
        The numbers. Negative ones are allowed for up to two parts. Floats and decimals may have any range
        unless ``eps=0``: past 128 bits the search is on rounded values, and the sums and the bound are still true.
    parts
        How many parts. More than there are values leaves some empty.
    counts
        The copies of each value, from 0 up, or one number for all. Copies may go to different parts, and a part
        repeats a position for each that it holds.
    equal_counts
        Keep the parts' sizes within one of each other. Every copy counts.

    Examples
    --------
    >>> partition([8, 7, 6, 5, 4]).sums
    (15, 15)
    >>> partition([5, 2], 3, counts=[2, 5]).sums
    (7, 7, 6)
    """
    run = Run(eps, method, time_limit, memory_limit, seed, threads, progress)
    column, parts = scale(values, "values", run.may_round), whole_number(parts, "parts", 1)
    if parts > MOST_PARTS:
        raise InputError(f"parts must be at most {MOST_PARTS:,}, not {parts:,}")
    if not isinstance(equal_counts, bool | np.bool_):
        raise InputError(f"equal_counts must be True or False, not {equal_counts!r}")
    if method == "fptas" and (parts != 2 or equal_counts):
        option = "equal_counts" if equal_counts else f"parts={parts}"
        raise InputError(f"method='fptas' does not support {option}; the scheme is for two parts of any sizes")
    copies = None
    if counts is not None:
        same_order(values=values, counts=counts)
        copies = listable_counts(counts, column)
    if parts > 2 and column.least < 0:
        _refuse_negatives(column.integers if copies is None else column.integers * (copies > 0), parts)
    solve = partial(_split_any_range, parts=parts, equal_counts=bool(equal_counts))
    if copies is None:
        return solve(column, run)
    return counted_split(column, copies, parts, bool(equal_counts), run, solve)


def _refuse_negatives(integers: Ints, parts: int) -> None:
    position = int(integers.argmin())
    if integers[position] < 0:
        raise InputError(f"values[{position}] is negative, which parts={parts} does not support; two parts do")


def _split_any_range(column: Column, run: Run, parts: int, equal_counts: bool) -> Split:
    roundable = run.may_round and column.unit.kind in ROUNDABLE
    if roundable and (is_unwieldy(column, parts, run) or not fits_the_engines(column, parts, equal_counts)):
        return rounded_split(column, parts, equal_counts, run)
    if parts == 2 and not equal_counts and is_as_good_rounded(column, run):
        return rounded_split(column, parts, equal_counts, run)
    return split(column, parts, equal_counts, run)
