"""Items of one class of profits, with limits on what a selection of them can be."""

import math
from functools import cached_property

import numpy as np

from haversack.fptas.knapsack.costs import Shape
from haversack.fptas.knapsack.grids import GridItems, lightest_of_each_profit, round_to_grids, round_to_one_grid
from haversack.fptas.knapsack.job import Items, Job
from haversack.model.integers import FLOAT_ERROR, distinct

# Grids are widened by at most this factor, to spend about this share of their budget.
MOST_STRETCH, STRETCH_MARGIN = 3, 0.94


class Part:
    """Some items, of which no selection that matters is worth over ``most``, or has over ``longest`` items."""

    def __init__(self, items: Items, most: int, longest: int) -> None:
        self.items, self.most = items, most
        self.longest = max(min(longest, len(items), most // int(items.profits.min())), 1)

    def up_to(self, most: int) -> "Part":
        """The same items, where only selections worth up to ``most`` matter."""
        part = Part(self.items, min(most, self.most), self.longest)
        part.shape = self.shape.up_to(most)
        return part

    @cached_property
    def shape(self) -> Shape:
        profits = distinct(self.items.profits)
        total = int(self.items.profits.sum())
        return Shape(
            len(self.items), len(profits), int(profits[0]), int(profits[-1]), total, self.most, self.longest
        )

    def on_grids(self, rounding: int, regridding: int, job: Job) -> tuple[GridItems, int]:
        """The items on grids, and what that loses. With the sum of the grids, it is about both budgets together."""
        with job.run.stage("grids") as stage:
            stage.work = 60 * len(self.items)
            rounded, loss, spent = self._rounded(rounding, regridding)
            # Few items are rounded by as much as they may be, which leaves room for wider grids.
            stretch = min(STRETCH_MARGIN * (rounding + regridding) / max(spent, 1), MOST_STRETCH)
            if stretch > 1:
                bolder = self._rounded(int(rounding * stretch), int(regridding * stretch))
                if bolder[2] <= rounding + regridding:
                    rounded, loss, spent = bolder
            return lightest_of_each_profit(rounded, self.most, self.longest), loss

    def on_one_grid(self, budget: int, job: Job) -> tuple[GridItems, int]:
        """The items on a single grid, and what that loses. With one more step, it is within ``budget``."""
        with job.run.stage("grids") as stage:
            stage.work = 40 * len(self.items)
            rounded = round_to_one_grid(self.items, budget // (self.longest + 1))
            return lightest_of_each_profit(rounded, self.most, self.longest), self._loss(rounded)

    def _loss(self, rounded: GridItems) -> int:
        """A selection loses no more than the ``longest`` largest roundings, nor than the worst share of ``most``."""
        roundings = self.items.profits - rounded.profits
        by_share = math.ceil((roundings / self.items.profits).max() * self.most * (1 + FLOAT_ERROR))
        return min(int(np.sort(roundings)[-self.longest :].sum()), by_share)

    def _rounded(self, rounding: int, regridding: int) -> tuple[GridItems, int, int]:
        """The rounded items, their loss, and that with the sum of their grids."""
        tolerance = rounding // self.longest
        rounded = round_to_grids(self.items, max(int(self.shape.grid_size(tolerance, regridding)), 1), tolerance)
        loss = self._loss(rounded)
        return rounded, loss, loss + int(distinct(rounded.grids).sum())
