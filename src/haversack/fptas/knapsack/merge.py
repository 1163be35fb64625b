"""The (max,+) merge of step functions, and divide and conquer over many (``dc``).

The product is a blocked quadratic kernel. That gives up the sub-polynomial factor of Williams' algorithm,
which wins at no size that fits in memory.
"""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from haversack.common.envelope import undominated
from haversack.fptas.knapsack.job import Job
from haversack.fptas.knapsack.step_function import StepFunction
from haversack.model.integers import Ints, Positions, cell_bytes, joined, run_starts, wide_enough

# Approximate costs, in the units of work that `Run` counts.
PAIRS_PER_WORK = 48  # in the vector kernel
LISTED_PAIR_WORK = 16  # listed and sorted by NumPy
CELL_WORK = 4  # laying out one cell, with its hull

MOST_LISTED_PAIRS = 1 << 19  # keeps one uninterruptible sort to a few tens of milliseconds
PAIRS_PER_THREAD = 1 << 24  # about a millisecond, against a tenth of that to start a thread


class Merged(StepFunction):
    """The best split of each weight between two functions, up to the profit ``most``.

    Loses at most ``budget`` more than the two together. If ``reach`` is given, splits whose two profits
    differ by more may be skipped, and ``proven`` says whether one of those could have mattered.
    """

    def __init__(
        self,
        left: StepFunction,
        right: StepFunction,
        most: int,
        budget: int,
        job: Job,
        reach: int | None = None,
    ) -> None:
        self.left, self.right = left, right
        self.loss, self.proven = left.loss + right.loss, left.proven and right.proven
        self.grid = math.gcd(left.grid, right.grid)
        # A step is lost on each input, and one to the tolerance of the band.
        step = max(budget // (3 if job.switches.band else 2), self.grid)
        rows, columns = (min(each.top, most) // step + 1 for each in (left, right))
        pairs = len(left.profits) * len(right.profits)
        table_work = rows * columns // PAIRS_PER_WORK + (rows + columns) * CELL_WORK
        with job.run.stage("merge") as stage:
            if pairs <= MOST_LISTED_PAIRS and pairs * LISTED_PAIR_WORK <= table_work:
                self._list_pairs(budget + 1, job)
                stage.work = pairs * LISTED_PAIR_WORK
            else:
                job.run.require((rows + columns) * (4 * job.cell_bytes + 24))
                threads = min(job.run.threads, rows * columns // PAIRS_PER_THREAD + 1)
                pairs = self._convolve(step, most, reach, threads, job)
                stage.work = pairs // PAIRS_PER_WORK + (rows + columns) * CELL_WORK

    def _list_pairs(self, bucket: int, job: Job) -> None:
        left, right = self.left, self.right
        weights = wide_enough(left.weights, 2 * job.capacity)
        job.run.require(len(left.profits) * len(right.profits) * (48 + 3 * cell_bytes(weights)))
        weights = np.add.outer(weights, right.weights).ravel()
        fitting = weights <= job.capacity
        profits, weights = np.add.outer(left.profits, right.profits).ravel()[fitting], weights[fitting]
        front = undominated(profits, weights)
        kept = front[run_starts(profits[front] // bucket)]
        self.profits, self.weights = profits[kept], weights[kept]
        self.loss += int((profits[front] - self.at(weights[front])).max())
        job.run.hold(len(kept) * (8 + cell_bytes(weights)))

    def _convolve(self, step: int, most: int, reach: int | None, threads: int, job: Job) -> int:
        inputs = self.left, self.right
        first, second = (job.table(np.minimum(each.profits, most), each.weights, step) for each in inputs)
        tolerant = job.switches.band and step > self.grid
        everything = len(first) + len(second)
        apart = everything if reach is None else min((reach + self.loss) // step + 1, everything)
        table, pairs, proven = first.convolve(
            second, most // step + 1, apart, job.switches.band, tolerant, threads, job.run.check
        )
        self.profits, self.weights = job.steps(table)
        self.loss += step * (tolerant + sum(each.grid % step > 0 for each in inputs))
        self.grid, self.proven = step, self.proven and proven
        return pairs

    def items_for(self, profit: int, job: Job) -> Positions:
        left, right = self.left, self.right
        first = int(np.searchsorted(left.profits, profit - right.top))
        partners = np.searchsorted(right.profits, profit - left.profits[first:])
        weights: Ints = wide_enough(left.weights[first:], 2 * job.capacity) + right.weights[partners]
        own = int(left.profits[first + np.argmin(weights)])
        return joined((left.items_for(own, job), right.items_for(max(profit - own, 0), job)))


def merge_all(
    functions: Sequence[StepFunction],
    most: int,
    budget: int,
    job: Job,
    reach: Callable[[int, int], int] | None = None,
) -> StepFunction:
    """Merge in a balanced tree, losing at most ``budget`` more than the functions together.

    ``reach(start, stop)`` gives the band for the merge that completes ``functions[start:stop]``.
    """
    tops = [function.top for function in functions]
    # A merge costs rows * columns / share^2, so shares by the cube root of the area minimise the total.
    claims = {
        (start, stop): math.cbrt(min(sum(tops[start:middle]), most) * min(sum(tops[middle:stop]), most) + 1)
        for start, middle, stop in _tree(0, len(functions))
    }
    total = sum(claims.values()) * (1 + 1e-9)
    merged = {(index, index + 1): function for index, function in enumerate(functions)}
    for start, middle, stop in _tree(0, len(functions)):
        share = int(budget * claims[start, stop] / total)
        band = None if reach is None else reach(start, stop)
        merged[start, stop] = Merged(merged[start, middle], merged[middle, stop], most, share, job, band)
    return merged[0, len(functions)]


def _tree(start: int, stop: int) -> Iterator[tuple[int, int, int]]:
    """The merges of a balanced tree, children first."""
    if stop - start > 1:
        middle = (start + stop) // 2
        yield from _tree(start, middle)
        yield from _tree(middle, stop)
        yield start, middle, stop
