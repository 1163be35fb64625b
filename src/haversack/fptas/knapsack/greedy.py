"""Greedy prefixes, which are enough where single profits are small (``sortgreed``)."""

import numpy as np

from haversack.common.relaxation import Relaxation
from haversack.fptas.knapsack.job import Items, Job
from haversack.fptas.knapsack.step_function import StepFunction
from haversack.model.integers import Positions, common_divisor


class Greedy(StepFunction):
    """The prefixes of items in order of efficiency. Loses less than one item's profit. O(n)."""

    def __init__(self, items: Items, job: Job) -> None:
        with job.run.stage("greedy") as stage:
            relaxation = Relaxation(items.profits, items.weights)
            steps = relaxation.prefix(job.capacity) + 1
            stage.work = len(items)
        loss = int(items.profits[:steps].max()) if len(items) > 1 else 0
        profits, weights = relaxation.profit_sums[:steps], relaxation.weight_sums[:steps]
        super().__init__(profits, weights, loss, common_divisor(profits))
        self.positions = items.positions

    def items_for(self, profit: int, job: Job) -> Positions:
        return self.positions[: np.searchsorted(self.profits, profit)]
