"""Monotone step functions that remember how they were made (section 2.3)."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from haversack.common.envelope import undominated
from haversack.fptas.knapsack.job import Job
from haversack.model.integers import Ints, Positions


class StepFunction(ABC):
    """A lower bound on the best profit of some items, by weight.

    Attributes
    ----------
    profits, weights
        The steps, both strictly ascending, from weight 0. Real items reach every step.
    loss
        No selection within the job's capacity, and within the profit that the function was computed up to,
        is worth more than the function at its weight plus this, and plus the audits of the job's unproven merges.
    grid
        A divisor of all the profits.
    """

    def __init__(self, profits: Ints, weights: Ints, loss: int, grid: int = 1) -> None:
        self.profits, self.weights = profits, weights
        self.loss, self.grid = loss, grid

    @property
    def top(self) -> int:
        return int(self.profits[-1])

    def at(self, weights: Ints) -> Ints:
        return self.profits[np.searchsorted(self.weights, weights, "right") - 1]

    @abstractmethod
    def items_for(self, profit: int, job: Job) -> Positions:
        """Items worth at least ``profit``, no heavier than the first step that is."""


class Maximum(StepFunction):
    """The pointwise maximum of functions of the same items. The caller argues for ``loss``."""

    def __init__(self, functions: Sequence[StepFunction], loss: int, job: Job) -> None:
        with job.run.stage("up_to_b") as stage:
            profits = np.concatenate([function.profits for function in functions])
            weights = np.concatenate([function.weights for function in functions])
            kept = undominated(profits, weights)
            stage.work = 8 * len(profits)
        super().__init__(profits[kept], weights[kept], loss)
        self.functions = functions

    def items_for(self, profit: int, job: Job) -> Positions:
        reaching = (function for function in self.functions if function.top >= profit)
        lightest = min(reaching, key=lambda each: int(each.weights[np.searchsorted(each.profits, profit)]))
        return lightest.items_for(profit, job)
