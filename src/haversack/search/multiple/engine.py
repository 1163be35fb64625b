"""The schedule: the surrogate and a split of its selection, and then several searches in turns."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from haversack.model.integers import distinct
from haversack.model.run import LimitReached, Run
from haversack.search.bins.engine import EFFORT
from haversack.search.multiple.dive import dive
from haversack.search.multiple.fleet import EMPTY, Best, Fleet
from haversack.search.multiple.improve import approach, refill
from haversack.search.multiple.node import Node
from haversack.search.multiple.relaxation import Relaxation
from haversack.search.multiple.split import Split
from haversack.search.multiple.surrogate import Surrogate, cut_capacities, summed_capacity
from haversack.search.multiple.tree import Tree
from haversack.search.multiple.trade import Trader

import os
SURROGATE_WORK, SURROGATE_WORK_AN_ITEM = 2_000_000, 100
LP_WORK = 20  # times the square of its rows: the other searches get about this much before the LP starts
IDLE_COST = 16  # work that improves nothing counts this many times against a search that cannot prove
DIVE_SHARE = float(os.environ.get("DS",.5))


@dataclass
class _Turns:
    """A search that pauses between steps. The one with the least ``debt`` takes the next step."""

    steps: Iterator[None]
    idle_cost: int
    debt: int = 0


class Search:
    """Starts with the surrogate's bound, whatever the limits."""

    def __init__(self, fleet: Fleet, run: Run) -> None:
        self.fleet, self.run, self.best = fleet, run, Best(fleet, run)
        if fleet.size:
            self._merge()

    @cached_property
    def random(self) -> np.random.Generator:
        return np.random.default_rng(self.run.seed)

    def _merge(self) -> None:
        self.capacity = summed_capacity(self.fleet)
        self.surrogate = Surrogate(self.fleet, self.fleet.counts, self.capacity, self.run)
        self.best.tighten(self.surrogate.bound, "surrogate")

    def solve(self) -> None:
        """Settle ``best``, or raise `LimitReached`. It gets a greedy loading whatever the limits."""
        run, best = self.run, self.best
        if best.settled:
            return
        try:
            self._settle_surrogate()
        finally:
            self._open()
        unlimited = not run.proving and (not run.eps or run.deadline is not None)
        with run.allowing(math.inf if unlimited else EFFORT):
            for step in self._share_out, self._cut, self._take_turns:
                if not best.settled:
                    step()
        if not best.settled:
            raise LimitReached("best_effort")

    def _settle_surrogate(self, effort: float = 1) -> None:
        try:
            self.surrogate.settle(effort * (SURROGATE_WORK + SURROGATE_WORK_AN_ITEM * self.fleet.size))
        finally:
            self.best.tighten(self.surrogate.bound, "surrogate")

    def _open(self) -> None:
        fleet, best = self.fleet, self.best
        self.split = Split(fleet, self.surrogate.items, self.run, dealing=True)
        best.keep(self.split.loading, "greedy")
        if not best.settled and self.split.dealt is EMPTY:
            best.keep(fleet.topped_up(best.loading), "greedy")
            best.keep(fleet.topped_up(EMPTY), "greedy")

    def _share_out(self, effort: float = 1) -> None:
        loading = self.split.search(effort, self.random)
        self.best.keep(loading, "split")
        if not self.best.settled:
            self.best.keep(self.fleet.topped_up(loading), "split")

    def _cut(self) -> None:
        self.fleet = self.fleet._replace(capacities=cut_capacities(self.fleet, self.run))
        if summed_capacity(self.fleet) < self.capacity:
            self._merge()
            self._settle_surrogate()
            self.split = Split(self.fleet, self.surrogate.items, self.run, dealing=True)
            self._share_out()

    def _take_turns(self) -> None:
        fleet, best, run = self.fleet, self.best, self.run
        rows = len(distinct(fleet.weights)) + len(distinct(fleet.capacities))
        self.trader = Trader(fleet, self.capacity, best, self.random)
        searches = [
            _Turns(self._by_surrogate(), IDLE_COST),
            _Turns(approach(fleet, self.capacity, best, self.random), IDLE_COST),
            _Turns(self.trader.steps(), IDLE_COST),
            _Turns(refill(fleet, best, self.random), 4 * IDLE_COST),
            _Turns(self._by_prices(), 1, LP_WORK * rows**2),
        ]
        while not best.settled:
            if not searches:
                raise MemoryError
            search = min(searches, key=lambda each: each.debt)
            work, gap = run.work, best.bound - best.value
            try:
                next(search.steps)
            except MemoryError:
                searches.remove(search)
            search.debt += (run.work - work) * (1 if best.bound - best.value < gap else search.idle_cost)

    def _by_surrogate(self) -> Iterator[None]:
        """The first steps again, on an effort that doubles. Every other split has nothing dealt out."""
        effort, dealing = 1, True
        while True:
            effort, dealing = 2 * effort, not dealing
            self._settle_surrogate(effort)
            self.split = Split(self.fleet, self.surrogate.items, self.run, dealing)
            self._share_out(effort)
            yield

    def _by_prices(self) -> Iterator[None]:
        """The LP, and then dives and the exact search in turns."""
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
            self.trader.follow(proof)
        tree = Tree(relaxation, self.capacity, best)
        while True:
            started = run.work
            yield from dive(relaxation, tree.first, best)
            until = run.work + (run.work - started) / DIVE_SHARE
            while run.work <= until:
                tree.step()
                yield
