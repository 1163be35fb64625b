"""Adding items grid by grid, those of equal profit together by SMAWK (``improvedsmawk``, after Chan 2018)."""

import math
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from haversack.fptas.knapsack.grids import GridItems
from haversack.fptas.knapsack.job import Job
from haversack.fptas.knapsack.step_function import StepFunction
from haversack.model.integers import Positions, joined, run_starts, sized_for

if TYPE_CHECKING:
    from haversack._kernels.schemes import Table

# A cell costs SMAWK some tens of nanoseconds, and a plain vector update a fraction of one.
SMAWK_FROM = 96
UPDATES_PER_WORK = 12

# Tables that are kept for recovery in any case. Past this, one in every sqrt(grids) is.
CHECKPOINT_BYTES = 1 << 24

_ORIGIN = np.zeros(1, np.int64)


class GridChain(StepFunction):
    """The function of ``items`` and, if given, of ``start``'s items too, up to the profit ``most``.

    For each grid the running function is rounded down to it, which loses less than one step; that grid's
    items are then added without loss. Grids are divided evenly until these losses fit ``budget``. Takes
    O(cells) for each distinct profit.
    """

    def __init__(
        self, items: GridItems, most: int, budget: int, job: Job, name: str, start: StepFunction | None = None
    ) -> None:
        self.items = items = items[np.lexsort((items.weights, items.profits, items.grids))]
        self.start, self.name = start, name
        self.most = min(most, int(items.profits.sum()) + (start.top if start else 0))
        starts = run_starts(items.grids)
        self.groups = [slice(*ends) for ends in pairwise([*starts.tolist(), len(items)])]
        grids = items.grids[starts].tolist()
        self.division, loss = _division(grids, start.grid if start else 0, self.most, budget)
        self.steps = [grid // self.division for grid in grids]
        self.checkpoints: dict[int, Table] = {}

        table_bytes = (self.most // min(self.steps) + 1) * job.cell_bytes
        crowded = table_bytes * len(grids) > CHECKPOINT_BYTES
        self.stride = math.isqrt(len(grids)) if crowded else 1
        job.run.hold(table_bytes * (len(grids) // self.stride + 1))
        job.run.require(table_bytes * (self.stride + 4))  # a stretch replayed, and the tables of a split
        table = self._replay(len(grids), self.most, self.checkpoints, self.stride, job)
        profits, weights = job.steps(table)
        loss += start.loss if start else 0
        super().__init__(profits, weights, loss, self.steps[-1], start is None or start.proven)

    def _replay(self, stop: int, most: int, known: dict[int, "Table"], stride: int, job: Job) -> "Table":
        """The table after ``stop`` groups, from the last one ``known``. Adds every ``stride``-th to those."""
        done = max((index for index in known if index <= stop), default=0)
        table = known.get(done)
        for index in range(done, stop):
            table = self._rounded(table, index, most, job)
            self._add(table, self.groups[index], most // table.step, job, self.name)
            if (index + 1) % stride == 0 and index + 1 < len(self.groups):
                known[index + 1] = table
        assert table is not None
        return table

    def _rounded(self, table: "Table | None", index: int, most: int, job: Job) -> "Table":
        """The table that group ``index`` starts from, given the one that the previous group left."""
        if table is not None:
            return table.regrid(self.steps[index], most, int(self._multiples(self.groups[index]).sum()))
        if self.start is None:
            return job.table(_ORIGIN, _ORIGIN, self.steps[0])
        return job.table(np.minimum(self.start.profits, most), self.start.weights, self.steps[0])

    def _add(self, table: "Table", group: slice, last_cell: int, job: Job, name: str) -> None:
        multiples = self._multiples(group)
        weights = sized_for(self.items.weights[group], job.capacity)
        limit = min(last_cell + 1, len(table) + int(multiples.sum()))
        with job.run.stage(name) as stage:
            plain, by_smawk = table.add_items(multiples, weights, limit, SMAWK_FROM, job.run.check)
            stage.work = plain // UPDATES_PER_WORK + len(table)
        if by_smawk:
            with job.run.stage("smawk") as stage:
                stage.work = by_smawk * SMAWK_FROM // UPDATES_PER_WORK

    def _multiples(self, group: slice) -> Positions:
        return self.items.profits[group] // self.items.grids[group] * self.division

    def items_for(self, profit: int, job: Job) -> Positions:
        chosen = []
        known = dict(self.checkpoints)
        for index in reversed(range(len(self.groups))):
            step, group = self.steps[index], self.groups[index]
            target = -(-profit // step)
            known = {done: table for done, table in known.items() if done <= index}
            # Each earlier rounding can ask for one more step, so a replay needs no cells above this.
            most = min(self.most, profit + (index + 1) * max(self.steps))
            stride = 1 if index - max(known, default=0) <= self.stride else self.stride
            previous = self._replay(index, most, known, stride, job) if index else None
            before = self._rounded(previous, index, target * step, job)
            earlier = before.best_split(self._alone(group, step, target, job), target)
            chosen += self._pick(group, step, target - earlier, job)
            profit = earlier * step
        if self.start is not None:
            chosen.append(self.start.items_for(profit, job))
        return joined(chosen)

    def _alone(self, group: slice, step: int, target: int, job: Job) -> "Table":
        table = job.table(_ORIGIN, _ORIGIN, step)
        self._add(table, group, target, job, "recovery")
        return table

    def _pick(self, group: slice, step: int, target: int, job: Job) -> list[Positions]:
        """The lightest items of one grid that reach the cell ``target``, by halving."""
        if target == 0:
            return []
        multiples = self._multiples(group)
        starts = run_starts(multiples)
        if len(starts) == 1:
            return [self.items.positions[group][: -(-target // int(multiples[0]))]]
        middle = group.start + int(starts[len(starts) // 2])
        low, high = slice(group.start, middle), slice(middle, group.stop)
        cell = self._alone(low, step, target, job).best_split(self._alone(high, step, target, job), target)
        return self._pick(low, step, cell, job) + self._pick(high, step, target - cell, job)


def _division(grids: list[int], start_grid: int, most: int, budget: int) -> tuple[int, int]:
    """Into how many steps to divide each grid, and what the chain then loses.

    ``start_grid`` divides the profits of the starting function, and is 0 if there is none.
    """
    rounded = grids if start_grid % grids[0] else grids[1:]
    division = min(max(-(-sum(rounded) // max(budget, 1)), 1), grids[0])
    steps = [grid // division for grid in grids]
    loss = sum(step - 1 for step in (steps if start_grid % steps[0] else steps[1:]))
    # Steps that do not divide their grids undervalue each cell, by less than 1.
    return division, loss + (most // steps[0] + 1 if division > 1 else 0)
