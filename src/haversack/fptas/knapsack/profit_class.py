"""The function of items whose profits are within a small factor of each other (``probknap``, ``lem:greedy``)."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from haversack.common.relaxation import Relaxation
from haversack.fptas.knapsack import costs
from haversack.fptas.knapsack.diversity import common_share, expected_cap, split_three_ways, variety_for
from haversack.fptas.knapsack.exchange import CapCheck
from haversack.fptas.knapsack.extend import MOST_MERGE_SHARE, extended, predicted_extension
from haversack.fptas.knapsack.greedy import Greedy
from haversack.fptas.knapsack.job import Items, Job
from haversack.fptas.knapsack.merge import merge_all
from haversack.fptas.knapsack.part import Part
from haversack.fptas.knapsack.random_partition import random_partition
from haversack.fptas.knapsack.shares import first_share, shares
from haversack.fptas.knapsack.step_function import StepFunction
from haversack.fptas.knapsack.up_to import up_to
from haversack.model.integers import Positions

# The inefficient items get at least this share of a class's budget, since their cap is not known beforehand.
LEAST_LOW_SHARE = 0.07
PLANNING_WORK = 100_000  # the Python that splits a class and shares out its budget


class ProfitClass:
    """Items in order of efficiency, with limits on what a selection of them can be."""

    def __init__(self, items: Items, capacity: int) -> None:
        self.items = items
        self.most = Relaxation(items.profits, items.weights).bound(capacity)
        # The paper's 2m: no selection has more items.
        by_weight = np.count_nonzero(np.cumsum(np.sort(items.weights)) <= capacity)
        self.longest = min(int(by_weight), self.most // int(items.profits.min()))

    def predicted_work(self) -> Callable[[float], float]:
        """About the work for a budget: that of the efficient items, and of as many again for the rest."""
        count = 2 * self.longest + 2 * int(common_share(self.longest) * len(self.items))
        return partial(costs.least_work, self._part(slice(count)).shape)

    def function(self, budget: int, job: Job) -> StepFunction:
        """The class's function, losing at most ``budget``. What a step leaves unspent passes to the later ones."""
        items, most = self.items, self.most
        if len(items) == 1 or items.profits.max() <= budget:
            return Greedy(items, job)
        if len(items) <= (most // (budget + 1)).bit_length() - 4:
            # These items have far fewer subsets than a table would have cells.
            return merge_all([Greedy(items[i : i + 1], job) for i in range(len(items))], most, budget, job)

        with job.run.stage("diversity") as stage:
            stage.work = 20 * len(items) + PLANNING_WORK
            efficient, low, claims = self._plan(budget)
        (first, name), *others = efficient
        function = random_partition(first, first_share(budget, claims), job, name)
        for part, name in others:
            share = first_share(budget - function.loss, claims[1:])
            alone = partial(random_partition, part, job=job, name=name)
            function = extended(function, part, part.shape, alone, share, job, name)
        return self._with_low_items(function, low, budget, job) if low else function

    def _plan(self, budget: int) -> tuple[list[tuple[Part, str]], Part | None, list[float]]:
        """The efficient parts with their stages' names, the inefficient part if any, and the claim of each."""
        profits = self.items.profits
        unit = budget // (2 * self.longest) + 1  # profits this close count as one
        kinds = min(int(profits.min()) / unit, len(profits))
        variety = variety_for(self.most / (budget + 1), kinds, self.longest)
        rare, common, rest = split_three_ways(profits // unit, self.longest, variety)
        efficient = self._efficient_parts(rare, common, budget)
        top = min(sum(part.shape.total for part, _ in efficient), self.most)
        steps = [partial(costs.least_work, efficient[0][0].shape)]
        steps += [partial(predicted_extension, part.shape, part.shape, top) for part, _ in efficient[1:]]
        if not len(rest):
            return efficient, None, shares(steps, budget)
        low = self._part(slice(int(rest[0]), None))
        cap = expected_cap(kinds, variety) * int(profits.max())
        *claims, low_claim = shares(
            [*steps, partial(predicted_extension, low.shape, low.shape.up_to(cap), top)], budget
        )
        return efficient, low, [*claims, max(low_claim, LEAST_LOW_SHARE)]

    def _part(self, chosen: Positions | slice) -> Part:
        return Part(self.items[chosen], self.most, self.longest)

    def _efficient_parts(self, rare: Positions, common: Positions, budget: int) -> list[tuple[Part, str]]:
        """One or two parts with their stages' names. The one that takes longer is first, on the shorter tables."""
        named = ((rare, "rare_profits"), (common, "few_profits"))
        parts = [(self._part(own), name) for own, name in named if len(own)]
        if 0 < len(rare) <= len(common):
            # Where the rare items are the fewer, one budget for both may be better than two.
            together = self._part(slice(len(rare) + len(common)))
            shapes = [together.shape, *(part.shape for part, _ in parts)]
            joint, *apart = (costs.cheapest_tree(shape, budget + 1, costs.hoeffding_band)[0] for shape in shapes)
            if joint <= sum(map(math.sqrt, apart)) ** 2:
                return [(together, "few_profits")]
        return sorted(parts, key=lambda each: -costs.least_work(each[0].shape, budget + 1))

    def _with_low_items(self, efficient: StepFunction, low: Part, budget: int, job: Job) -> StepFunction:
        """Extend the efficient items' function by the rest, to a loss of at most ``budget`` in all."""
        cut, spare = len(self.items) - len(low.items), max(budget - efficient.loss, 0)
        # The merge lowers the efficient items' function, so the check must leave room for that.
        lowering = int(spare * MOST_MERGE_SHARE)
        cap, excess = self.most, 0
        if job.switches.exchange_cap:
            check = CapCheck(efficient, self.items, cut, self.longest, (spare - lowering) // 2, job)
            cap, excess = check.least_cap(budget - lowering)
        with job.run.stage("exchange_cap") as stage:
            stage.notes["void"] = cap >= self.most
        function = efficient
        if cap:
            capped = low.up_to(cap)
            alone = partial(up_to, capped, job=job)
            function = extended(efficient, low, capped.shape, alone, spare, job, "up_to_b")
        function.loss = max(function.loss, excess + min(function.loss - efficient.loss, lowering))
        return function
