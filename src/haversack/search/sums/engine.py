"""The schedule for subset sum: differencing first, then every tool again on a growing budget of work."""

import numpy as np

from haversack._kernels.numbers import total_at
from haversack.common.relaxation import greedy_fill
from haversack.fptas.knapsack import scheme as knapsack_scheme
from haversack.fptas.partition import bitset
from haversack.fptas.partition import scheme as partition_scheme
from haversack.fptas.partition.dense import MOST_RESIDUES, DenseRange
from haversack.fptas.partition.residues import Residues, almost_divisor
from haversack.model.incumbent import Standing
from haversack.model.integers import Ints, Positions, ascending, cell_bytes, common_divisor, joined
from haversack.search.knapsack.problem import Problem
from haversack.search.knapsack.residual import Residual
from haversack.search.knapsack.rounds import Rounds, finish_by_scheme
from haversack.search.knapsack.tools import all_tools
from haversack.search.knapsack.views import InCopies
from haversack.search.sums.clusters import clusterings, search_clusters
from haversack.search.sums.differencing import POOL_SIZE, by_differencing, by_pool
from haversack.search.sums.meet import affordable_size, best_subset, meeting_work

FIRST_KEEP = 22  # meeting this many numbers costs about as much as the Python around it
FIRST_BUDGET = 1 << 18
GROWTH = 4
# An exact method runs once its work is within this many budgets: the heuristics would soon cost as much.
EXACT_LEAD = 16
MOST_CLUSTER_WORK = 1 << 24  # keeps its sorts, which cannot be interrupted, to tens of milliseconds
GENERAL_SHARE = 1 / 8  # of the budget, for the knapsack tools, which catch what has no structure known here


def solve_sums(values: Ints, target: int, best: Standing, halving: bool = False) -> None:
    """Settle ``best`` with the largest sum of positive values up to the target, which is below their total.

    ``halving`` says that the target is half the total, rounded down.
    """
    search = SumSearch(values, target, best)
    search.open(halving)
    if best.settled:
        return
    search.prepare()
    budget = FIRST_BUDGET + 20 * len(values)
    scheme = partition_scheme if halving else knapsack_scheme
    started = best.run.work
    while not best.settled and best.run.work - started < scheme.predicted_work(len(values), best):
        search.round(budget)
        if not best.settled:
            search.general(budget)
        budget *= GROWTH
    search.drop_rounds()
    if best.settled:
        return
    if halving:
        partition_scheme.approximate_partition(values, best)
    else:
        finish_by_scheme(search.residual())


class SumSearch:
    """The tools. Each aims at the present bound, since no sum lies between that and the target."""

    def __init__(self, values: Ints, target: int, best: Standing) -> None:
        self.values, self.limit, self.best, self.run = values, target, best, best.run
        self.divisor = common_divisor(values)
        self.rounds: Rounds | None = None
        best.tighten(target - target % self.divisor, "divisor")

    @property
    def target(self) -> int:
        return min(self.limit, self.best.bound)

    @property
    def enough(self) -> int:
        return self.target - self.best.slack

    def offer(self, items: Positions | None, engine: str) -> None:
        if items is not None:
            self.best.offer(total_at(self.values, items), items, engine)

    def open(self, halving: bool) -> None:
        """Quick answers, which settle most instances with many values."""
        values, best, run = self.values, self.best, self.run
        exacting = not run.eps
        self.offer(greedy_fill(values, self.target, rounds=2), "greedy")
        if len(values) <= FIRST_KEEP:
            self.meet()
            return
        sampled = len(values) > 2 * POOL_SIZE
        if best.value < self.enough and (sampled or not halving):
            self.offer(by_pool(values, self.target, FIRST_KEEP, self.enough, run), "differencing")
        # Only an explicit eps excuses a split that is worse than plain differencing.
        if (
            halving
            and (exacting or not sampled)
            and best.value < (enough := self.target if exacting else self.enough)
        ):
            half = int(values.sum()) // 2
            self.offer(by_differencing(values, half, FIRST_KEEP, enough, run, halving), "differencing")

    def prepare(self) -> None:
        """Sort, and apply the bound from residues."""
        values, best = self.values, self.best
        with self.run.stage("residues") as stage:
            self.run.hold(len(values) * (40 + 3 * cell_bytes(values)))
            order = ascending(values)
            self.order = order[values[order] <= self.target]
            self.ordered = values[self.order]
            self.offer(self.order[::-1][greedy_fill(self.ordered[::-1], self.target, rounds=128)], "greedy")
            best.tighten(int(self.ordered.sum()), "greedy")
            if best.settled:
                return
            self.clusterings = clusterings(self.ordered)
            residues = Residues(self.ordered, almost_divisor(self.ordered), MOST_RESIDUES)
            self.residues = residues if residues.complete and residues.divisor > self.divisor else None
            if self.residues is not None:
                best.tighten(residues.at_most(self.target), "divisor")
            stage.work = 30 * len(values) + 16 * residues.work + 30_000

    def round(self, budget: int) -> None:
        """A turn for each tool that is made for sums."""
        for tool in (self.exactly, self.by_residue, self.clusters, self.differencing, self.dense):
            if not self.best.settled:
                tool(budget)

    def exactly(self, budget: int) -> None:
        """The cheaper of the exact methods, if it is affordable. Otherwise a bitset on a sample."""
        limit = self.target // self.divisor
        units = self.ordered if self.divisor == 1 else self.ordered // self.divisor
        fits = limit // 3 <= self.run.free_memory
        shifting = 2 * bitset.bitset_work(units, limit) if fits else np.inf
        if meeting_work(len(units)) <= min(shifting, EXACT_LEAD * budget):
            self.meet()
        elif shifting <= budget:
            self.best.tighten(self.bitset(np.arange(len(units)), limit), "bitset")
        elif fits and (size := budget * bitset.BITS_PER_WORK // (2 * limit + 1)) >= 2 * limit.bit_length():
            sample = np.unique(np.linspace(0, len(units) - 1, size, dtype=int))
            if units[sample].sum() > limit:
                self.bitset(sample, limit)

    def meet(self) -> None:
        best, enough = self.best, self.enough
        fitting = np.flatnonzero(self.values <= self.target)
        items = best_subset(self.values[fitting], self.target, best.value, enough, self.run)
        self.offer(None if items is None else fitting[items], "meet_in_the_middle")
        if best.value < enough:
            best.tighten(best.value, "meet_in_the_middle")

    def bitset(self, sample: Positions, limit: int) -> int:
        """Offer the best sum of the sampled values, and return it."""
        with self.run.stage("bitset") as stage:
            units = (self.ordered[sample] // self.divisor).astype(np.int64)
            stage.work = 2 * bitset.bitset_work(units, limit)
            reached = bitset.largest_up_to(bitset.reachable(units, limit, self.run), limit)
            if reached * self.divisor > self.best.value:
                self.offer(self.order[sample[bitset.witness(units, reached, self.run)]], "bitset")
        return reached * self.divisor

    def by_residue(self, budget: int) -> None:
        """Let the values that an almost-divisor does not divide settle the residue, and the others the rest."""
        if self.residues is None:
            return
        target = self.residues.at_most(self.target)
        odd_ones = self.residues.items_for(target)
        multiples = np.flatnonzero(self.ordered % self.residues.divisor == 0)
        base = int(self.ordered[odd_ones].sum())
        if base <= target:
            rest = by_pool(
                self.ordered[multiples], target - base, affordable_size(budget), self.enough - base, self.run
            )
            self.offer(None if rest is None else self.order[joined((odd_ones, multiples[rest]))], "differencing")

    def clusters(self, budget: int) -> None:
        keep = affordable_size(budget / 4)
        for clusters in self.clusterings:
            if not self.best.settled:
                work = min(budget, MOST_CLUSTER_WORK)
                search_clusters(self.ordered, self.order, clusters, self.target, work, keep, self.best)

    def differencing(self, budget: int) -> None:
        items = by_differencing(self.ordered, self.target, affordable_size(budget), self.enough, self.run)
        self.offer(None if items is None else self.order[items], "differencing")

    def dense(self, budget: int) -> None:
        """The paper's certificate, without error: inside its range, the residues decide every target."""
        if self.ordered.dtype == object:
            return
        held, target = self.run.held, self.target
        most_work = min(budget, self.run.free_memory // 8)
        dense = DenseRange.find(self.ordered, 0, most_work, self.run)
        if dense is not None and dense.start <= dense.at_most(target) and target <= dense.total - dense.start:
            self.best.tighten(dense.at_most(target), "dense_range")
            self.offer(self.order[dense.items_for(dense.at_most(target), self.run)], "dense_range")
        self.run.held = held

    def general(self, budget: int) -> None:
        if self.rounds is None:
            residual = self.residual()
            self.rounds = Rounds(all_tools(residual.problem, residual), residual)
        self.run.held -= self.rounds.bytes
        self.rounds.advance(lambda: budget * GENERAL_SHARE)
        self.run.held += self.rounds.bytes

    def drop_rounds(self) -> None:
        self.run.held -= self.rounds.bytes if self.rounds else 0
        self.rounds = None

    def residual(self) -> Residual:
        fitting = (self.values <= self.target).astype(np.int64)
        problem = Problem(self.values, self.values, self.target)
        return Residual(problem, np.zeros_like(fitting), fitting, InCopies(self.best))
