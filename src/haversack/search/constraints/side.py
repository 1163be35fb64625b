"""The selections whose number of items is in a range: their LP, their bound, and the exact search among them."""

import math
from functools import cached_property

import numpy as np

from haversack.model.integers import Positions
from haversack.search.constraints.alike import alike_tallies
from haversack.search.constraints.branching import Branching
from haversack.search.constraints.core import Core
from haversack.search.constraints.program import Best, Program
from haversack.search.constraints.tiers import tier_tallies
from haversack.search.knapsack.bounds import ROUNDING, PricedBound
from haversack.search.knapsack.lp import LinearProgram, Vertex, is_fractional
from haversack.search.knapsack.problem import Copies, Floats

PARENT_SHARE = 1 / 8  # of an item's cost under the parent's prices, which breaks ties

# A tree's core has an item for so much of its turn's work. Past the largest size, it grows only once it is searched.
WORK_PER_ITEM, LARGEST_UNSEARCHED, GROWTH = 2000, 1000, 4
ENTRIES_PER_WORK = 4
# Likewise for how many copies an item may be from the LP's. Wide ranges widen the margins for rounding.
FIRST_REACH, REACH_GROWTH, FURTHEST = 1 << 16, 1 << 8, 1 << 62


class Side:
    """``bound`` holds for its selections that beat the best one. The last of the vertex's limits is on the count."""

    def __init__(
        self, program: Program, best: Best, lp: LinearProgram, vertex: Vertex, parent: "Side | None"
    ) -> None:
        self.program, self.best, self.lp, self.vertex, self._parent = program, best, lp, vertex, parent
        self.priced = PricedBound(lp, vertex.limits, vertex.prices)
        self.bound: int = self.priced.bound if parent is None else min(self.priced.bound, parent.bound)
        self.base = lp.rounded(vertex)
        self._tree: Branching | None = None
        self._size, self._reach = 0, FIRST_REACH  # that the tree's core was asked to have
        self._beyond = self.bound  # on the selections outside that core
        self._granted = 0.0  # the work of all its turns
        self.pace = (
            math.inf
        )  # the share of what was left of the tree that each unit of its last turn's work searched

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

    def look(self, size: int, reach: int, work: int) -> int:
        """A short search of a small core, which does not look at the clock. Returns the work."""
        tree, beyond = self._planted(size, reach, by_kinds=False)
        tree.search(work, proving=False, interruptible=False)
        self.bound = min(self.bound, max(tree.bound, beyond))
        return tree.core.work

    def advance(self, work: float) -> int:
        """Go on with the proof, on a larger core if that is due. Returns the work."""
        self._granted += work
        before, progress = (0, 0.0) if self._tree is None else (self._tree.core.work, self._tree.progress)
        if size := self._next_size(work):
            if self._tree is not None and self._tree.done:
                self._reach = min(self._reach * REACH_GROWTH, FURTHEST)
            self._size, self._tree = size, None  # the old tree's memory is freed first
            before, progress = 0, 0.0
            self._tree, self._beyond = self._planted(size, self._reach, by_kinds=True)
        tree = self._tree
        assert tree is not None
        tree.search(work, proving=True)
        self.pace = 0 if progress == 1 else (tree.progress - progress) / (1 - progress) / work
        self.bound = min(self.bound, max(tree.bound, self._beyond))
        return tree.core.work - before

    def _next_size(self, work: float) -> int:
        """Of a new tree's core, or 0 to keep the old one. Its first LP, of about a pivot an item, cannot be paused."""
        pivot_work = len(self.program.matrix) ** 2 // ENTRIES_PER_WORK
        size = max(min(int(work) // max(WORK_PER_ITEM, pivot_work), LARGEST_UNSEARCHED), 1)
        if self._tree is None:
            return size
        if not self._tree.done:
            return size if size > self._size and self._beyond >= self.best.needed else 0
        size = min(max(size, GROWTH * self._size), len(self.program))
        return size if size * pivot_work <= self._granted else 0

    def _planted(self, size: int, reach: int, by_kinds: bool) -> tuple[Branching, int]:
        """A tree on about so many of the items that are worth changing, and a bound on the selections outside it."""
        program, goal, base = self.program, self.best.needed - 1, self.base
        most, most_left = self.priced.affordable(goal)
        least = program.counts - most_left
        items = self.cheapest(size, np.where((least < base) | (most > base), self.costs, np.inf), base)
        wanted = np.array([least[items], most[items]])
        ranges = np.minimum(np.maximum(wanted, base[items] - reach), base[items] + reach)
        tallies = [*alike_tallies(program, items), *tier_tallies(program, items)] if by_kinds else []
        tallies.append(self.vertex.limits[-1])
        tree = Branching(Core(program, self.best, base, items, ranges, tallies))

        # A selection outside the core changes an item that is not in it, or one whose range was cut.
        outside = self._losses.copy()
        outside[items[(ranges == wanted).all(axis=0)]] = np.inf
        ceiling, loss = self.priced.ceiling, float(outside.min())
        beyond = goal if loss == math.inf else math.floor(ceiling - loss + abs(ceiling) * ROUNDING)
        return tree, max(beyond, goal)
