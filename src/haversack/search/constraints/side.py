"""The selections whose number of items is in a range: their LP, their bound, and the exact search among them."""

import math
from functools import cached_property

import numpy as np

from haversack.model.integers import Positions
from haversack.search.constraints.alike import alike_tallies
from haversack.search.constraints.core import Core
from haversack.search.constraints.program import Best, Program
from haversack.search.knapsack.bounds import ROUNDING, PricedBound
from haversack.search.knapsack.lp import LinearProgram, Vertex, is_fractional
from haversack.search.knapsack.problem import Copies, Floats, Limit

FURTHEST = 1 << 32  # copies from the LP's; floats would not tell whole numbers much beyond
PARENT_SHARE = 1 / 8  # of an item's cost under the parent's prices, which breaks ties


class Side:
    """``bound`` holds for its selections that beat the best one. The last of the vertex's limits is on the count."""

    def __init__(
        self, program: Program, best: Best, lp: LinearProgram, vertex: Vertex, parent: "Side | None"
    ) -> None:
        self.program, self.best, self.lp, self.vertex, self._parent = program, best, lp, vertex, parent
        self.priced = PricedBound(lp, vertex.limits, vertex.prices)
        self.bound = self.priced.bound if parent is None else min(self.priced.bound, parent.bound)
        self.base = lp.rounded(vertex)
        self.core: Core | None = None
        self._beyond = self.bound  # on the selections outside the core

    @property
    def is_open(self) -> bool:
        return self.bound >= self.best.needed

    def halves(self) -> "list[Side]":
        """The sides below and above the LP's count, or this one if that is whole."""
        *rows, count = self.vertex.limits
        middle = float(count.tallies @ self.vertex.shares)
        if not is_fractional(middle) or not count.low < middle < count.high:
            return [self]
        ranges = count._replace(high=math.floor(middle)), count._replace(low=math.floor(middle) + 1)
        vertices = [self.lp.solve((*rows, each), self.vertex) for each in ranges]
        return [Side(self.program, self.best, self.lp, vertex, self) for vertex in vertices]

    def losses_from(self, copies: Copies) -> Floats:
        """For each item, what a selection loses at least if it has another number of copies than these."""
        taking, leaving = self.priced.losses
        return np.minimum(np.where(copies < self.lp.counts, taking, np.inf), np.where(copies > 0, leaving, np.inf))

    @cached_property
    def _losses(self) -> Floats:
        return self.losses_from(self.base)

    @cached_property
    def costs(self) -> Floats:
        """The order in which the items join a core."""
        costs = self._losses.copy() if self._parent is None else self._losses + PARENT_SHARE * self._parent.costs
        costs[[item for item in self.vertex.basis if item < len(costs)]] = -1
        return costs

    def cheapest(self, size: int, costs: Floats, base: Copies) -> Positions:
        """About so many items, and with each the members that its group has in ``base``, which can make way for it."""
        chosen = costs < np.inf
        if np.count_nonzero(chosen) > size:
            cut = np.partition(costs, size)[size]
            chosen = costs < cut
            chosen[np.flatnonzero(costs == cut)[: size - np.count_nonzero(chosen)]] = True
        if (groups := self.program.problem.groups) is not None:
            touched = np.logical_or.reduceat(chosen, groups.starts[:-1])[self.lp.group_numbers]
            chosen[groups.first :] |= touched & (base[groups.first :] > 0)
        return np.flatnonzero(chosen)

    def plant(self, size: int, furthest: int = FURTHEST, by_kinds: bool = True) -> None:
        """Start the search anew, on about so many of the items that are worth changing."""
        program, goal, base = self.program, self.best.needed - 1, self.base
        most, most_left = self.priced.affordable(goal)
        least = program.counts - most_left
        items = self.cheapest(size, np.where((least < base) | (most > base), self.costs, np.inf), base)
        wanted = np.array([least[items], most[items]])
        ranges = np.clip(wanted, base[items] - furthest, base[items] + furthest)
        tallies: list[Limit] = [*(alike_tallies(program, items) if by_kinds else ()), self.vertex.limits[-1]]
        self.core = Core(program, self.best, base, items, ranges, tallies)

        outside = self._losses.copy()
        outside[items[(ranges == wanted).all(axis=0)]] = np.inf
        ceiling, loss = self.priced.ceiling, float(outside.min())
        self._beyond = goal if loss == math.inf else max(math.floor(ceiling - loss + abs(ceiling) * ROUNDING), goal)

    def search(self, work: float, interruptible: bool = True) -> None:
        """Go on in the core."""
        assert self.core is not None
        self.core.search(work, interruptible, interruptible)
        self.bound = min(self.bound, max(self.core.bound, self._beyond))

    @property
    def is_all_in_core(self) -> bool:
        return self.core is not None and self._beyond < self.best.needed
