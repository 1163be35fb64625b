"""The cap on profit from inefficient items, settled on the instance (``lem:exchange``).

The lemma's constant is near a million, which voids its cap at any usable eps. But its exchange turns a selection
that takes more than the cap from the inefficient items into one of efficient items alone. So the cap may be the
least at which the LP bound of such selections is within the budget of the efficient items' function. The lemma
says that this is never much above its own.
"""

from bisect import bisect_left

import numpy as np

from haversack.common.relaxation import Relaxation
from haversack.fptas.knapsack.job import Items, Job
from haversack.fptas.knapsack.step_function import StepFunction
from haversack.model.integers import Ints, Positions, prefix_sums, run_starts


class CapCheck:
    """Compares ``efficient``, the function of ``items[:cut]``, with selections that take much from the rest.

    The items are in order of efficiency, and no selection has more than ``longest`` of them. The function is
    looked at only once in each ``step`` of profit.
    """

    def __init__(self, efficient: StepFunction, items: Items, cut: int, longest: int, step: int, job: Job) -> None:
        self.job = job
        with job.run.stage("exchange_cap") as stage:
            stage.work = len(efficient.profits) + longest
            # The LP takes no more than this many items from either side.
            self.high, self.low = items[: min(cut, longest + 1)], items[cut : cut + longest + 1]
            self.low_profits, self.low_weights = prefix_sums(self.low.profits), prefix_sums(self.low.weights)
            kept = run_starts(efficient.profits // (step + 1))
            self.profits, weights = efficient.profits[kept], efficient.weights[kept]
            # Between steps the LP rises and the function does not, so the last weight of each step is the worst.
            self.ends = np.append(weights[1:] - 1, np.array([job.capacity], weights.dtype))

    def excesses(self, count: int, steps: Positions | slice) -> Ints:
        """By how much a selection can beat these steps, if it takes over ``low_profits[count]`` from the rest."""
        with self.job.run.stage("exchange_cap") as stage:
            # The LP meets such a demand with the most efficient of those items, and is greedy with the others.
            high, low = self.high, self.low[count:]
            others = Relaxation(np.append(high.profits, low.profits), np.append(high.weights, low.weights))
            rooms = self.ends[steps] - min(int(self.low_weights[count]), self.job.capacity)
            bounds = others.bounds(np.maximum(rooms, 0)) + self.low_profits[count]
            stage.work = 4 * len(bounds) + len(others.profits)
            return np.where(rooms > 0, bounds - self.profits[steps], 0)

    def least_cap(self, budget: int) -> tuple[int, int]:
        """The least cap (B) whose excess is within ``budget``, and that excess.

        All of ``low`` is a cap without excess: it is either every inefficient item, or more than fits.
        """
        # Excess falls as the cap rises, so a step that passes need not be looked at for a higher cap.
        failing = np.arange(len(self.profits))

        def passes(count: int) -> bool:
            nonlocal failing
            left = failing[self.excesses(count, failing) > budget]
            failing = left if len(left) else failing
            return not len(left)

        counts, enough = range(len(self.low)), 0
        while enough in counts and not passes(enough):
            enough = 2 * enough + 1
        count = bisect_left(counts, True, (enough + 1) // 2, min(enough, len(counts)), key=passes)
        excess = int(self.excesses(count, slice(None)).max(initial=0)) if count in counts else 0
        return int(self.low_profits[count]), excess
