"""Any number of items, up to a small total profit B (``theo:jin1``, after Jin 2019).

The grids are dealt into r parts, so that each may be sqrt(r) times as wide. Every part, and every merge of
parts, is computed up to B, B / 2, B / 4, ... B / r, with a loss in proportion to that *scale*. Parts that share
a profit of B then lose little more than one part would. With r near B^(1/3) that takes B^(1/3) / eps^2.
"""

import numpy as np

from haversack.fptas.knapsack import costs
from haversack.fptas.knapsack.equal_profits import GridChain
from haversack.fptas.knapsack.few_profits import one_chain
from haversack.fptas.knapsack.job import Job
from haversack.fptas.knapsack.merge import Merge
from haversack.fptas.knapsack.part import Part
from haversack.fptas.knapsack.step_function import Maximum, StepFunction
from haversack.model.integers import distinct


def up_to(part: Part, budget: int, job: Job, count: int | None = None) -> StepFunction:
    """The function up to the profit ``part.most`` (B), losing at most ``budget``.

    ``count`` (r) is a power of two; by default the one with the least predicted work.
    """
    count = count or costs.cheapest_parts(part.shape, max(budget, 1))
    if count == 1:
        return one_chain(part, budget, job, "up_to_b")
    layer_budget = int(costs.scale_budget(budget, count))
    items, loss = part.on_grids(int(budget * costs.ROUNDING_SHARE), count * layer_budget, job)
    grids = distinct(items.grids)
    if len(grids) < count:
        return up_to(part, budget, job, count // 2)
    scales = [(-(-part.most >> halvings), layer_budget >> halvings) for halvings in range(count.bit_length())]

    parts = [items[np.isin(items.grids, own)] for own in np.array_split(grids, count)]
    layer: list[list[StepFunction]] = [
        [GridChain(own, most, allowed, job, "up_to_b") for most, allowed in scales] for own in parts
    ]
    while True:
        # A node worth x uses a scale below 2x, or the last one. Over a layer those sum to 3B at most.
        loss += 3 * max(each.loss << halvings for node in layer for halvings, each in enumerate(node))
        nodes = [Maximum(node, 0, job) for node in layer]
        if len(nodes) == 1:
            nodes[0].loss = loss
            return nodes[0]
        layer = [
            [Merge(left, right, most, allowed // costs.STEPS_PER_MERGE, job).done() for most, allowed in scales]
            for left, right in zip(nodes[::2], nodes[1::2], strict=True)
        ]
