"""Raising the profit by the local search of trade.hpp."""

from collections.abc import Iterator

import numpy as np

from haversack._kernels.multiple import trade
from haversack.model.integers import Positions
from haversack.search.bins.order import Counts
from haversack.search.multiple.fleet import Best, Fleet, Loading
from haversack.search.multiple.node import Proof

FIRST_WORK, WORK_A_KNAPSACK, LONGER = 200_000, 3000, 1.2
MOST_PACKED = 20_000  # of a larger loading, only some copies take part
LEAST_SHELVED, SHELVED_A_KNAPSACK = 60, 2
STEP_WORK, WORK_AN_ITEM, BYTES_A_KNAPSACK, BYTES_A_COPY = 40_000, 20, 1200, 100


class Trader:
    """Aims above the best profit, in steps that grow while they succeed.

    Prices say which items are worth trying. At first they are the surrogate's: one rate for all weight.
    """

    def __init__(self, fleet: Fleet, capacity: int, best: Best, random: np.random.Generator) -> None:
        self.fleet, self.best, self.random, self.run = fleet, best, random, best.run
        profits, weights = fleet.profits.astype(float), fleet.weights.astype(float)
        order = np.argsort(-profits / weights, kind="stable")
        fitting = int(np.cumsum((weights * fleet.counts)[order]).searchsorted(float(capacity)))
        last = order[min(fitting, fleet.size - 1)]
        self._rate = float(profits[last] / weights[last])
        self._gains, self._worth = profits - self._rate * weights, self._rate * capacity

    def follow(self, proof: Proof) -> None:
        """Go by the LP's prices from now on."""
        self._gains, self._worth = (proof.gains / proof.scale).astype(float), proof.base / proof.scale

    def steps(self) -> Iterator[None]:
        best, work = self.best, float(FIRST_WORK + WORK_A_KNAPSACK * len(self.fleet.capacities))
        share = 1 / 4  # of the gap
        while True:
            if self.reach(best.value + max(int((best.bound - best.value) * share), 1), int(work)):
                share = min(2 * share, 1 / 2)
            else:
                share, work = max(share / 2, 1 / 64), work * LONGER
            yield

    def reach(self, target: int, work: int) -> bool:
        """Whether the search found a loading that is worth so much."""
        fleet, run, knapsacks = self.fleet, self.run, len(self.fleet.capacities)
        with run.stage("trade") as stage:
            loading = self.best.loading
            used = loading.used(fleet.size)
            leeway = float(self._gains @ used) + self._worth - target
            moving = self._moving(loading.copies)
            resting = loading._replace(copies=loading.copies - moving).selected(loading.copies > moving)
            shelved = self._shelved(fleet.counts - used)
            items = np.concatenate([loading.items.repeat(moving), shelved])
            owners = np.concatenate([loading.knapsacks.repeat(moving), np.full(len(shelved), knapsacks)])
            run.require(BYTES_A_KNAPSACK * knapsacks + BYTES_A_COPY * len(items))
            stage.work = STEP_WORK + WORK_AN_ITEM * (fleet.size + len(items))
            profits = fleet.profits[items]
            most_left = int(profits.sum()) + fleet.profit(resting) - target
            if most_left < 0:
                return False
            limits = np.append(fleet.rooms(resting), np.array([most_left], profits.dtype))
            goods = profits, fleet.weights[items], self._gains[items], self._rate
            seed = int(self.random.integers(1 << 62))
            fits, spent = trade(*goods, limits, owners, leeway, seed, run.allowed(work), run.check)
            stage.work += spent
        if fits:
            found = Loading(owners, items, np.ones_like(items)).selected(owners < knapsacks)
            self.best.keep(resting.joined(found), "trade")
        return fits

    def _moving(self, copies: Counts) -> Counts:
        """How many of each entry's copies take part."""
        packed = int(copies.sum())
        return copies if packed <= MOST_PACKED else self.random.binomial(copies, MOST_PACKED / packed)

    def _shelved(self, left: Counts) -> Positions:
        """The copies that are left out and gain most, with ties by chance."""
        most = LEAST_SHELVED + SHELVED_A_KNAPSACK * len(self.fleet.capacities)
        items = self.random.permutation(np.flatnonzero(left))
        items = items[np.argsort(-self._gains[items], kind="stable")[:most]]
        return items.repeat(np.minimum(left[items], most // max(len(items), 1)))
