"""Random partitioning with banded merges (``lemma:knapmain``).

A chain's time is its items times its cells. Cutting the items into leaves cuts both, at the price of merges.
A *group* is some items on one grid. Groups are dealt to the two halves of each merge by fair coins, so that any
one selection splits almost evenly, and a merge needs only the band of nearly even splits.
"""

import math
from itertools import pairwise

import numpy as np

from haversack.fptas.knapsack import costs
from haversack.fptas.knapsack.equal_profits import GridChain
from haversack.fptas.knapsack.few_profits import one_chain
from haversack.fptas.knapsack.grids import GridItems
from haversack.fptas.knapsack.job import Job
from haversack.fptas.knapsack.merge import Merge
from haversack.fptas.knapsack.part import Part
from haversack.fptas.knapsack.step_function import StepFunction
from haversack.model.integers import Positions, joined, ranks_in_runs, run_starts

LARGEST_GROUP = 3  # times the mean number of items on a grid
GIVE_UP_AT = 3  # a merge is abandoned once it has taken this many times the work of the chain that it replaces


def random_partition(part: Part, budget: int, job: Job, name: str, depth: int | None = None) -> StepFunction:
    """The part's function, losing at most ``budget``.

    There are ``2^depth`` leaves (Delta_0). By default the tree is as deep as its real bands make worthwhile.
    """
    with job.run.stage("random_partition") as stage:
        stage.work = 10 * len(part.items)
        deepest = _deepest(part.shape, budget, job) if depth is None else depth
    if not deepest:
        return one_chain(part, budget, job, name)
    merging = int(budget * costs.MERGE_SHARE)
    rounding = int((budget - merging) * costs.ROUNDING_SHARE)
    items, loss = part.on_grids(rounding, budget - merging - rounding, job)
    if len(items) < 2:
        return one_chain(part, budget, job, name)
    tree = Tree(items, part.most, budget - merging - loss, merging, job, name)
    audits = len(job.audits)
    function = tree.function(deepest, forced=depth is not None)
    function.loss += loss
    entry = job.run.stats["random_partition"]
    risk = job.switches.failure_probability if len(job.audits) > audits else 0.0
    entry["failure_probability"] = entry.get("failure_probability", 0.0) + risk
    return function


def _deepest(shape: costs.Shape, budget: int, job: Job) -> int:
    """The best depth if the hulls leave narrow bands. Wider ones can only call for less."""
    if not job.switches.random_partition or budget <= 0:
        return 0
    # Merges keep their share of the budget even if their bands prove wide, so a typical band must pay for it.
    if not costs.cheapest_tree(shape, budget, costs.typical_band)[1]:
        return 0
    return costs.cheapest_tree(shape, budget, costs.least_band)[1]


class Tree:
    """Chains on random leaves, which lose at most ``regridding`` together, and merges that lose ``merging``.

    A node is an array of group numbers. Its two halves are joined by a merge, or, if that would take longer, by
    continuing the first half's chain with the second half's items.
    """

    def __init__(self, items: GridItems, most: int, regridding: int, merging: int, job: Job, name: str) -> None:
        self.most, self.regridding, self.merging, self.job, self.name = most, regridding, merging, job, name
        self.items = items = items[np.argsort(items.grids, kind="stable")]
        largest = LARGEST_GROUP * len(items) // len(run_starts(items.grids))
        starts = np.flatnonzero(ranks_in_runs(items.grids) % largest == 0)
        self.groups = [np.arange(*ends) for ends in pairwise([*starts.tolist(), len(items)])]
        self.grids, self.totals = items.grids[starts], np.add.reduceat(items.profits, starts)
        self.step = 0  # of the lowest merges
        self.forced = False  # whether to merge at any cost

    def function(self, deepest: int, forced: bool) -> StepFunction:
        """Grow the first leaf by doubling until merging two such leaves pays, and then build the rest like it."""
        self.forced = forced
        node = np.arange(len(self.groups))
        # For each level from the top: the other half, and the reach of the merge with it.
        siblings: list[tuple[Positions, int | None]] = []
        while len(siblings) < deepest and len(node) > 1:
            node, other, reach = self._halves(node)
            siblings.append((other, reach))

        since = self.job.run.work
        function = self._chain(node)
        while siblings:
            self.step = int(costs.lowest_step(self.merging, len(siblings)))
            other, reach = siblings[-1]
            # The other half will look much like this one. Alone it takes as long, and on longer tables longer.
            alone = costs.WITH_RECOVERY * (self.job.run.work - since)
            saving = alone * (self._mean_top(function.top, other) / self._mean_top(0, other) - 1)
            if forced or Merge(function, function, self.most, self.step, self.job, reach).seems_within(saving):
                break
            function = self._chain(siblings.pop()[0], function)
        for height, (other, reach) in enumerate(reversed(siblings)):
            function = self._joined(function, other, reach, height)
        return function

    def _built(self, node: Positions, height: int) -> StepFunction:
        if not height or len(node) == 1:
            return self._chain(node)
        first, other, reach = self._halves(node)
        return self._joined(self._built(first, height - 1), other, reach, height - 1)

    def _joined(self, left: StepFunction, other: Positions, reach: int | None, height: int) -> StepFunction:
        merge = Merge(left, self._built(other, height), self.most, self.step << height, self.job, reach)
        most_work = math.inf if self.forced else GIVE_UP_AT * self._continuing_work(left, other)
        return merge.within(most_work) or self._chain(other, left)

    def _halves(self, node: Positions) -> tuple[Positions, Positions, int | None]:
        """Pair up groups of like totals, and let a coin part each pair. Also returns the reach of the band."""
        with self.job.run.stage("random_partition") as stage:
            stage.work = 20 * len(node)
            ranked = node[np.argsort(-self.totals[node], kind="stable")]
            coins = self.job.random.integers(2, size=(len(node) + 1) // 2)
            sides = (np.arange(len(node)) + np.repeat(coins, 2)[: len(node)]) % 2
            # A selection's profits in two paired groups differ by the larger total at most.
            squares = float((self.totals[ranked[::2]].astype(float) ** 2).sum())
        switches, reach = self.job.switches, None
        if switches.band and switches.failure_probability:
            # One event for each cell of each merge. The finest step is above merging / groups^2.
            events = len(self.groups) ** 3 * (self.most // max(self.merging, 1) + 1)
            reach = math.ceil(costs.hoeffding_reach(squares, switches.failure_probability / events))
        return ranked[sides == 0], ranked[sides == 1], reach

    def _chain(self, node: Positions, start: StepFunction | None = None) -> StepFunction:
        items = self.items[joined(self.groups[group] for group in node)]
        budget = self.regridding * int(self.grids[node].sum()) // int(self.grids.sum())
        return GridChain(items, self.most, budget, self.job, self.name, start)

    def _mean_top(self, start: int, node: Positions) -> float:
        return costs.mean_top(start, int(self.totals[node].sum()), self.most)

    def _continuing_work(self, start: StepFunction, node: Positions) -> float:
        count = sum(len(self.groups[group]) for group in node)
        return costs.table_work(count, len(node), self._mean_top(start.top, node) / int(self.grids[node[0]]))
