"""Plans that are built bin by bin."""

from haversack._kernels.bins import fill
from haversack.model.run import Run
from haversack.search.bins.order import Order, Plan

CALL_WORK = 3000


def first_fit(order: Order) -> Plan:
    """First fit decreasing, whatever the limits."""
    return Plan(*fill(*order, 0, 0, _share(order), lambda: None)[0])


def filled(order: Order, tries: int, run: Run, spare: int = 0) -> Plan:
    """Each bin gets a search of so many tries for a room of at most ``spare``."""
    with run.stage("fill") as stage:
        arrays, work = fill(*order, tries, spare, _share(order), run.check)
        stage.work = CALL_WORK + work
    return Plan(*arrays)


def _share(order: Order) -> int:
    """How many items each bin should get. None in particular, unless the bins could run out of slots."""
    if not order.slots_are_scarce:
        return 0
    average = order.copies * order.capacity // max(order.total, 1)
    return min(average, order.slots) if 2 * average >= order.slots else 0
