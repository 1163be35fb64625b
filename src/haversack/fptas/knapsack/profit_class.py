"""The function of items whose profits are within a factor of two (``probknap``, ``lem:greedy``)."""

import numpy as np

from haversack.common.relaxation import Relaxation, by_efficiency
from haversack.fptas.knapsack.diversity import split_three_ways
from haversack.fptas.knapsack.exchange import add_low_items
from haversack.fptas.knapsack.few_profits import add_few_profits, lightest_of_each_profit
from haversack.fptas.knapsack.greedy import Greedy
from haversack.fptas.knapsack.grids import round_to_grids, widest_grid
from haversack.fptas.knapsack.job import Items, Job
from haversack.fptas.knapsack.merge import merge_all
from haversack.fptas.knapsack.random_partition import LEAF_SHARE, random_partition
from haversack.fptas.knapsack.step_function import StepFunction

# A class's budget. Time goes as 1 / sqrt(rounding * chains), so those get the most. What a step leaves
# unspent passes to the later ones.
ROUNDING_SHARE = 0.35
RARE_SHARE = 0.35
COMMON_SHARE = 0.2
LOW_SHARE = 0.1

# The first cap is this times 1 / (eps * Delta) items: the lemma's 9c, at a value that usually passes the check.
CAP_CONSTANT = 0.5


class ProfitClass:
    """Items in order of efficiency, with limits on what a selection of them can be."""

    def __init__(self, items: Items, capacity: int) -> None:
        self.items = items
        self.most = Relaxation(items.profits, items.weights).bound(capacity)
        # The paper's 2m: no selection has more items.
        by_weight = np.count_nonzero(np.cumsum(np.sort(items.weights)) <= capacity)
        self.longest = min(int(by_weight), self.most // int(items.profits.min()))

    @property
    def claim(self) -> float:
        """The square root of work times budget. Budgets in this proportion minimise the total work."""
        return (min(len(self.items), 2 * self.longest) * self.most * self.longest**0.5) ** 0.5

    def function(self, budget: int, job: Job) -> StepFunction:
        """The class's function, losing at most ``budget``."""
        items, most = self.items, self.most
        if len(items) == 1 or items.profits.max() <= budget:
            return Greedy(items, job)
        if len(items) <= (most // (budget + 1)).bit_length() - 4:
            # These items have far fewer subsets than a table would have cells.
            return merge_all([Greedy(items[i : i + 1], job) for i in range(len(items))], most, budget, job)

        with job.run.stage("grids") as stage:
            tolerance = int(budget * ROUNDING_SHARE) // self.longest
            size = widest_grid(items.profits, tolerance, int(budget * min(RARE_SHARE * LEAF_SHARE, COMMON_SHARE)))
            rounded = round_to_grids(items, size, tolerance)
            rounding_loss = int(np.sort(items.profits - rounded.profits)[-self.longest :].sum())
            rounded = lightest_of_each_profit(rounded, most)
            rounded = rounded[by_efficiency(rounded.profits, rounded.weights)]
            stage.work = 40 * len(items)

        with job.run.stage("diversity") as stage:
            inverse_eps = most / (budget + 1)
            variety = int(inverse_eps ** (5 / 8))
            rare, common, low = split_three_ways(rounded.profits, self.longest, variety)
            stage.work = 20 * len(rounded)

        budget -= rounding_loss
        later = COMMON_SHARE * bool(len(common)) + LOW_SHARE * bool(len(low))
        function = random_partition(rounded[rare], most, int(budget * RARE_SHARE / (RARE_SHARE + later)), job)
        share = COMMON_SHARE / (COMMON_SHARE + LOW_SHARE * bool(len(low)))
        function = add_few_profits(function, rounded[common], most, int((budget - function.loss) * share), job)
        if len(low):
            cap = int(CAP_CONSTANT * inverse_eps / variety + 1) * int(items.profits.max())
            function = add_low_items(function, rounded, int(low[0]), cap, most, budget, job)
        function.loss += rounding_loss
        return function
