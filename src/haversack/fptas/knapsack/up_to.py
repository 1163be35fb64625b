"""Any number of items, up to a small total profit B (``theo:jin1``, after Jin 2019)."""

import numpy as np

from haversack.fptas.knapsack.equal_profits import GridChain
from haversack.fptas.knapsack.few_profits import lightest_of_each_profit
from haversack.fptas.knapsack.greedy import Greedy
from haversack.fptas.knapsack.grids import GridItems
from haversack.fptas.knapsack.job import Job
from haversack.fptas.knapsack.merge import merge_all
from haversack.fptas.knapsack.step_function import Maximum, StepFunction
from haversack.model.integers import distinct

# The lemma takes the cube root of B as its number of parts. More parts cost more scales and merges before
# they save anything, so B is counted in units of this many items.
ITEMS_PER_UNIT = 4


def up_to(items: GridItems, most: int, budget: int, job: Job) -> StepFunction:
    """The function of the items up to the profit ``most`` (B), losing at most ``budget``.

    The grids are dealt into r parts. Each part is computed up to B, B / 2, B / 4, ... with a loss in
    proportion, so parts that share a profit of B lose little more than one part would, on r times fewer grids.
    """
    items = lightest_of_each_profit(items, most)
    if not len(items):
        return Greedy(items, job)
    grids = distinct(items.grids)
    count = min(int((most // int(items.profits.min()) / ITEMS_PER_UNIT) ** (1 / 3)), len(grids))
    if count <= 1:
        return GridChain(items, most, budget, job, "up_to_b")

    # A part worth x uses a scale below 2x or the last scale, of at most B / r. Over all parts that is 3B.
    scale_budget = budget // 4
    halvings = range((count - 1).bit_length() + 1)
    parts, widest_loss = [], 0
    for own in np.array_split(grids, count):
        part = items[np.isin(items.grids, own)]
        scales = [GridChain(part, -(-most >> k), scale_budget >> k, job, "up_to_b") for k in halvings]
        widest_loss = max(widest_loss, *(scale.loss << k for k, scale in enumerate(scales)))
        parts.append(Maximum(scales, loss=0))  # the parts' loss is charged once, after the merge
    merged = merge_all(parts, most, budget // 4, job)
    merged.loss += 3 * widest_loss
    return merged
