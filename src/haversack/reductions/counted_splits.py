"""Splits of items that come in copies: split the copies, or bundles of them, and name each by its item."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from haversack.common.bundles import bundle
from haversack.model.errors import InputError, Interrupted
from haversack.model.integers import WIDE_LIMIT, Ints, Positions, sized_for
from haversack.model.numbers import ROUNDABLE, Column, Number, Numbers, same_length, too_wide
from haversack.model.results import Split
from haversack.model.run import Run
from haversack.reductions.copies import UNLIMITED, checked_counts, total
from haversack.reductions.dealt_splits import dealt_split

MOST_COPIES = 10**8  # the result lists every one

Solver: TypeAlias = Callable[[Column, Run], Split]


def listable_counts(counts: Numbers | Number, column: Column) -> Positions:
    """A count for each value, all finite and together few enough to list."""
    copies = checked_counts(counts, len(column.integers))
    same_length(values=column.integers, counts=copies)
    if (unlimited := copies == UNLIMITED).any():
        name = "counts" if unlimited.all() else f"counts[{unlimited.argmax()}]"
        raise InputError(f"{name} is math.inf, which partition does not support: every copy must go into a part")
    if (size := sum(copies.tolist())) > MOST_COPIES:
        raise InputError(
            f"counts total {size:,}, but a split lists every copy and can hold at most {MOST_COPIES:,}. "
            "Let one copy stand for several"
        )
    return copies.astype(np.int64)


def counted_split(
    column: Column, counts: Positions, parts: int, equal_counts: bool, run: Run, solve: Solver
) -> Split:
    """Split the copies, in the cheapest form that has the answer. ``solve`` splits plain values."""
    magnitude = total(abs(column.integers), counts)
    if magnitude >= WIDE_LIMIT and not (run.may_round and column.unit.kind in ROUNDABLE):
        raise too_wide("values times counts")
    bundled = parts <= 2 and not equal_counts
    by_copy = partial(_split_copies, column, bundled, solve)
    dealt = None if bundled else dealt_split(column, counts, parts, run, by_copy)
    return dealt or by_copy(counts, run)


def _split_copies(column: Column, bundled: bool, solve: Solver, counts: Positions, run: Run) -> Split:
    """Give ``solve`` a value for each copy, or for each bundle.

    Some of an item's bundles make up any number of its copies, so in two parts of any sizes the bundles have the
    same splits as the copies.
    """
    magnitude = total(abs(column.integers), counts)
    integers: Ints = sized_for(column.integers * (counts > 0), magnitude)
    if bundled:
        items, sizes = bundle(counts)
        integers = integers[items] * sizes
    else:
        items, sizes = np.repeat(np.arange(len(counts)), counts), None
        integers = integers[items]
    known = int(integers.min()) if len(integers) else 0, magnitude
    pieces = Column(integers, column.unit, "values times counts", True, known)

    def by_item(found: Split) -> Split:
        parts = [items[part] if sizes is None else np.repeat(items[part], sizes[part]) for part in found.parts]
        return found._of_copies(parts, len(counts))

    try:
        return by_item(solve(pieces, run))
    except Interrupted as interrupt:
        raise Interrupted(by_item(interrupt.result)) from None
