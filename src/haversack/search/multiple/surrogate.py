"""The *surrogate*: one knapsack with the summed capacity. It holds every loading, so its optimum is a bound."""

import numpy as np

from haversack.common.bundles import bundle
from haversack.fptas.partition import bitset
from haversack.model.incumbent import Incumbent
from haversack.model.integers import Ints, ascending, common_divisor, distinct
from haversack.model.run import Run
from haversack.search.bins.order import Counts
from haversack.search.knapsack.core import Core, advance
from haversack.search.knapsack.engine import opened_core, solve
from haversack.search.knapsack.opening import PARTNERS
from haversack.search.knapsack.problem import Problem
from haversack.search.knapsack.views import fitting_counts
from haversack.search.multiple.fleet import Fleet

CUTTING_WORK, CALL_WORK = 5_000_000, 10_000
MOST_BITS = 1 << 26


class Surrogate(Incumbent):
    """The best selection of these counts within a capacity. It starts with the knapsack engine's opening."""

    def __init__(self, fleet: Fleet, counts: Counts, capacity: int, run: Run) -> None:
        super().__init__(run, fleet.total_profit)
        single = counts is fleet.counts and counts.max(initial=0) == 1
        self.problem = Problem(fleet.profits, fleet.weights, capacity, None if single else counts)
        self._best = 0, np.zeros(fleet.size, np.int64)
        self._core: Core | None = opened_core(self.problem, self)
        run.work += CALL_WORK

    def improve(self, work: int) -> None:
        """Go on with the core alone, which starts at no cost."""
        if not self.settled and self._core is not None:
            advance(self._core, self, work, PARTNERS)

    def settle(self, work: float) -> None:
        """Ask the whole knapsack engine. A second call starts again."""
        held, core, self._core = self.run.held, self._core, None
        if not self.settled:
            with self.run.allowing(work):
                solve(self.problem, self, core)
        self.run.held = held


def summed_capacity(fleet: Fleet) -> int:
    """The most weight that all knapsacks can hold: the smaller ones no more than the items that fit them."""
    capacities = np.sort(fleet.capacities)
    if capacities[0] >= fleet.weights.max():
        return min(sum(capacities.tolist()), fleet.total_weight)
    loads = np.zeros(len(capacities) + 1, fleet.weights.dtype)
    np.add.at(loads, capacities.searchsorted(fleet.weights), fleet.weights * fleet.counts)
    held = 0
    for capacity, fitting in zip(capacities.tolist(), np.cumsum(loads[:-1]).tolist(), strict=True):
        held = min(held + capacity, fitting)
    return held


def cut_capacities(fleet: Fleet, run: Run) -> Ints:
    """Each capacity lowered to a multiple of the weights' divisor, and the small ones to their best subset sum."""
    divisor = common_divisor(fleet.weights)
    capacities = fleet.capacities // divisor
    with run.stage("capacities") as stage:
        limit = min(MOST_BITS, run.free_memory)
        limit = int(capacities[capacities <= limit].max(initial=0))
        light = np.flatnonzero(fleet.weights <= limit * divisor)
        weights = (fleet.weights[light] // divisor).astype(np.int64)
        owners, copies = bundle(fitting_counts(weights, fleet.counts[light], limit))
        values = weights[owners] * copies
        values = values[ascending(values)]
        # The bitset for a capacity takes a pass for each value that fits it.
        rooms = distinct(capacities[capacities <= limit].astype(np.int64))
        costs = values.searchsorted(rooms, "right") * (rooms // bitset.BITS_PER_WORK + 1)
        rooms = rooms[costs <= CUTTING_WORK]
        stage.work = CALL_WORK + 20 * len(values)
        if len(rooms):
            limit = int(rooms[-1])
            stage.work += int(costs[len(rooms) - 1])
            sums = bitset.reachable(values[values <= limit], limit, run)
            best = np.array([bitset.largest_up_to(sums, room) for room in rooms.tolist()])
            small = capacities <= limit
            capacities[small] = best[rooms.searchsorted(capacities[small].astype(np.int64))].tolist()
    return capacities * divisor
