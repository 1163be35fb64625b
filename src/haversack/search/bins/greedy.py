"""Plans that are built bin by bin."""

from haversack._kernels.bins import fill
from haversack.model.run import Run
from haversack.search.bins.order import Order, Plan

CALL_WORK, MOST_WORK = 3000, 1 << 62


def first_fit(order: Order) -> Plan:
    """First fit decreasing, whatever the limits."""
    return Plan(*fill(*order, 0, 0, _share(order), False, 0, lambda: None)[0])


def filled(order: Order, tries: int, run: Run, spare: int = 0, evenly: bool = False) -> Plan:
    """Each bin gets a search of so many tries for a room of at most ``spare``.

    To fill ``evenly`` is to spare the small items or, where slots are scarce, to give each bin all that it can hold.
    """
    scarce = order.slots_are_scarce
    share = order.slots if evenly and scarce and order.slots < order.copies else _share(order)
    with run.stage("fill") as stage:
        arrays, _, work = fill(
            *order, tries, spare, share, evenly and not scarce, run.allowed(MOST_WORK), run.check
        )
        stage.work = CALL_WORK + work
    return Plan(*arrays)


def _share(order: Order) -> int:
    """How many items each bin should get. None in particular, unless the bins could run out of slots."""
    if order.slots >= order.copies or not order.slots_are_scarce:
        return 0
    average = order.copies * order.capacity // max(order.total, 1)
    return min(average, order.slots) if 2 * average >= order.slots else 0
