"""Plans that are built bin by bin."""

from collections.abc import Callable

from haversack._kernels.bins import fill
from haversack.search.bins.order import Order, Plan


def filled(order: Order, tries: int, check: Callable[[], None], spare: int = 0) -> tuple[Plan, int]:
    """A plan whose bins each got a search of so many tries for a room of at most ``spare``, and the work done."""
    arrays, work = fill(*order, tries, spare, _share(order), check)
    return Plan(*arrays), work


def _share(order: Order) -> int:
    """How many items each bin should get. None in particular, unless the bins could run out of slots."""
    copies = order.copies
    if order.slots >= copies:
        return 0
    average = copies * order.capacity // max(order.total, 1)
    return min(average, order.slots) if 2 * average >= order.slots else 0
