"""The (max,+) merge of step functions, and divide and conquer over many (``dc``).

The product is a blocked quadratic kernel. That gives up the sub-polynomial factor of Williams' algorithm,
which wins at no size that fits in memory.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from haversack.common.envelope import undominated
from haversack.fptas.knapsack.costs import CALL_WORK, CELL_WORK, PAIRS_PER_WORK, STEPS_PER_MERGE
from haversack.fptas.knapsack.job import Job
from haversack.fptas.knapsack.step_function import StepFunction
from haversack.model.integers import Ints, Positions, cell_bytes, joined, run_starts, wide_enough

if TYPE_CHECKING:
    from haversack._kernels.schemes import Band, Table

LISTED_PAIR_WORK = 16  # listed and sorted by NumPy
SPARSE_PAIRS_PER_WORK = 4  # in the scalar kernel
MOST_LISTED_PAIRS = 1 << 19  # keeps one uninterruptible sort to a few tens of milliseconds
PAIRS_PER_THREAD = 1 << 24  # about a millisecond, against a tenth of that to start a thread
SAMPLE_EVERY = 61  # blocks; a prime, so that the sample does not fall in step with a lattice
ANY_WORK = 1 << 56


class Merged(StepFunction):
    """The best split of each weight between two functions."""

    def __init__(
        self, left: StepFunction, right: StepFunction, steps: tuple[Ints, Ints], loss: int, grid: int
    ) -> None:
        super().__init__(*steps, left.loss + right.loss + loss, grid)
        self.left, self.right = left, right

    def items_for(self, profit: int, job: Job) -> Positions:
        left, right = self.left, self.right
        with job.run.stage("recovery") as stage:
            own = slice(
                np.searchsorted(left.profits, profit - right.top), np.searchsorted(left.profits, profit) + 1
            )
            partners = np.searchsorted(right.profits, profit - left.profits[own])
            weights: Ints = wide_enough(left.weights[own], 2 * job.capacity) + right.weights[partners]
            share = int(left.profits[own][np.argmin(weights)])
            stage.work = 2 * len(weights)
        return joined((left.items_for(share, job), right.items_for(max(profit - share, 0), job)))


class Merge:
    """A merge yet to be done, up to the profit ``most``. It loses at most three times ``step``.

    Only a *band* of the splits is looked at. The inputs' convex hulls rule out others for certain. If ``reach``
    is given, splits whose two profits differ by more are skipped on chance, and the job gets an audit of those.
    """

    def __init__(
        self, left: StepFunction, right: StepFunction, most: int, step: int, job: Job, reach: int | None = None
    ) -> None:
        self.left, self.right, self.most, self.job, self.reach = left, right, most, job, reach
        # A function that is sampled against itself stands for one like it, on another grid.
        self.grid = 1 if left is right else math.gcd(left.grid, right.grid)
        self.step = max(step, self.grid)
        self.tolerant = job.switches.band and self.step > self.grid
        self.rows, self.columns = (min(each.top, most) // self.step + 1 for each in (left, right))
        self.limit = most // self.step + 1
        self.layout_work = (self.rows + self.columns) * CELL_WORK + CALL_WORK
        # What the pairs cost at most: all pairs of cells, or all pairs of steps.
        self.dense_work = self.rows * self.columns // PAIRS_PER_WORK
        steps = min(len(left.profits), self.rows) * min(len(right.profits), self.columns)
        self.sparse_work = steps // SPARSE_PAIRS_PER_WORK

    def within(self, work: float) -> Merged | None:
        """The merged function, or None if its pairs take more than this work."""
        listed = len(self.left.profits) * len(self.right.profits)
        if listed <= MOST_LISTED_PAIRS and listed * LISTED_PAIR_WORK <= self._most_work:
            return self._by_listing()
        with self.job.run.stage("merge") as stage:
            first, second = self._tables()
            table, pairs, proven = None, 0, True
            # The band is unknown until tried, so it gets as much work as the pairs of steps would take.
            if self.sparse_work > min(self.layout_work, self.dense_work):
                table, pairs, proven = self._banded(first, second, self.reach, min(work, self.sparse_work))
            stage.work = pairs // PAIRS_PER_WORK + self.layout_work
            # Rounding a multiple of the grid down to the step drops a multiple of their common divisor.
            loss = sum(self.step - math.gcd(each.grid, self.step) for each in (self.left, self.right))
            if table is not None:
                loss += self.step * self.tolerant
            elif self.sparse_work <= work:
                table, proven = first.sparse_product(second, self.limit, self.job.run.check), True
                stage.work += self.sparse_work
            else:
                return None
            merged = Merged(self.left, self.right, self.job.steps(table), loss, self.step)
        if not proven:
            self.job.audits.append(partial(self._audit, merged))
        return merged

    def done(self) -> Merged:
        merged = self.within(ANY_WORK)
        assert merged is not None
        return merged

    def seems_within(self, work: float) -> bool:
        """Whether a sample of the band says that the merge takes no more than this work."""
        if self._most_work <= work or self.layout_work >= work:
            return self._most_work <= work
        with self.job.run.stage("merge") as stage:
            most_pairs = int(min(work - self.layout_work, ANY_WORK) * PAIRS_PER_WORK / SAMPLE_EVERY)
            first, second = self._tables()
            band = self._band(self.reach)
            pairs = first.sampled_pairs(second, self.limit, band, SAMPLE_EVERY, most_pairs, self.job.run.check)
            stage.work = pairs // PAIRS_PER_WORK + self.layout_work // 2
        return pairs <= most_pairs

    @property
    def _most_work(self) -> int:
        return min(self.dense_work, self.sparse_work) + self.layout_work

    def _by_listing(self) -> Merged:
        left, right, job = self.left, self.right, self.job
        with job.run.stage("merge") as stage:
            stage.work = len(left.profits) * len(right.profits) * LISTED_PAIR_WORK + CALL_WORK
            weights = wide_enough(left.weights, 2 * job.capacity)
            job.run.require(len(left.profits) * len(right.profits) * (48 + 3 * cell_bytes(weights)))
            weights = np.add.outer(weights, right.weights).ravel()
            fitting = weights <= job.capacity
            profits, weights = np.add.outer(left.profits, right.profits).ravel()[fitting], weights[fitting]
            front = undominated(profits, weights)
            kept = front[run_starts(profits[front] // self.step)]
            job.run.hold(len(kept) * (8 + cell_bytes(weights)))
            merged = Merged(left, right, (profits[kept], weights[kept]), 0, self.grid)
            merged.loss += int((profits[front] - merged.at(weights[front])).max())
        return merged

    def _tables(self) -> list["Table"]:
        self.job.run.require((self.rows + self.columns) * (4 * self.job.cell_bytes + 24))
        inputs = self.left, self.right
        return [self.job.table(each.profits, each.weights, self.step, self.most) for each in inputs]

    def _band(self, reach: int | None) -> "Band":
        apart = self.rows + self.columns
        if reach is not None:
            apart = min((reach + self.left.loss + self.right.loss) // self.step + 1, apart)
        return apart, self.job.switches.band, self.tolerant

    def _banded(
        self, first: "Table", second: "Table", reach: int | None, work: float
    ) -> tuple["Table | None", int, bool]:
        run = self.job.run
        threads = min(run.threads, self.rows * self.columns // PAIRS_PER_THREAD + 1)
        most_pairs = int(min(work, ANY_WORK) * PAIRS_PER_WORK)
        return first.convolve(second, self.limit, self._band(reach), most_pairs, threads, run.check)

    def _audit(self, merged: Merged) -> int:
        """The most by which the merge, with nothing skipped on chance, is above ``merged``."""
        with self.job.run.stage("audit") as stage:
            first, second = self._tables()
            table, pairs, _ = self._banded(first, second, None, ANY_WORK)
            assert table is not None
            stage.work = pairs // PAIRS_PER_WORK + self.layout_work
            profits, weights = table.steps()
            return max(int((profits - merged.at(weights)).max()), 0)


def merge_all(functions: Sequence[StepFunction], most: int, budget: int, job: Job) -> StepFunction:
    """Merge in a balanced tree, losing at most ``budget`` more than the functions together."""
    tops = [function.top for function in functions]
    # A merge costs rows * columns / share^2, so shares by the cube root of the area minimise the total.
    claims = {
        (start, stop): math.cbrt(min(sum(tops[start:middle]), most) * min(sum(tops[middle:stop]), most) + 1)
        for start, middle, stop in _tree(0, len(functions))
    }
    total = sum(claims.values()) * (1 + 1e-9)
    merged = {(index, index + 1): function for index, function in enumerate(functions)}
    for start, middle, stop in _tree(0, len(functions)):
        step = int(budget * claims[start, stop] / total) // STEPS_PER_MERGE
        merged[start, stop] = Merge(merged[start, middle], merged[middle, stop], most, step, job).done()
    return merged[0, len(functions)]


def _tree(start: int, stop: int) -> Iterator[tuple[int, int, int]]:
    """The merges of a balanced tree, children first."""
    if stop - start > 1:
        middle = (start + stop) // 2
        yield from _tree(start, middle)
        yield from _tree(middle, stop)
        yield start, middle, stop
