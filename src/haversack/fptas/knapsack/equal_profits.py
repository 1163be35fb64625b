"""Adding items grid by grid, those of equal profit together by SMAWK (``improvedsmawk``, after Chan 2018)."""

import math
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from haversack.fptas.knapsack.costs import CALL_WORK, REGRID_COST, SMAWK_COST, UPDATES_PER_WORK
from haversack.fptas.knapsack.grids import GridItems
from haversack.fptas.knapsack.job import Job
from haversack.fptas.knapsack.step_function import StepFunction
from haversack.model.integers import Ints, Positions, joined, run_starts, sized_for

if TYPE_CHECKING:
    from haversack._kernels.schemes import Table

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
        with job.run.stage(name) as stage:
            stage.work = 20 * len(items)
            self.items = items = items[np.lexsort((items.weights, items.profits, items.grids))]
        self.start, self.name = start, name
        self.most = min(most, int(items.profits.sum()) + (start.top if start else 0))
        starts = run_starts(items.grids)
        self.groups = [slice(*ends) for ends in pairwise([*starts.tolist(), len(items)])]
        grids = items.grids[starts].tolist()
        self.division, loss = _division(grids, start.grid if start else 0, self.most, budget)
        self.steps = [grid // self.division for grid in grids]
        self.checkpoints: dict[int, Table] = {}

        # One table in every `stride` is kept: as many as the job has room for, and at least sqrt(grids).
        table_bytes = (self.most // min(self.steps) + 1) * job.cell_bytes
        self.stride = min(table_bytes * len(grids) // max(job.checkpoint_bytes, 1) + 1, math.isqrt(len(grids)))
        kept_bytes = table_bytes * ((len(grids) - 1) // self.stride)
        job.checkpoint_bytes -= kept_bytes
        job.run.hold(kept_bytes)
        job.run.require(table_bytes * (self.stride + 4))  # a stretch replayed, and the tables of a split
        table = self._replay(len(grids), self.most, self.checkpoints, self.stride, job, name)
        with job.run.stage(name) as stage:
            stage.work = len(table)
            profits, weights = job.steps(table)
        super().__init__(profits, weights, loss + (start.loss if start else 0), self.steps[-1])

    def _replay(self, stop: int, most: int, known: dict[int, "Table"], stride: int, job: Job, name: str) -> "Table":
        """The table after ``stop`` groups, from the last one ``known``. Adds every ``stride``-th to those."""
        done = max((index for index in known if index <= stop), default=0)
        table = known.get(done)
        for index in range(done, stop):
            table = self._rounded(table, index, most, job, name)
            self._add(table, self.groups[index], most // table.step, job, name)
            if (index + 1) % stride == 0 and index + 1 < len(self.groups):
                known[index + 1] = table
        assert table is not None
        return table

    def _rounded(self, table: "Table | None", index: int, most: int, job: Job, name: str) -> "Table":
        """The table that group ``index`` starts from, given the one that the previous group left."""
        with job.run.stage(name) as stage:
            if table is not None:
                table = table.regrid(self.steps[index], most, int(self._multiples(self.groups[index]).sum()))
            elif self.start is None:
                table = job.table(_ORIGIN, _ORIGIN, self.steps[0])
            else:
                table = job.table(self.start.profits, self.start.weights, self.steps[0], most)
            stage.work = len(table) * REGRID_COST // UPDATES_PER_WORK
        return table

    def _add(self, table: "Table", group: slice, last_cell: int, job: Job, name: str) -> None:
        with job.run.stage(name) as stage:
            multiples = self._multiples(group)
            limit = min(last_cell + 1, len(table) + int(multiples.sum()))
            plain, by_smawk = table.add_items(
                multiples, self._weights(group, job), limit, SMAWK_COST, job.run.check
            )
            stage.work = plain // UPDATES_PER_WORK + len(multiples) + CALL_WORK // 2
        if by_smawk:
            with job.run.stage("smawk") as stage:
                stage.work = by_smawk * SMAWK_COST // UPDATES_PER_WORK

    def _multiples(self, group: slice) -> Positions:
        return self.items.profits[group] // self.items.grids[group] * self.division

    def _weights(self, group: slice, job: Job) -> Ints:
        return sized_for(self.items.weights[group], job.capacity)

    def items_for(self, profit: int, job: Job) -> Positions:
        chosen = []
        known = dict(self.checkpoints)
        weight = int(self.weights[np.searchsorted(self.profits, profit)])
        for index in reversed(range(len(self.groups))):
            step = self.steps[index]
            target = -(-profit // step)
            known = {done: table for done, table in known.items() if done <= index}
            # Each earlier rounding can ask for one more step, so a replay needs no cells above this.
            most = min(self.most, profit + (index + 1) * max(self.steps))
            stride = 1 if index - max(known, default=0) <= self.stride else self.stride
            previous = self._replay(index, most, known, stride, job, "recovery") if index else None
            before = self._rounded(previous, index, target * step, job, "recovery")
            earlier = self._split(before, index, target, weight, job) if len(before) > 1 else 0
            with job.run.stage("recovery") as stage:
                group = self.groups[index]
                items = self._multiples(group), self._weights(group, job)
                own, updates = before.pick(*items, target - earlier, SMAWK_COST, job.run.check)
                stage.work = updates // UPDATES_PER_WORK + CALL_WORK // 2
            chosen.append(self.items.positions[group][own])
            profit, weight = earlier * step, before.weight(earlier)
        if self.start is not None:
            chosen.append(self.start.items_for(profit, job))
        return joined(chosen)

    def _split(self, before: "Table", index: int, target: int, weight: int, job: Job) -> int:
        """A cell of ``before`` from which items of group ``index`` reach ``target`` within ``weight``.

        A group seldom gives much more than its share, so its table starts short, and grows until it will do.
        """
        group = self.groups[index]
        reach = 2 * max(target // (index + 1), int(self._multiples(group)[-1]))
        while True:
            alone = job.table(_ORIGIN, _ORIGIN, before.step)
            self._add(alone, group, min(reach, target), job, "recovery")
            with job.run.stage("recovery") as stage:
                earlier, stage.work = before.best_split(alone, target), len(alone) // 4
            if earlier is not None and before.weight(earlier) + alone.weight(target - earlier) <= weight:
                return earlier
            assert reach < target, "the table does not reach this cell"
            reach *= 4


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
