"""Search outward from an LP optimum, in order of reduced cost, under a capacity and a limit on a count."""

import math

import numpy as np

from haversack._kernels.knapsack import PLANES, choose
from haversack._kernels.numbers import total_at
from haversack.model.incumbent import Standing, usable_slack
from haversack.model.integers import Positions, cell_bytes, run_lengths, run_starts
from haversack.search.knapsack.prices import ROUNDING, Cut, Floats, Options

# The planes tilt the LP's prices by up to the loss of this many-th cheapest change, and by thirds of that.
TILT_RANK = 64


class Choices:
    """Each group's departures from a rounded LP optimum, with what they lose at the LP's prices.

    Keeps only those that could be part of a selection worth more than ``goal``.
    """

    def __init__(self, options: Options, cut: Cut, goal: int) -> None:
        self.options, self.cut = options, cut
        size, groups = len(options.profits), options.groups
        options.run.require(size * (200 + 8 * cell_bytes(options.profits)))
        # Index `size` is the empty choice, which every group has. For a group's base, that is the departure.
        taken = _rounded(cut.shares, groups)
        self.base = np.full(int(groups[-1]) + 1, size)
        self.base[groups[taken]] = taken
        columns = options.profits, options.weights, cut.counts
        self.totals = [total_at(column, taken) for column in columns]
        gains = np.zeros(size + 1)
        gains[:-1] = options.values - cut.weight_price * options.sizes - cut.count_price * cut.counts
        losses = gains[self.base][groups] - gains[:-1]
        losses[taken] = gains[taken]
        self.noise = abs(cut.bound) * ROUNDING * 16
        order = self._ordered(np.flatnonzero(losses <= self._gap(goal)), losses)
        self.groups, self.losses = groups[order], losses[order]
        sources = self.base[self.groups]
        self.targets = np.where(sources == order, size, order)
        self.changes = [
            np.where(self.targets < size, column[order], 0) - np.where(sources < size, column[sources % size], 0)
            for column in columns
        ]

    def _gap(self, goal: int) -> float:
        return self.cut.bound - goal - 1 + self.noise

    def search(self, standing: Standing, width: int, binds: bool, engine: str) -> tuple[int, int]:
        """One pass with at most ``width`` states. Returns a bound on the cut's selections, and the work done.

        ``binds`` may be false if no selection outside the cut beats the incumbent.
        """
        run, known, slack = self.options.run, standing.value, usable_slack(standing)
        gap = self._gap(known + slack)
        kept = np.flatnonzero(self.losses <= gap)
        profit, weight, count = self.totals
        profits, weights, counts = (column[kept] for column in self.changes)
        gain, picked, bound, truncated, work = choose(
            np.append(run_starts(self.groups[kept]), len(kept)),
            profits,
            weights,
            counts,
            self._planes(self.losses[kept], gap),
            self.options.capacity - weight,
            self.cut.limit - count,
            binds,
            known - profit,
            slack,
            max(min(standing.bound, math.floor(self.cut.bound)) - slack, known + 1) - profit,
            width,
            run.free_memory,
            run.check,
        )
        if profit + gain > known:
            chosen = self.base.copy()
            chosen[self.groups[kept[picked]]] = self.targets[kept[picked]]
            standing.offer(profit + gain, chosen[chosen < len(self.options.profits)], engine)
        limit = math.floor(max(bound, gain)) if truncated else min(math.floor(max(bound, gain)), gain + slack)
        return max(profit + limit, known + slack), work + 10 * len(self.losses) + 30_000

    def _ordered(self, changes: Positions, losses: Floats) -> Positions:
        """Groups by their least loss. Free changes go largest count first, and otherwise well mixed."""
        groups, least = self.options.groups[changes], losses[changes]
        if self.options.starts is not None and len(changes):
            starts = run_starts(groups)
            least = np.repeat(np.minimum.reduceat(least, starts), run_lengths(starts, len(changes)))
        mixed = _spread(groups) - (np.abs(self.cut.counts[changes]) if self.options.starts is None else 0) - 1
        return changes[np.argsort(np.where(least > self.noise, least, mixed), kind="stable")]

    def _planes(self, losses: Floats, gap: float) -> Floats:
        """The LP's prices, then prices that raise or lower the gains of light or of heavy items a little."""
        cut, sizes = self.cut, np.abs(self.options.sizes)
        positive = losses[losses > self.noise]
        rank = min(TILT_RANK, len(positive) - 1)
        reach = max(float(np.partition(positive, rank)[rank]) if len(positive) else gap, self.noise)
        index = np.arange(PLANES) - 1
        signs = 1 - index % 2 * 2
        if cut.count_price:
            sizes = sizes / np.maximum(np.abs(self.cut.counts), 1)
            light, heavy = float(sizes.min()), float(sizes.max())
            scales = signs * reach / 3.0 ** (index // 4)
            turns = index // 2 % 2 * 2 / max(heavy - light, 1)
            per_count = np.where(turns, -turns * (light + heavy) / 2, 1) * math.copysign(1, self.cut.counts.sum())
            tilts = np.array([turns, per_count]) * scales
        else:
            tilts = np.array([signs * 4 * reach / 2.0 ** (index // 2) / max(sizes.max(), 1), 0 * signs])
        tilts[:, 0] = 0
        return np.maximum(tilts + np.array([[cut.weight_price], [cut.count_price]]), 0)


def _spread(numbers: Positions) -> Floats:
    """Evenly spread fractions, by the golden ratio."""
    return ((numbers + 1) * 2654435769 & 0xFFFFFFFF) / 2**32


def _rounded(shares: Floats, groups: Positions) -> Positions:
    """At most one item of each group, each about as often as its share says."""
    partial = np.flatnonzero((shares > 0) & (shares < 1))
    own, owners = shares[partial], groups[partial]
    starts = run_starts(owners)
    reached = np.cumsum(own)
    reached -= np.repeat((reached - own)[starts], run_lengths(starts, len(own)))
    hits = np.flatnonzero(reached > _spread(owners))
    taken = np.sort(np.append(np.flatnonzero(shares >= 1), partial[hits]))
    return taken[run_starts(groups[taken])]


class Branches:
    """Searches under cuts that hold every selection between them."""

    def __init__(self, options: Options, cuts: list[Cut], constraint: bool = False) -> None:
        self.options, self.cuts = options, cuts
        self.constraint = constraint  # the one cut is the caller's, so selections outside it are not allowed
        self.bounds = [math.floor(cut.bound) for cut in cuts]
        self.searches: dict[int, Choices] = {}

    def search(self, standing: Standing, width: int, engine: str) -> int:
        """One pass under each cut that is still open, the most hopeful first. Returns the work done."""
        work = 0
        for index in sorted(range(len(self.cuts)), key=lambda each: -self.bounds[each]):
            goal = standing.value + standing.slack
            if self.bounds[index] <= goal or standing.settled:
                continue
            if index not in self.searches:
                self.searches[index] = Choices(self.options, self.cuts[index], goal)
                work += 8 * len(self.options.profits) + 30_000
            binds = self.constraint or sum(bound > standing.value for bound in self.bounds) > 1
            bound, done = self.searches[index].search(standing, width, binds, engine)
            self.bounds[index], work = min(self.bounds[index], bound), work + done
            standing.tighten(max(self.bounds), engine)
        standing.tighten(max(self.bounds), engine)
        return work
