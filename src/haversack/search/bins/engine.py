"""The schedule."""

from haversack.model.run import LimitReached, Run
from haversack.search.bins.greedy import filled
from haversack.search.bins.order import Order
from haversack.search.bins.standing import Best


def opening(order: Order, run: Run, enough: int | None = None) -> Best:
    """First fit decreasing and the plainest bound, whatever the limits."""
    plan, _ = filled(order, 0, lambda: None)
    return Best(plan, max(-(-order.total // order.capacity), -(-order.copies // order.slots)), run, enough)


def solve_bins(order: Order, best: Best) -> None:
    best.offer(filled(order, 100, best.run.check)[0], "fill")
    if not best.settled:
        raise LimitReached("best_effort")
