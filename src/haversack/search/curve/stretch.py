"""Settling one stretch of the curve's short steps by dynamic programming."""

from fractions import Fraction

import numpy as np

from haversack.common.draft import Draft
from haversack.common.relaxation import Relaxation
from haversack.model.integers import Ints, Mask, rounded_down
from haversack.search.curve.front import Front
from haversack.search.knapsack.dominance import undominated_items

MARGIN = 2.0**-46  # for floating point, relative to the profits involved


class OutOfWork(Exception):
    """A front has taken the run's work past what its stretch was allowed."""


class Stretch:
    """Steps from ``firsts`` to ``lasts``, where only selections worth more than the ``goals`` matter.

    Reduced costs fix most items in or out, and the LP bound retires points that can reach no goal.
    """

    def __init__(self, draft: Draft, firsts: Ints, lasts: Ints, profits: Ints, most_work: float) -> None:
        self.draft, self.firsts, self.lasts, self.most_work = draft, firsts, lasts, most_work
        self.goals = _goals(profits, draft.run.eps)
        everything = draft.relaxation
        with draft.run.stage("reduce") as stage:
            gains, sizes = everything.profits.astype(float), everything.weights.astype(float)
            bounds = everything.bounds(lasts)
            self.highest_bound = int(bounds[-1])
            gap = float((bounds - self.goals).max()) + float(bounds[-1]) * MARGIN
            breaks = [min(everything.prefix(int(end)), len(gains) - 1) for end in (lasts[0], lasts[-1])]
            high, low = gains[breaks] / sizes[breaks]
            fixed = gains - high * sizes > gap
            fixed[everything.prefix(int(firsts[0])) :] = False
            free = ~fixed & (low * sizes - gains <= gap) & (everything.weights <= lasts[-1])
            room, open_ = int(lasts[-1] - everything.weights[fixed].sum()), np.flatnonzero(free)
            free[
                np.delete(open_, undominated_items(everything.profits[open_], everything.weights[open_], room))
            ] = False
            self.fixed, self.free = np.flatnonzero(fixed), np.flatnonzero(free)
            self.rest = Relaxation(everything.profits[free], everything.weights[free])
            self.base_profit, self.base_weight = (
                int(everything.profits[fixed].sum()),
                int(everything.weights[fixed].sum()),
            )
            rooms = lasts - self.base_weight
            self.rooms, self.needs = rooms.astype(float), (self.goals - self.base_profit).astype(float)
            # Surpluses are not whole numbers, so the fraction that the LP bound drops must be given back.
            self.shortfalls = self.needs - self.rest.bounds(rooms).astype(float) - 1
            self.margin = (float(bounds[-1]) + float(self.rest.profit_sums[-1])) * MARGIN
            stage.work = 4 * len(gains) + 10 * len(lasts) + 20_000

    def _promising(self, start: int, weights: Ints, profits: Ints) -> Mask:
        if self.draft.run.work > self.most_work:
            raise OutOfWork
        # Later items add at most `rate` a unit of weight up to the prefix's weight, and the LP's gain beyond.
        rest = self.rest
        rate = int(rest.profits[start]) / int(rest.weights[start])
        prefix_profit, prefix_weight = float(rest.profit_sums[start]), float(rest.weight_sums[start])
        split = np.searchsorted(self.rooms, prefix_weight)
        within = (self.needs[:split] - rate * self.rooms[:split]).min(initial=np.inf)
        beyond = self.shortfalls[split:].min(initial=np.inf) + prefix_profit - rate * prefix_weight
        surplus = (profits - self.base_profit).astype(float) - rate * (weights - self.base_weight).astype(float)
        return surplus >= min(within, beyond) + 1 - self.margin

    def front(self, precision: int, relaxed: bool = False) -> Front:
        span = int(self.firsts[0]), int(self.lasts[-1])
        return Front(self.draft, self.fixed, self.free, span, precision, self._promising, relaxed)

    def covers(self, capacities: Ints) -> Mask:
        steps = np.searchsorted(self.lasts[:-1], capacities)
        return (capacities >= self.firsts[steps]) & (capacities <= self.lasts[steps])

    def bounds(self, front: Front, capacities: Ints) -> Ints:
        """Bounds at covered capacities, from a relaxed or exact front."""
        found = np.append(np.zeros(1, front.profits.dtype), front.profits)[
            np.searchsorted(front.weights, capacities, "right")
        ]
        return np.maximum(found, self.goals[np.searchsorted(self.lasts, capacities)])


def _goals(profits: Ints, eps: Fraction) -> Ints:
    """Bounds that would just prove these profits to be within eps."""
    return profits + rounded_down(profits.astype(float) * (float(eps / (1 - eps)) * (1 - 2.0**-40)), profits)
