"""Lower bounds on the number of bins that need no search.

Each gives every kind a *price*, such that no bin holds more than a known worth. The order's total price over that
worth is then a bound. A rule that makes such prices from sizes is a *dual feasible function*.
"""

import numpy as np

from haversack.model.integers import Ints, cell_bytes, prefix_sums, sized_for, wide_enough
from haversack.search.bins.order import Order, order_of

MOST_STEPS = 20  # Fekete and Schepers' functions are tried for bins of up to this many items
MOST_CELLS = 1 << 20  # of kinds times steps
MOST_WIDE_KINDS = 300
MOST_UNITS = 48  # how many sizes Carlier, Clautiaux and Moukrim's function is tried with


def plain_bound(order: Order) -> int:
    """By the total size, and by the number of items."""
    return max(-(-order.total // order.capacity), -(-order.copies // order.slots))


def function_bound(order: Order) -> int:
    """The best bound from three families of functions, each after Martello and Toth's threshold, or from crowding."""
    if len(order.sizes) > MOST_WIDE_KINDS:
        order = _narrowed(order)
    sizes, capacity = order.sizes, order.capacity
    rows = max(MOST_CELLS // max(len(sizes), 1), 1)
    sizes = wide_enough(sizes, (order.total + 2 * capacity) * (MOST_STEPS + 1) ** 2)
    bound = _best_threshold(order, sizes[None, :], np.array([capacity], sizes.dtype))

    # A size counts for the whole (k + 1)-ths of a bin that it exceeds, and a bin holds k of those.
    steps = np.arange(1, min(MOST_STEPS, rows) + 1).astype(sizes.dtype)[:, None]
    stretched = sizes * (steps + 1)
    whole = stretched // capacity
    prices = np.where(whole * capacity == stretched, whole * steps, whole * (steps + 1))
    bound = max(bound, _best_threshold(order, prices, (steps * (steps + 1))[:, 0]))

    # A small item counts for the whole units in it, and a large one for those that it leaves no room for.
    small = sizes[(sizes > 0) & (sizes <= capacity // 2)]
    units = small[:: -(len(small) // -min(MOST_UNITS, rows)) or 1][:, None]
    held = capacity // units
    large = 2 * (held - (capacity - sizes) // units)
    prices = np.where(2 * sizes > capacity, large, np.where(2 * sizes == capacity, held, 2 * (sizes // units)))
    return _crowding_bound(order, max(bound, _best_threshold(order, prices, 2 * held[:, 0]), plain_bound(order)))


def function_work(order: Order) -> int:
    """What `function_bound` costs: its calls, its rows of prices, and its passes over the sizes."""
    kinds = len(order.sizes)
    return 50_000 + min(500 * kinds, 10**7) + 2 * cell_bytes(order.sizes) * kinds


def _narrowed(order: Order) -> Order:
    """Sizes cut to as many leading bits as keep the functions within 64. What fitted a bin still does."""
    shift = max(((order.total + 2 * order.capacity) * (MOST_STEPS + 1) ** 2).bit_length() - 61, 0)
    return order_of(order.sizes >> shift, order.counts, order.capacity >> shift, order.slots) if shift else order


def _best_threshold(order: Order, prices: Ints, worths: Ints) -> int:
    """The best bound from any row of prices under which a bin holds at most that row's worth.

    For a threshold t of up to half a bin, items below t may count for nothing, and those that leave less than t
    of room for a whole bin: such an item shares its bin only with those that count for nothing.
    """
    sizes, counts, capacity = order[:3]
    if not len(worths):
        return 0
    prices = sized_for(prices, int(worths.max()) * (order.copies + 1))
    totals = np.zeros((len(prices), len(sizes) + 1), prices.dtype)
    np.cumsum(prices * counts, axis=1, out=totals[:, 1:])
    # Only sizes are worth trying as thresholds.
    small = np.flatnonzero(sizes <= capacity // 2)
    alone = np.searchsorted(-sizes, sizes[small] - capacity)
    between = -((totals[:, alone] - totals[:, small + 1]) // worths[:, None])
    return int((between + prefix_sums(counts)[alone]).max(initial=counts[sizes > capacity // 2].sum()))


def _crowding_bound(order: Order, bins: int) -> int:
    """At least ``bins``, and more as long as so many would be too crowded."""
    step, enough = 1, order.copies
    while bins < enough:
        tried = min(bins + step, (bins + enough + 1) // 2) - 1
        if _too_crowded(order, tried):
            bins, step = tried + 1, 4 * step
        else:
            enough = tried
    return bins


def _too_crowded(order: Order, bins: int) -> bool:
    """Take the q * bins + r largest items, for r from 1 to ``bins``. Some r bins hold r * (q + 1) of them or more.

    Those weigh at least as much as the smallest that many.
    """
    copies, totals = prefix_sums(order.counts), prefix_sums(order.sizes * order.counts)
    crowded = (copies[1:] - 1) % bins + 1
    others = np.maximum(copies[1:] - crowded * ((copies[1:] - 1) // bins + 1), 0)
    kinds = np.searchsorted(copies[:-1], others, "right") - 1
    held = totals[1:] - totals[kinds] - (others - copies[kinds]) * order.sizes[kinds]
    return bool((-(-held // crowded) > order.capacity).any())
