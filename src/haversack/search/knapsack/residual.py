"""What is left of a problem once copies are fixed, common divisors removed and identical items counted as one."""

import numpy as np

from haversack.model.incumbent import Standing
from haversack.model.integers import Ints, Positions, common_divisor, run_starts, sized_for
from haversack.search.knapsack.kinds import Kinds, has_many_alike
from haversack.search.knapsack.problem import Copies, Groups, Limit, Problem, total
from haversack.search.knapsack.views import fitting_counts


class Residual:
    """A smaller ``problem`` that holds every selection good enough to matter, and a view of the incumbent in it.

    All such selections take the copies ``taken``, and up to ``free`` more. ``exhausted`` says that there are none.
    """

    def __init__(self, whole: Problem, taken: Copies, free: Copies, best: Standing) -> None:
        self.best, self.run, self._taken = best, best.run, taken
        self._ignored = best.value + best.slack  # what the selections outside the residual can be worth
        self._base = whole.profit(taken)
        capacity = whole.capacity - whole.weight(taken)
        self._free = free.nonzero()[0]
        if not whole.has_quotas:
            self._free = self._free[whole.weights[self._free] <= capacity]
        profits, weights, counts = whole.profits[self._free], whole.weights[self._free], free[self._free]
        labels, sizes = self._groups_left(whole.groups, free)
        limits = [self._limit_left(limit) for limit in whole.limits]

        self._unit, weight_unit = common_divisor(profits), common_divisor(weights)
        profits = profits if self._unit == 1 else profits // self._unit
        weights = weights if weight_unit == 1 else weights // weight_unit
        capacity //= weight_unit

        self._kinds = None
        if has_many_alike(profits, weights):
            traits = [limit.tallies for limit in limits] + ([] if labels is None else [labels])
            self._kinds = kinds = Kinds(profits, weights, counts, traits)
            profits, weights, counts = profits[kinds.firsts], weights[kinds.firsts], kinds.counts
            limits = [limit._replace(tallies=limit.tallies[kinds.firsts]) for limit in limits]
            labels = None if labels is None else labels[kinds.firsts]
        single = whole.counts is None and self._kinds is None
        if not single and not whole.has_quotas:
            counts = fitting_counts(weights, counts, capacity)

        self._richest, self._poorest = _extremes(profits, counts, whole.has_quotas)
        heaviest, lightest = _extremes(weights, counts, whole.has_quotas)
        self.exhausted |= capacity < lightest
        self.all_fit = heaviest <= capacity and not whole.has_quotas
        self.simplified = self._unit > 1 or weight_unit > 1 or self._kinds is not None
        largest = max(self._richest - self._poorest, heaviest - lightest)
        self.problem = Problem(
            sized_for(profits, largest),
            sized_for(weights, largest),
            min(capacity, heaviest),
            None if single else counts,
            None if labels is None else _grouped(labels, sizes),
            tuple(limits),
        )

    def _groups_left(self, groups: Groups | None, free: Copies) -> tuple[Positions | None, Copies]:
        """The group of each free item, -1 for none, and the copies that each group still has to give."""
        self.exhausted = False
        if groups is None:
            return None, free[:0]
        sizes = groups.sizes - groups.totals(self._taken)
        self.exhausted = bool(((sizes < 0) | (sizes > groups.totals(free))).any())
        return np.searchsorted(groups.starts, self._free, "right") - 1, sizes

    def _limit_left(self, limit: Limit) -> Limit:
        used = limit.total(self._taken)
        return Limit(limit.tallies[self._free], limit.low - used, limit.high - used, limit.largest)

    def __len__(self) -> int:
        return len(self.problem)

    def _inside(self, value: int) -> int:
        """Clipped to what the residual's integers can hold."""
        return max(min((value - self._base) // self._unit, self._richest), self._poorest - 1)

    @property
    def value(self) -> int:
        """The value to beat."""
        return self._inside(self.best.value)

    @property
    def slack(self) -> int:
        """No more is ignored than the incumbent allows, even where the value was clipped."""
        slack = self.best.slack
        return slack and max(min(slack // self._unit, self._inside(self.best.value + slack) - self.value), 0)

    @property
    def settled(self) -> bool:
        return self.best.settled

    @property
    def bound(self) -> int:
        return self._inside(self.best.bound)

    def offer(self, value: int, items: Copies, engine: str) -> None:
        if value <= self.value:
            return
        copies = self._taken.copy()
        copies[self._free] += items if self._kinds is None else self._kinds.copies(items)
        self.best.offer(self._base + value * self._unit, copies, engine)

    def tighten(self, bound: int, engine: str) -> None:
        self.best.tighten(max(self._base + bound * self._unit, self._ignored), engine)


def _extremes(column: Ints, counts: Copies, signed: bool) -> tuple[int, int]:
    """The highest and the lowest total."""
    lowest = total(np.minimum(column, 0), counts) if signed else 0
    return total(column, counts) - lowest, lowest


def _grouped(labels: Positions, sizes: Copies) -> Groups:
    """The groups that have items left, from ascending labels."""
    starts = run_starts(labels)
    starts = starts[labels[starts] >= 0]
    return Groups(np.append(starts, len(labels)), sizes[labels[starts]])
