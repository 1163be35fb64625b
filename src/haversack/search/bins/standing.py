"""The best plan so far, and a proven bound on the number of bins."""

from haversack.model.integers import Positions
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


class Rest(Best):
    """The best for what is left of an order once some bins are fixed. It passes on what it learns.

    ``names`` has the outer number of each kind that is left. The fixed bins lose nothing; with ``assumed``, that
    holds only if so many bins suffice for the whole.
    """

    def __init__(self, outer: Best, fixed: Plan, names: Positions, plan: Plan, assumed: int | None = None) -> None:
        super().__init__(plan, outer.bound - fixed.bins, outer.run)
        self._outer, self._fixed, self._names, self._assumed = outer, fixed, names, assumed
        self._offset = fixed.bins
        self._pass_on(plan, "dominance")

    @property
    def goal(self) -> int:
        return (self._outer.goal if self._assumed is None else self._assumed) - self._offset

    @property
    def settled(self) -> bool:
        return super().settled or self._outer.settled

    def offer(self, plan: Plan, engine: str) -> None:
        super().offer(plan, engine)
        self._pass_on(plan, engine)

    def tighten(self, bound: int, engine: str) -> None:
        super().tighten(bound, engine)
        whole = bound + self._offset
        self._outer.tighten(whole if self._assumed is None else min(whole, self._assumed + 1), engine)

    def _pass_on(self, plan: Plan, engine: str) -> None:
        if plan.bins + self._offset < self._outer.value:
            self._outer.offer(Plan.of_all([self._fixed, plan.renamed(self._names)]), engine)
