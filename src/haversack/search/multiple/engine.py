"""The schedule: the surrogate and a split of its selection, a reduction, and then several searches in turns."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from haversack.model.run import LimitReached, Run
from haversack.search.bins.engine import EFFORT
from haversack.search.multiple.classes import by_classes, lp_rows
from haversack.search.multiple.dive import dive
from haversack.search.multiple.dominance import reduced
from haversack.search.multiple.fleet import EMPTY, Best, Fleet
from haversack.search.multiple.improve import approach, refill
from haversack.search.multiple.merged import MergedBest
from haversack.search.multiple.node import Node
from haversack.search.multiple.relaxation import Relaxation
from haversack.search.multiple.runs import in_runs
from haversack.search.multiple.split import Split
from haversack.search.multiple.surrogate import Surrogate, cut_capacities, summed_capacity
from haversack.search.multiple.trade import Trader
from haversack.search.multiple.tree import Tree

SURROGATE_WORK, SURROGATE_WORK_AN_ITEM = 2_000_000, 100
# The LP starts with a debt, so that it waits for the other searches where it would be slow: the cube of its rows and
# the square of its items, divided by these.
ROWS_DIVISOR, ITEMS_DIVISOR = 10, 4
IDLE_COST, IDLE_REFILL_COST = 16, 64  # work that improves nothing counts this many times against a heuristic
TREE_WORK_A_DIVE = 2  # the tree's work for each unit of the dives'


@dataclass
class _Turns:
    """A search that pauses between steps. The one with the least ``debt`` takes the next step."""

    steps: Iterator[None]
    idle_cost: int
    debt: int = 0


class Search:
    """Starts with the surrogate's bound, whatever the limits."""

    def __init__(self, fleet: Fleet, run: Run) -> None:
        self.best = Best(fleet, run)
        self._work = math.inf if run.unlimited or run.deadline is not None else EFFORT
        self._whole = _Schedule(self.best) if fleet.size else None

    def solve(self) -> None:
        """Settle ``best``, or raise `LimitReached`. It gets a greedy loading whatever the limits."""
        if self._whole is None or self.best.settled:
            return
        self._whole.open(by_runs=True)
        if not self.best.settled:
            with self.best.run.allowing(self._work):
                self._whole.share_out()
                if not self.best.settled:
                    self._whole.simplified().take_turns()
        if not self.best.settled:
            raise LimitReached("best_effort")


class _Schedule:
    """The steps for one fleet."""

    split: Split  # the latest

    def __init__(self, best: Best) -> None:
        self.fleet, self.best, self.run = best.fleet, best, best.run
        self.capacity = summed_capacity(self.fleet)
        self.surrogate = Surrogate(self.fleet, self.fleet.counts, self.capacity, self.run)
        best.tighten(self.surrogate.bound, "surrogate")

    @cached_property
    def random(self) -> np.random.Generator:
        return np.random.default_rng(self.run.seed)

    def open(self, by_runs: bool = False) -> None:
        """Solve the surrogate. Even if a limit ends that, load the knapsacks by greedy rules."""
        surrogate = self.surrogate
        try:
            self.settle_surrogate()
            if by_runs and surrogate.settled and surrogate.problem.counts is None:
                plan = in_runs(self.fleet, surrogate.items, self.random, self.run)
                if plan is not None:
                    self.best.keep_plan(plan, surrogate.value, "split")
        finally:
            if not self.best.settled:
                self._load_greedily()

    def _load_greedily(self) -> None:
        fleet, best = self.fleet, self.best
        self.split = Split(fleet, self.surrogate.items, self.run, dealing=True)
        best.keep(self.split.loading, "greedy")
        if not best.settled and self.split.dealt is EMPTY:
            best.keep(fleet.topped_up(best.loading), "greedy")
            best.keep(fleet.topped_up(EMPTY), "greedy")

    def settle_surrogate(self, effort: float = 1) -> None:
        try:
            with suppress(MemoryError):  # the other searches may need less
                self.surrogate.settle(effort * (SURROGATE_WORK + SURROGATE_WORK_AN_ITEM * self.fleet.size))
        finally:
            self.best.tighten(self.surrogate.bound, "surrogate")

    def share_out(self, effort: float = 1) -> None:
        loading = self.split.search(effort, self.random)
        self.best.keep(loading, "split")
        if not self.best.settled:
            self.best.keep(self.fleet.topped_up(loading), "split")

    def simplified(self) -> "_Schedule":
        """The schedule, after the same first steps, for smaller capacities and fewer items, if those lose nothing."""
        fleet = self.fleet._replace(capacities=cut_capacities(self.fleet, self.run))
        capacity = summed_capacity(fleet)
        fleet, merger = reduced(fleet, capacity, self.run)
        schedule = _Schedule(MergedBest(fleet, merger, self.best))
        schedule.open()
        if not self.best.settled:
            schedule.share_out()
            schedule.best.keep(fleet.by_profit(), "greedy")
        return schedule

    def take_turns(self) -> None:
        fleet, best, run, random = self.fleet, self.best, self.run, self.random
        if best.settled:
            return
        trader = Trader(fleet, self.capacity, best, random)
        exact = _Turns(
            self.by_prices(trader), 1, lp_rows(fleet) ** 3 // ROWS_DIVISOR + fleet.size**2 // ITEMS_DIVISOR
        )
        searches = [
            _Turns(self.by_surrogate(), IDLE_COST),
            _Turns(approach(fleet, self.capacity, best, random), IDLE_COST),
            _Turns(trader.steps(), IDLE_COST),
            _Turns(refill(fleet, best, random), IDLE_REFILL_COST),
            _Turns(by_classes(fleet, best, trader, random), 1),
            exact,
        ]
        while not best.settled:
            search = min(searches, key=lambda each: each.debt)
            work, gap = run.work, best.bound - best.value
            try:
                next(search.steps)
            except (MemoryError, StopIteration):
                if search is exact:  # it is endless, and no other search is sure to finish the job
                    raise
                searches.remove(search)
            search.debt += (run.work - work) * (1 if best.bound - best.value < gap else search.idle_cost)

    def by_surrogate(self) -> Iterator[None]:
        """The first steps again, on an effort that doubles. Every other split has nothing dealt out."""
        effort, dealing = 1, True
        while True:
            effort, dealing = 2 * effort, not dealing
            self.settle_surrogate(effort)
            self.split = Split(self.fleet, self.surrogate.items, self.run, dealing)
            self.share_out(effort)
            yield

    def by_prices(self, trader: Trader) -> Iterator[None]:
        """The LP, and then dives and the tree in turns."""
        best, run = self.best, self.run
        relaxation = Relaxation(self.fleet, self.random, run)
        relaxation.learn(best.loading)
        relaxation.learn(self.split.loading)
        root, proof = Node.root(self.fleet.counts), None
        for proof in relaxation.rounds(root, self.fleet.capacities):
            best.tighten(proof.bound(root), "lp")
            yield
            if relaxation.reaches(best.bound):
                break
        if proof is not None:
            trader.follow(proof)
        tree = Tree(relaxation, self.capacity, best)
        while True:
            started = run.work
            yield from dive(relaxation, tree.first, best)
            until = run.work + (run.work - started) * TREE_WORK_A_DIVE
            while run.work <= until:
                tree.step()
                yield
