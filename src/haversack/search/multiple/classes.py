"""Fleets that are too large for the LP, and stand-ins for them that are small.

Neighbouring weights form a class, and so do neighbouring capacities. The items of one class with neighbouring profits
form a *lot*, which a stand-in has as one item of their mean profit. With weights rounded down and capacities up, its
prices prove a bound for the fleet. Rounded the other way, its loadings fit.
"""

from collections.abc import Iterator

import numpy as np

from haversack.model.integers import (
    Ints,
    Positions,
    ascending,
    descending,
    distinct,
    run_numbers,
    run_starts,
)
from haversack.search.bins.order import Counts
from haversack.search.multiple.dive import dive
from haversack.search.multiple.fleet import Best, Fleet, fleet_of
from haversack.search.multiple.merged import Merger
from haversack.search.multiple.node import Node, Proof
from haversack.search.multiple.relaxation import Relaxation
from haversack.search.multiple.trade import Trader

FIRST_CLASSES, FINER = 60, 2.5  # classes of weight, and the factor on them from one turn to the next
WEIGHTS_A_CAPACITY = 2  # classes of the one for each class of the other
LOTS_A_CLASS, MOST_LOTS = 20, 5000
LEAST_ROWS = 600  # up to so many distinct weights and capacities, the LP needs no stand-in
WORK_AN_ITEM, BYTES_AN_ITEM = 100, 300


def lp_rows(fleet: Fleet) -> int:
    return len(distinct(fleet.weights)) + len(distinct(fleet.capacities))


def by_classes(fleet: Fleet, best: Best, trader: Trader, random: np.random.Generator) -> Iterator[None]:
    """Bound and load the fleet through ever finer stand-ins, while those are much smaller. Pauses after each step."""
    rows, number = lp_rows(fleet), FIRST_CLASSES
    if rows <= LEAST_ROWS and fleet.size <= MOST_LOTS:
        return
    while number == FIRST_CLASSES or FINER * number < rows or (fleet.size > MOST_LOTS and number < FINER * rows):
        held = best.run.held
        classes = Classes(fleet, number, best, random)
        yield from classes.prove(trader)
        yield from classes.load()
        best.run.held, number = held, int(FINER * number)


class Classes:
    """The two stand-ins with about ``number`` classes of weight."""

    def __init__(self, fleet: Fleet, number: int, best: Best, random: np.random.Generator) -> None:
        self.fleet, self.best, self.random, self.run = fleet, best, random, best.run
        with self.run.stage("classes") as stage:
            self.run.require(BYTES_AN_ITEM * fleet.size)
            stage.work = WORK_AN_ITEM * fleet.size
            self._lighter, self._heavier = _rounded(fleet.weights, fleet.counts, number)
            ones = np.ones(len(fleet.capacities), np.int64)
            self._smaller, self._larger = _rounded(fleet.capacities, ones, max(number // WEIGHTS_A_CAPACITY, 1))

            by_profit = descending(fleet.profits)
            items = by_profit[ascending(self._lighter[by_profit])]
            stride = -(-fleet.size // min(LOTS_A_CLASS * number, MOST_LOTS))
            firsts = distinct(np.concatenate([run_starts(self._lighter[items]), np.arange(0, fleet.size, stride)]))
            self._merger = Merger(items, fleet.counts[items], firsts)
            self._lots: Positions = np.empty_like(items)  # of each item
            self._lots[items] = run_numbers(firsts, fleet.size)
            totals = np.add.reduceat((fleet.profits * fleet.counts)[items], firsts)
            self._means = totals // self._merger.merged_counts

    def _stand_in(self, weights: Ints, capacities: Ints) -> Fleet:
        leads = self._merger.items[self._merger.firsts]
        return fleet_of(self._means, weights[leads], self._merger.merged_counts, capacities.tolist())

    def prove(self, trader: Trader) -> Iterator[None]:
        """Whatever fits the fleet fits this stand-in, so its prices hold. Only the gains must be the items' own."""
        loose = self._stand_in(self._lighter, self._larger)
        root = Node.root(loose.counts)
        proofs: list[Proof] = []  # the best one, once there is any
        for proof in Relaxation(loose, self.random, self.run).rounds(root, loose.capacities):
            proofs = [min([*proofs, proof], key=lambda each: each.bound(root))]
            yield
        for prices, worth, gains, base, scale in proofs:
            with self.run.stage("classes") as stage:
                stage.work = WORK_AN_ITEM * self.fleet.size
                extras = (self.fleet.profits - self._means[self._lots]).astype(object)
                own = Proof(prices[self._lots], worth, gains[self._lots] + extras * scale, base, scale)
                bound = own.bound(Node.root(self.fleet.counts))
                if bound < self.best.bound:
                    self.best.tighten(bound, "classes")
                    trader.follow(own)

    def load(self) -> Iterator[None]:
        """Dive on the stand-in whose loadings fit the fleet."""
        tight = self._stand_in(self._heavier, self._smaller)
        if not tight.is_sound:
            return
        found = Best(tight, self.run)
        yield from dive(Relaxation(tight, self.random, self.run), Node.root(tight.counts), found)
        with self.run.stage("classes") as stage:
            stage.work = WORK_AN_ITEM * self.fleet.size
            self.best.keep(self.fleet.topped_up(self._merger.restored(found.loading)), "classes")
        yield


def _rounded(numbers: Ints, counts: Counts, classes: int) -> tuple[Ints, Ints]:
    """For each number, the least and the greatest of its class.

    A class loses its copies times its width, so classes are equal in the square root of that.
    """
    order = ascending(numbers)
    starts = run_starts(numbers[order])
    values, copies = numbers[order[starts]], np.add.reduceat(counts[order], starts)
    if len(values) <= classes:
        return numbers, numbers
    losses = np.cumsum(np.sqrt(np.diff(values, prepend=values[:1]).astype(float) * copies))
    firsts = run_starts((losses * (classes / losses[-1])).astype(np.int64))
    least, greatest = values[firsts], values[np.append(firsts[1:], len(values)) - 1]
    labels = least.searchsorted(numbers, "right") - 1
    return least[labels], greatest[labels]
