"""The schedule."""

from haversack.model.run import LimitReached, Run
from haversack.search.multiple.fleet import EMPTY, Best, Fleet
from haversack.search.multiple.split import Split
from haversack.search.multiple.surrogate import Surrogate, summed_capacity


class Search:
    """Starts with a greedy loading and the surrogate's bound, whatever the limits."""

    def __init__(self, fleet: Fleet, run: Run) -> None:
        self.fleet, self.run, self.best = fleet, run, Best(fleet, run)
        if not fleet.size:
            return
        self.surrogate = Surrogate(fleet, fleet.counts, summed_capacity(fleet), run)
        self.best.tighten(self.surrogate.bound, "surrogate")
        self.split = Split(fleet, self.surrogate.items, run, dealing=True)
        self.best.keep(self.split.loading, "greedy")
        if not self.best.settled:
            self.best.keep(fleet.topped_up(self.best.loading), "greedy")
            self.best.keep(fleet.topped_up(EMPTY), "greedy")

    def solve(self) -> None:
        """Settle ``best``, or raise `LimitReached`."""
        if not self.best.settled:
            self.split.fill()
            self.best.keep(self.fleet.topped_up(self.split.loading), "split")
        if not self.best.settled:
            raise LimitReached("best_effort")
