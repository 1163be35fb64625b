"""The cheapest changes to a rounded LP optimum, and the exact search among them."""

import math

import numpy as np

from haversack._kernels.knapsack import search_flips
from haversack.common.bundles import bundle
from haversack.model.incumbent import Standing, usable_slack
from haversack.model.integers import Ints, Positions, run_lengths, run_starts
from haversack.search.knapsack.bounds import ROUNDING, PricedBound
from haversack.search.knapsack.lp import LinearProgram, Vertex
from haversack.search.knapsack.problem import Copies, Floats
from haversack.search.knapsack.tilts import tilted_prices

# A pass of some width looks at so many items, and works for about so many of them with a full list.
LEAST_ITEMS, ITEMS_PER_WIDTH = 128, 4
WORK_PER_WIDTH = 384
TILTS_FROM_WIDTH = 256
NO_LOSS, FEW_WAYS = 1e-3, 32
SETUP_WORK = 80_000
BYTES_PER_FLIP = 200


class Flips:
    """Changes to ``base``: flip k adds ``steps[k]`` copies of ``items[k]``, or if negative gives them up.

    They are for about ``most`` ways to change an item, of those that can lead past ``goal``. Any selection
    within the vertex's limits that they cannot reach is worth at most ``beyond``.
    """

    def __init__(self, lp: LinearProgram, vertex: Vertex, priced: PricedBound, goal: int, most: int) -> None:
        self.lp = lp
        self.base = base = lp.rounded(vertex)
        size = len(base)
        # Way i takes more of item i, and way size + i leaves more of it.
        reach = priced.affordable(goal)
        reach[0] -= base
        reach[1] -= lp.counts - base
        ways = (reach.ravel() > 0).nonzero()[0]
        all_costs = lp.costs(vertex)
        self.beyond = goal
        if len(ways) > most:
            ways, others = _chosen(ways, all_costs, most, lp.rivals(vertex, all_costs))
            least_loss = float(priced.losses.ravel()[others].min(initial=priced.ceiling - goal))
            self.beyond = math.floor(priced.ceiling - least_loss + abs(priced.ceiling) * ROUNDING)
        costs = all_costs.ravel()[ways]
        self.items, self.steps = ways % size, np.where(ways < size, 1, -1)
        if lp.problem.counts is not None:
            costs = self._bundle(reach.ravel()[ways], costs, priced.losses.ravel()[ways])
        self._arrange(costs)
        lp.work += SETUP_WORK + 10 * size + 20 * len(self.items)

    def _bundle(self, reach: Copies, costs: Floats, losses: Floats) -> Floats:
        """Split each way into bundles of copies, and return their costs.

        The LP's fractional items cost nothing. They go largest first, so that the smaller bundles only refine what is
        near. But where most ways lose nothing, small changes to many items reach more totals than large ones to a few.
        """
        owners, copies = bundle(reach)
        self.items, self.steps = self.items[owners], self.steps[owners] * copies
        if 2 * np.count_nonzero(losses < NO_LOSS) > len(losses) > FEW_WAYS:
            costs = np.maximum(costs, costs[costs > 0].min(initial=1.0))
        return np.where(costs[owners] > 0, costs[owners] * copies, -copies)

    def _arrange(self, costs: Floats) -> None:
        """Sort by cost, but keep each group's flips together, at the place of its cheapest."""
        order = np.lexsort((self.steps, costs))
        self.closes = np.ones(len(order), bool)
        self.grouped = np.zeros(len(order), bool)
        if self.lp.problem.groups is not None and len(order):
            first, starts = self.lp.groups.first, self.lp.groups.starts
            items = self.items[order]
            owners = np.where(items < first, -1 - np.arange(len(items)), np.searchsorted(starts, items, "right"))
            places = _first_places(owners)
            together = np.argsort(places, kind="stable")
            order, places = order[together], places[together]
            self.closes[:-1] = places[1:] != places[:-1]
            self.grouped = items[together] >= first
        self.items, self.steps = self.items[order], self.steps[order]

    def changes(self, column: Ints) -> Ints:
        """What each flip adds to the column's total."""
        return column[self.items] * self.steps

    def applied(self, chosen: Positions) -> Copies:
        copies = self.base.copy()
        np.add.at(copies, self.items[chosen], self.steps[chosen])
        return copies


def _chosen(ways: Positions, costs: Floats, most: int, rivals: Positions | None) -> tuple[Positions, Positions]:
    """About ``most`` of the ways, and the others.

    Half are the cheapest. Those often weigh nearly the same, so the other half is spread over the dearer ones.
    """
    size, own = costs.shape[1], costs.ravel()[ways]
    is_kept = np.zeros(2 * size, bool)
    is_kept[ways[own < np.partition(own, most // 2)[most // 2]]] = True
    spread = ways[:: 2 * len(ways) // most + 1]
    is_kept[spread] = True
    if rivals is not None:
        making_way = rivals[spread[spread < size]]
        is_kept[size + making_way[making_way >= 0]] = True
    is_kept = is_kept[ways]
    return ways[is_kept], ways[~is_kept]


def _first_places(labels: Positions) -> Positions:
    """For each label, where it first occurs."""
    order = np.argsort(labels, kind="stable")
    starts = run_starts(labels[order])
    places = np.empty(len(labels), np.int64)
    places[order] = np.repeat(order[starts], run_lengths(starts, len(order)))
    return places


def search_near(
    lp: LinearProgram,
    vertex: Vertex,
    priced: PricedBound,
    standing: Standing,
    width: int,
    earlier_prices: list[list[float]],
    is_opening: bool = False,
) -> int:
    """Offer the best selection that one pass with about ``width`` states finds near the vertex.

    Returns a bound on the selections within the vertex's limits that beat the incumbent. ``earlier_prices`` are
    those of LPs with fewer limits, which are valid here too. An opening is cheaper to prepare, and never reads the clock.
    """
    problem, run = lp.problem, standing.run
    known, slack = standing.value, usable_slack(standing)
    if priced.bound <= known + slack:
        return priced.bound
    flips = Flips(
        lp, vertex, priced, known + slack, max(LEAST_ITEMS, (1 if is_opening else ITEMS_PER_WIDTH) * width)
    )
    run.require(BYTES_PER_FLIP * len(flips.items))

    # A state tracks the problem's own limits, and those others that have a price. Ignoring a limit only widens the search.
    required = len(problem.limits)
    tracked = [index for index in range(len(vertex.limits)) if index < required or vertex.prices[index + 1]]
    limits = [vertex.limits[index] for index in tracked]
    totals = [limit.total(flips.base) for limit in limits]
    tallies = np.empty((len(flips.items), len(limits)), np.int64)
    for column, limit in enumerate(limits):
        tallies[:, column] = limit.tallies[flips.items]
    tallies *= flips.steps[:, np.newaxis]

    planes = np.zeros((1 + len(earlier_prices), 1 + len(vertex.limits)))
    for plane, prices in zip(planes, [vertex.prices, *earlier_prices], strict=True):
        plane[: len(prices)] = prices
    if width >= TILTS_FROM_WIDTH and not is_opening:
        gap = priced.ceiling - max(known + slack, flips.beyond if flips.beyond < priced.bound else known)
        planes = tilted_prices(lp, vertex, flips.items, flips.grouped, planes, gap)
    planes = np.ascontiguousarray(planes[:, [0, *(index + 1 for index in tracked)]])
    np.maximum(planes[:, 0], 0, out=planes[:, 0])

    profit = problem.profit(flips.base)
    gain, chosen, highest, exact, work = search_flips(
        flips.changes(problem.profits),
        flips.changes(problem.weights),
        flips.steps * flips.grouped,
        flips.closes,
        tallies,
        [limit.low - used for limit, used in zip(limits, totals, strict=True)],
        [limit.high - used for limit, used in zip(limits, totals, strict=True)],
        required,
        problem.capacity - problem.weight(flips.base),
        planes,
        known - profit,
        slack,
        max(min(standing.bound, priced.bound) - slack, known + 1) - profit,
        width,
        WORK_PER_WIDTH * width,
        run.free_memory,
        int if is_opening else run.check,
        None,
    )
    lp.work += work
    if profit + gain > known:
        standing.offer(profit + gain, flips.applied(chosen), "flips")
    reached = math.floor(highest) if highest > gain else gain
    if exact:
        reached = min(reached, gain + slack)
    return min(priced.bound, max(profit + reached, flips.beyond))
