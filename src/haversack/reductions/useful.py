"""Cutting counts, unlimited ones too, down to the copies that some best selection keeps within."""

import numpy as np

from haversack.model.errors import InputError
from haversack.model.integers import NARROW_LIMIT, Ints, Mask, wide_enough
from haversack.reductions.copies import UNLIMITED, narrowed, total
from haversack.reductions.quotas import NO_LIMIT, Quotas


def useful_counts(
    profits: Ints, weights: Ints, capacity: int, counts: Ints, quotas: Quotas | None, covering: bool
) -> Ints:
    """Finite counts that leave the optimum, and whether there is one, as they were.

    An item is taken because it has profit, because it makes room, or because a minimum asks for copies. Each of
    those reasons has an end. ``covering`` only words the error.
    """
    needed: Ints | int = 0
    if quotas is not None:
        most = np.minimum(quotas.most[quotas.groups], quotas.max_items)
        counts = at_most(counts, most, most < NO_LIMIT)
        needed = np.maximum(quotas.least[quotas.groups], quotas.min_items)
    gains, sheds = profits > 0, weights < 0
    counts = at_most(counts, needed, ~gains & ~sheds)

    # Unlimited copies may use room or make it, but not both in one problem. A cover makes it, a knapsack uses it.
    endless = (counts == UNLIMITED) & (gains if covering else weights <= 0)
    if endless.any():
        cause = (
            " and its cost negative"
            if covering
            else ", but more copies of that item never use up the limit, so there may be no best selection"
        )
        raise InputError(f"counts[{int(endless.argmax())}] is infinite{cause}; give it a finite count")

    if covering:
        excess = max(total(np.maximum(weights, 0), counts) - capacity, 0)
        enough = -(excess // np.minimum(wide_enough(weights, excess), -1))
        counts = at_most(counts, np.maximum(enough, needed), sheds & ~gains)
    else:
        # Copies that a minimum needs stay, so that a capacity that is too small is not taken for a lack of items.
        room = max(capacity - total(np.minimum(weights, 0), counts), 0)
        fitting = room // np.maximum(wide_enough(weights, room), 1)
        counts = at_most(counts, np.maximum(fitting, needed), weights > 0)
    return narrowed(counts)


def at_most(counts: Ints, limits: Ints | int, where: Mask) -> Ints:
    return np.where(where & ((counts == UNLIMITED) | (counts > limits)), limits, counts)


def binding_quotas(quotas: Quotas, weights: Ints, capacity: int, counts: Ints) -> Quotas | None:
    """The quotas without the limits that no selection reaches, or None if that is all of them."""
    if counts.dtype.hasobject or int(counts.sum()) >= NARROW_LIMIT // 4:
        if quotas.has_minimums or len(quotas.labels) > 1 or _can_exceed(quotas.max_items, weights, capacity):
            raise InputError("with quotas, the usable counts must total less than 2^60; use a smaller max_items")
        return None
    quotas.require_possible(counts)
    available = quotas.totals(counts)
    idle = (quotas.least == 0) & (available <= quotas.most)
    most = np.minimum(quotas.most, available)
    min_items = quotas.min_items if quotas.min_items > int(quotas.least.sum()) else 0
    binds = quotas.max_items < int(most.sum()) and _can_exceed(quotas.max_items, weights, capacity)
    if idle.all() and not min_items and not binds:
        return None
    most[0] = NO_LIMIT
    groups = np.where(idle[quotas.groups], 0, quotas.groups)
    return Quotas(groups, quotas.labels, quotas.least, most, min_items, quotas.max_items if binds else NO_LIMIT)


def _can_exceed(max_items: int, weights: Ints, capacity: int) -> bool:
    """False only if more than ``max_items`` copies never fit."""
    least = int(weights.min())
    return least <= 0 or (max_items + 1) * least <= capacity
