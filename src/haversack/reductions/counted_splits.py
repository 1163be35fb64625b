"""Splits of items that come in copies: split the copies, or bundles of them, and name each by its item."""

from collections.abc import Callable

import numpy as np

from haversack.common.bundles import bundle
from haversack.model.errors import InputError, Interrupted
from haversack.model.integers import Ints, Positions, sized_for
from haversack.model.numbers import Column, Number, Numbers, same_length
from haversack.model.results import Split
from haversack.reductions.copies import UNLIMITED, checked_counts, total

MOST_COPIES = 10**8  # the result lists every one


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


def counted_split(column: Column, counts: Positions, bundled: bool, solve: Callable[[Column], Split]) -> Split:
    """Let ``solve`` split the copies.

    ``bundled`` is for two parts of any sizes. Some of an item's bundles make up any number of its copies, so
    the bundles have the same splits as the copies.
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
        return by_item(solve(pieces))
    except Interrupted as interrupt:
        raise Interrupted(by_item(interrupt.result)) from None
