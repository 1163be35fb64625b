"""Search outward from an LP optimum, in order of reduced cost, under a capacity and a limit on a count."""

import math

import numpy as np

from haversack._kernels import states
from haversack.model.incumbent import Standing, usable_slack
from haversack.model.integers import Ints, Positions, cell_bytes, run_starts, sized_for
from haversack.search.knapsack.cuts import Cut
from haversack.search.knapsack.prices import ROUNDING, Floats, Options

_GOLDEN = (math.sqrt(5) - 1) / 2
# The planes tilt the LP's prices by up to the loss of this many-th cheapest change, and by thirds of that.
TILT_RANK = 64


class Choices:
    """Each group's departures from a rounded LP optimum, with what they lose at the LP's prices.

    ``binds`` says whether the cut is a constraint of the problem, or merely follows from it.
    """

    def __init__(self, options: Options, cut: Cut, binds: bool) -> None:
        self.options, self.cut, self.binds = options, cut, binds
        size, groups = len(options.profits), options.groups
        options.run.require(size * (200 + 8 * cell_bytes(options.profits)))
        # Index `size` is the empty choice, which every group has.
        self.base = np.full(int(groups[-1]) + 1, size)
        taken = _rounded(cut.prices.shares, groups)
        self.base[groups[taken]] = taken
        self.totals = [int(column[taken].sum()) for column in (options.profits, options.weights, cut.counts)]
        self.targets = np.arange(size)
        self.targets[taken] = size
        gains = np.append(options.gains(cut.prices, cut.counts.astype(float)), 0)
        self.losses = gains[self.base[groups]] - gains[self.targets]
        self.noise = abs(cut.bound) * ROUNDING * 16

    def search(self, standing: Standing, width: int, engine: str) -> int:
        """One pass with at most ``width`` states. Returns the work done."""
        options, cut, run = self.options, self.cut, self.options.run
        known, slack = standing.value, usable_slack(standing)
        gap = cut.bound - (known + slack) - 1 + self.noise
        order = self._ordered(np.flatnonzero(self.losses <= gap))
        groups = options.groups[order]
        sources, targets = self.base[groups], self.targets[order]
        largest = max(int(abs(options.profits).sum()), int(abs(options.weights).sum()))

        def changes(column: Ints) -> Ints:
            padded = np.append(column, np.zeros(1, column.dtype))
            return padded[targets] - padded[sources]

        profit, weight, count = self.totals
        gain, picked, bound, truncated, work = states.choose(
            np.append(run_starts(groups), len(order)),
            sized_for(changes(options.profits), largest),
            sized_for(changes(options.weights), largest),
            changes(cut.counts),
            self._planes(self.losses[order], gap),
            options.capacity - weight,
            cut.limit - count,
            self.binds,
            known - profit,
            slack,
            standing.bound - slack - profit,
            width,
            run.free_memory,
            run.check,
        )
        if profit + gain > known:
            chosen = self.base.copy()
            chosen[groups[picked]] = targets[picked]
            standing.offer(profit + gain, chosen[chosen < len(self.targets)], engine)
        limit = math.floor(max(bound, gain)) if truncated else min(math.floor(max(bound, gain)), gain + slack)
        standing.tighten(max(profit + limit, known + slack), engine)
        return work + 20 * len(self.targets) + 40_000

    def _ordered(self, changes: Positions) -> Positions:
        """Groups by their least loss. Free changes go largest count first, and otherwise well mixed."""
        groups = self.options.groups[changes]
        starts = run_starts(groups)
        least = np.minimum.reduceat(self.losses[changes], starts) if len(changes) else np.empty(0)
        mixed = groups[starts] * _GOLDEN % 1 - np.abs(self.cut.counts[changes[starts]]) - 1
        keys = np.where(least > self.noise, least, mixed)
        return changes[np.argsort(np.repeat(keys, np.diff(starts, append=len(changes))), kind="stable")]

    def _planes(self, losses: Floats, gap: float) -> Floats:
        """The LP's prices, then prices that raise or lower the gains of light or of heavy items a little."""
        prices, sizes = self.cut.prices, np.abs(self.options.sizes)
        positive = losses[losses > self.noise]
        rank = min(TILT_RANK, len(positive) - 1)
        reach = max(float(np.partition(positive, rank)[rank]) if len(positive) else gap, self.noise)
        index = np.arange(states.PLANES) - 1
        signs = 1 - index % 2 * 2
        if prices.count:
            sizes = sizes / np.maximum(np.abs(self.cut.counts), 1)
            light, heavy = float(sizes.min()), float(sizes.max())
            scales = signs * reach / 3.0 ** (index // 4)
            turns = index // 2 % 2 * 2 / max(heavy - light, 1)
            per_count = np.where(turns, -turns * (light + heavy) / 2, 1) * math.copysign(1, self.cut.counts.sum())
            tilts = np.array([turns, per_count]) * scales
        else:
            tilts = np.array([signs * 4 * reach / 2.0 ** (index // 2) / max(sizes.max(), 1), 0 * signs])
        tilts[:, 0] = 0
        return np.maximum(tilts + np.array([[prices.weight], [prices.count]]), 0)


def _rounded(shares: Floats, groups: Positions) -> Positions:
    """At most one item of each group, each about as often as its share says."""
    partial = np.flatnonzero((shares > 0) & (shares < 1))
    own, owners = shares[partial], groups[partial]
    starts = run_starts(owners)
    reached = np.cumsum(own)
    reached -= np.repeat((reached - own)[starts], np.diff(starts, append=len(own)))
    hits = np.flatnonzero(reached > (owners + 1) * _GOLDEN % 1)
    taken = np.sort(np.append(np.flatnonzero(shares >= 1), partial[hits]))
    return taken[run_starts(groups[taken])]
