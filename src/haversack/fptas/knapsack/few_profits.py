"""Items with few distinct profits (``theo:jin2``, after Chan 2018)."""

import numpy as np

from haversack.fptas.knapsack.equal_profits import GridChain
from haversack.fptas.knapsack.grids import GridItems
from haversack.fptas.knapsack.job import Job
from haversack.fptas.knapsack.step_function import StepFunction
from haversack.model.integers import ranks_in_runs


def lightest_of_each_profit(items: GridItems, most: int) -> GridItems:
    """Drop the items that no lightest selection worth up to ``most`` needs. Keeps the order."""
    order = np.lexsort((items.weights, items.profits))
    profits = items.profits[order]
    return items[np.sort(order[(ranks_in_runs(profits) + 1) * profits <= most])]


def add_few_profits(start: StepFunction, items: GridItems, most: int, budget: int, job: Job) -> StepFunction:
    """Extend ``start`` by the items, losing at most ``budget``, in one pass over a table for each profit.

    Continuing from ``start`` costs no more than beginning anew, and saves the paper's merge.
    """
    return GridChain(items, most, budget, job, "few_profits", start) if len(items) else start
