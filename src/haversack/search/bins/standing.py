"""The best plan so far, and a proven bound on the number of bins."""

from haversack.model.run import Run
from haversack.search.bins.order import Plan


class Best:
    """A plan for a whole order and a lower bound, both valid at every moment.

    With ``enough``, the only question is whether that many bins suffice.
    """

    def __init__(self, plan: Plan, bound: int, run: Run, enough: int | None = None) -> None:
        self.run, self.bound, self.enough = run, bound, enough
        self.engine = "greedy"  # the last one to improve either side
        self._best = plan.bins, plan  # one tuple, so that Ctrl-C cannot part a value from its plan

    @property
    def value(self) -> int:
        return self._best[0]

    @property
    def plan(self) -> Plan:
        return self._best[1]

    @property
    def goal(self) -> int:
        """The most bins that would settle the search."""
        if self.enough is not None:
            return self.enough
        numerator, denominator = self.run.eps.as_integer_ratio()
        return self.bound * denominator // (denominator - numerator)

    @property
    def settled(self) -> bool:
        return self.value <= self.goal or self.bound > self.goal

    def offer(self, plan: Plan, engine: str) -> None:
        bins = plan.bins
        if bins < self.value:
            self._best, self.engine = (bins, plan), engine

    def tighten(self, bound: int, engine: str) -> None:
        if bound > self.bound:
            self.bound, self.engine = bound, engine
