"""Profit classes, their shares of the budget, and their merge (``lem:reduction-knap``)."""

from collections.abc import Callable
from functools import partial

import numpy as np

from haversack.common.relaxation import Relaxation
from haversack.fptas.knapsack import costs
from haversack.fptas.knapsack.few_profits import one_chain
from haversack.fptas.knapsack.greedy import Greedy
from haversack.fptas.knapsack.job import Items, Job
from haversack.fptas.knapsack.merge import LISTED_PAIR_WORK, merge_all
from haversack.fptas.knapsack.profit_class import ProfitClass
from haversack.fptas.knapsack.shares import first_share, shares
from haversack.fptas.knapsack.step_function import StepFunction

# The whole budget. The classes get what these two leave.
SMALL_SHARE = 0.15  # all profits below this share form one greedy function
MERGE_SHARE = 0.3  # merging the classes, where there are any to merge

# The paper's classes span one octave of profit. Each class thins out the others' budgets, so two do better.
CLASS_OCTAVES = 2
# A class is *thin* with up to this many items for each bit of 1/eps. Its function is then far from its hull.
THIN_ITEMS_PER_BIT = 3


class ThinClasses(ProfitClass):
    """Several thin classes in one chain, which takes less work than merging their functions."""

    def predicted_work(self) -> Callable[[float], float]:
        return partial(costs.chain_work, self._part(slice(None)).shape)

    def function(self, budget: int, job: Job) -> StepFunction:
        return one_chain(self._part(slice(None)), budget, job, "rare_profits")


def whole_function(items: Items, budget: int, job: Job) -> StepFunction:
    """The function of all the items up to the job's capacity, losing at most ``budget``."""
    functions = _class_functions(items, budget, 1, job)
    return _merged(functions, budget - sum(function.loss for function in functions), items, job)


def two_halves(items: Items, budget: int, job: Job) -> tuple[StepFunction, StepFunction]:
    """The widest class, and all the others merged. They lose at most ``budget`` together."""
    functions = _class_functions(items, budget, 2, job)
    spare = budget - sum(function.loss for function in functions)
    widest, *others = sorted(functions, key=lambda function: -function.top)
    return widest, _merged(others or [Greedy(items[:0], job)], spare, items, job)


def _class_functions(items: Items, budget: int, unmerged: int, job: Job) -> list[StepFunction]:
    """One function for each class. If there are more than ``unmerged``, they leave part of ``budget`` for merges."""
    if budget < len(items):
        raise MemoryError  # tables would need about 2^60 / n cells
    if items.profits.max(initial=0) <= budget:
        return [Greedy(items, job)]
    small = items.profits <= int(budget * SMALL_SHARE)
    functions: list[StepFunction] = [Greedy(items[small], job)] if small.any() else []
    with job.run.stage("profit_classes") as stage:
        classes = _classes(items[~small], budget, job.capacity)
        claims = shares([each.predicted_work() for each in classes], budget)
        stage.work = 20 * len(items) + len(classes) * costs.CALL_WORK
    if len(functions) + len(classes) > unmerged:
        budget -= int(budget * MERGE_SHARE)
    # The classes with the most work come last, and get what the others leave unspent.
    queue = sorted(zip(claims, classes, strict=True), key=lambda pair: pair[0])
    for index, (_, profit_class) in enumerate(queue):
        spare = budget - sum(function.loss for function in functions)
        functions.append(profit_class.function(first_share(spare, [claim for claim, _ in queue[index:]]), job))
    return functions


def _classes(items: Items, budget: int, capacity: int) -> list[ProfitClass]:
    numbers = (np.frexp(int(items.profits.max()) // items.profits)[1] - 1) // CLASS_OCTAVES
    sizes = np.bincount(numbers)
    bits = (Relaxation(items.profits, items.weights).bound(capacity) // budget).bit_length()
    thin = sizes[numbers] <= THIN_ITEMS_PER_BIT * bits
    classes: list[ProfitClass] = []
    if thin.any() and (others := int(thin.sum() - sizes[numbers[thin]].max())):
        together = ThinClasses(items[thin], capacity)
        # With very few items, listing the subsets of all classes but one is cheaper still.
        listing = LISTED_PAIR_WORK * 2.0 ** min(others, 99)
        if together.predicted_work()(budget) < listing:
            classes.append(together)
            items, numbers = items[~thin], numbers[~thin]
    return classes + [
        ProfitClass(items[numbers == each], capacity) for each in np.flatnonzero(np.bincount(numbers))
    ]


def _merged(functions: list[StepFunction], budget: int, items: Items, job: Job) -> StepFunction:
    return merge_all(functions, Relaxation(items.profits, items.weights).bound(job.capacity), budget, job)
