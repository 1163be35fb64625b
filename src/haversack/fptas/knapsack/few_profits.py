"""All of a part's items in one chain: one pass over a table for each distinct profit (``theo:jin2``, after Chan 2018)."""

from copy import copy

from haversack.fptas.knapsack.costs import ROUNDING_SHARE, many_grids_work, one_grid_work
from haversack.fptas.knapsack.equal_profits import GridChain
from haversack.fptas.knapsack.greedy import Greedy
from haversack.fptas.knapsack.job import Job
from haversack.fptas.knapsack.part import Part
from haversack.fptas.knapsack.step_function import StepFunction


def one_chain(part: Part, budget: int, job: Job, name: str, start: StepFunction | None = None) -> StepFunction:
    """The function of the part, and of ``start``'s items too if given, losing at most ``budget`` more than that."""
    question = part.shape, budget + 1, start.top if start else 0
    if one_grid_work(*question) <= many_grids_work(*question):
        items, loss = part.on_one_grid(budget, job)
    else:
        rounding = int(budget * ROUNDING_SHARE)
        items, loss = part.on_grids(rounding, budget - rounding, job)
    if len(items):
        function: StepFunction = GridChain(items, part.most, budget - loss, job, name, start)
    else:
        function = copy(start) if start else Greedy(items, job)
    function.loss += loss
    return function
