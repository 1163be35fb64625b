"""Column generation for several knapsacks. One table of ceilings prices every capacity."""

from collections.abc import Iterator
from operator import mul

import numpy as np

from haversack.model.integers import Ints, Mask, descending, distinct, run_numbers, run_starts
from haversack.model.run import Run
from haversack.search.bins.generation import LEAST_GAIN, NEARLY
from haversack.search.bins.market import Floats, Market
from haversack.search.bins.order import Counts, Order, Plan
from haversack.search.multiple.fleet import Fleet, Loading
from haversack.search.multiple.lp import LoadingLP
from haversack.search.multiple.node import Node, Proof
from haversack.search.multiple.surrogate import best_within

PENALTY = 16  # the LP may leave out a copy that a node demands, for this many times the largest profit
ROOM_WORK, PROOF_WORK = 3000, 5_000_000
PASSES = 2  # over all knapsacks, for patterns that share no items
ROUND_WORK, WORK_AN_ITEM = 60_000, 50
MOST_WORTH = 2.0**61
# Patterns of many kinds settle slowly, and prove little more than their weight does. So a knapsack goes into the pool
# if it holds this many items of the mean weight; or, where the kinds are few, if it holds very many.
POOLED_ITEMS, FEW_KINDS, POOLED_ITEMS_OF_FEW_KINDS = 16, 60, 300


class Relaxation:
    """The LP over all patterns, for any node and any of the knapsacks."""

    def __init__(self, fleet: Fleet, random: np.random.Generator, run: Run) -> None:
        self.fleet, self.random, self.run = fleet, random, run
        by_profit = descending(fleet.profits)
        self.rows = by_profit[descending(fleet.weights[by_profit])]  # heaviest first, and then by profit
        self.firsts = run_starts(fleet.weights[self.rows])  # where each kind, or distinct weight, starts in them
        self._kinds = np.empty_like(self.rows)
        self._kinds[self.rows] = run_numbers(self.firsts, fleet.size)
        weights = fleet.weights[self.rows[self.firsts]]
        self._weights, self._least_pooled = weights, _least_pooled(weights)
        pooled = self.is_pooled(fleet.capacities)
        self._capacities = distinct(fleet.capacities[~pooled])[::-1].copy()
        largest = int(self._capacities.max(initial=1))
        self._market = Market(Order(weights, self._by_kind(fleet.counts), largest), run)
        self._profits = fleet.profits.astype(object)
        self._unit = PENALTY * int(fleet.profits.max())  # the profit that the LP calls 1
        self._costs = fleet.profits.astype(float) / float(self._unit)
        self.lp = LoadingLP(weights, self._capacities, self._kinds, self._costs, bool(pooled.any()), run)
        self._node = Node.root(fleet.counts)

    def is_pooled(self, capacities: Ints) -> Mask:
        return capacities >= self._least_pooled

    def _by_kind(self, counts: Counts) -> Counts:
        return np.add.reduceat(counts[self.rows], self.firsts)

    def learn(self, loading: Loading) -> None:
        """Give the LP the patterns of a loading."""
        plan = loading.renamed(self._kinds).by_knapsack(len(self.fleet.capacities))
        self.lp.add_patterns(plan.selected((plan.lengths > 0) & ~self.is_pooled(self.fleet.capacities)))

    def reaches(self, profit: int) -> bool:
        """Whether the LP's last solution is worth so much. More patterns will then not prove a lower bound."""
        return (float(self._costs @ self._node.high) - self.lp.value) * self._unit > profit - NEARLY

    @property
    def taken(self) -> Floats:
        """The copies of each item in the LP's last solution, or the node's least if HiGHS failed."""
        low, high = self._node[:2]
        return np.clip(high - self.lp.skipped, low, high) if np.isfinite(self.lp.value) else low.astype(float)

    def rounds(self, node: Node, capacities: Ints) -> Iterator[Proof]:
        """Yield a proof for the node in these knapsacks after each round, until no pattern is lacking."""
        lp, counts, last_value = self.lp, self._by_kind(node.high), np.inf
        pooled, rising = self.is_pooled(capacities), self._capacities[::-1]
        spaces = np.bincount(rising.searchsorted(capacities[~pooled]), minlength=len(rising))[::-1]
        pool = min(sum(capacities[pooled].tolist()), self.fleet.total_weight)
        self._node = node
        lp.pose_node(node, counts, spaces, pool)
        while lp.solve():
            with self.run.outer_stage("prices") as stage:
                stage.work = ROUND_WORK + WORK_AN_ITEM * self.fleet.size
                proof, lacking = self._price(counts, spaces, pool)
            yield proof
            if not len(lacking.times):
                return
            # Dropping patterns while the value stands still could go round in circles.
            value = lp.value
            if value < last_value - LEAST_GAIN:
                lp.thin()
            last_value = value
            lp.add_patterns(lacking)

    def _price(self, counts: Counts, spaces: Counts, pool: int) -> tuple[Proof, Plan]:
        """What the LP's prices prove, and the patterns that would improve it: those worth more than their rent."""
        prices, scale = self._market.quote(counts, self.lp.weight_prices)
        rents = np.minimum(self.lp.rents[spaces > 0] * scale, MOST_WORTH).astype(np.int64)
        rooms, spaces = self._capacities[spaces > 0], spaces[spaces > 0]
        floors = rents + int(LEAST_GAIN * scale)
        for work in ROOM_WORK, ROOM_WORK + PROOF_WORK // max(len(rooms), 1):
            worths, best = self._market.for_rooms(rooms, rents, len(rooms) + 1, work)
            plans = [best.selected(best.totals(prices) > floors[best.times])]
            if len(plans[0].times) or (worths <= floors).all():
                break
        for _ in range(PASSES if len(plans[0].times) else 0):
            turns = self.random.permutation(np.arange(len(rooms)).repeat(np.minimum(spaces, len(counts))))
            plans.append(self._market.for_rooms(rooms[turns], floors[turns], 1, ROOM_WORK)[1])
        worth = sum(map(mul, worths.tolist(), spaces.tolist()))
        if pool:
            worth += best_within(prices, self._weights, counts, pool, 0, self.run)[0]
        return self._proof(prices[self._kinds], worth, scale), Plan.of_all(plans)

    def _proof(self, prices: Counts, worth: int, scale: int) -> Proof:
        """Prices and worth are in units of the LP's 1 over ``scale``. The toll is paid back for every copy allowed."""
        toll = int(self.lp.toll * scale)
        tolls = toll * (self._node.most if toll > 0 else self._node.fewest)
        gains = self._profits * scale - (prices.astype(object) + toll) * self._unit
        return Proof(prices, worth, gains, (worth + tolls) * self._unit, scale)


def _least_pooled(weights: Ints) -> int:
    """The least capacity that goes into the pool. It holds the largest of the distinct, falling weights."""
    items = POOLED_ITEMS if len(weights) > FEW_KINDS else POOLED_ITEMS_OF_FEW_KINDS
    return max(items * sum(weights.tolist()) // len(weights), int(weights[0]))
