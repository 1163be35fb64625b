"""The cap on profit from inefficient items, checked on the instance (``lem:exchange``).

The lemma's constant is near a million, which voids the cap at any usable eps. So the cap starts small, and
an LP bound shows what it can have cost. It doubles until that fits the budget.
"""

import numpy as np

from haversack.common.relaxation import Relaxation
from haversack.fptas.knapsack.grids import GridItems
from haversack.fptas.knapsack.job import Items, Job
from haversack.fptas.knapsack.merge import Merged
from haversack.fptas.knapsack.step_function import StepFunction
from haversack.fptas.knapsack.up_to import up_to
from haversack.model.integers import prefix_sums


def add_low_items(
    efficient: StepFunction, items: GridItems, cut: int, cap: int, most: int, budget: int, job: Job
) -> StepFunction:
    """Extend the function of ``items[:cut]`` by the rest, to a loss of at most ``budget`` in all.

    ``cap`` (B) is the first limit tried on the profit that the rest contribute.
    """
    spare = budget - efficient.loss
    while True:
        cap = min(cap, most) if job.switches.exchange_cap else most
        low = up_to(items[cut:], cap, spare // 2, job)
        function = Merged(efficient, low, most, spare - low.loss, job)
        with job.run.stage("exchange_cap") as stage:
            stage.work = len(items) + len(function.profits)
            stage.notes["void"] = cap == most
            excess = 0 if cap == most else cost_of_cap(function, items, cut, cap, job.capacity)
        if excess <= max(budget, function.loss):
            function.loss = max(function.loss, excess)
            return function
        cap *= 2


def cost_of_cap(function: StepFunction, items: Items, cut: int, cap: int, capacity: int) -> int:
    """By how much a selection that takes more than ``cap`` from ``items[cut:]`` can beat the function."""
    low_profits = prefix_sums(items.profits[cut:])
    if cap >= low_profits[-1]:
        return 0
    # The LP meets such a demand with the most efficient of those items, and is greedy with the rest.
    forced = int(np.searchsorted(low_profits, cap, "right")) - 1
    forced_weight = int(items.weights[cut : cut + forced].sum())
    others = items[np.r_[:cut, cut + forced : len(items)]]
    # Between steps the LP rises and the function does not, so the last weight of each step is the worst.
    ends = np.append(function.weights[1:] - 1, np.array([capacity], function.weights.dtype))
    reached = ends > forced_weight
    bounds = Relaxation(others.profits, others.weights).bounds(ends[reached] - forced_weight)
    return int((bounds + low_profits[forced] - function.profits[reached]).max(initial=0))
