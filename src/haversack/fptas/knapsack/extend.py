"""Adding a part to a function: by a function of its own and a merge, or by one longer chain."""

from collections.abc import Callable
from functools import partial

from haversack.fptas.knapsack import costs
from haversack.fptas.knapsack.few_profits import one_chain
from haversack.fptas.knapsack.job import Job
from haversack.fptas.knapsack.merge import Merge
from haversack.fptas.knapsack.part import Part
from haversack.fptas.knapsack.shares import shares
from haversack.fptas.knapsack.step_function import StepFunction

# A function of its own is tried if it takes at most this share of the chain's work. The merge may yet cost too much.
SEPARATE_SHARE = 0.5
MOST_MERGE_SHARE = 0.75  # of the budget


def predicted_merge(shape: costs.Shape, top: float, budget: float) -> float:
    """About the work to merge a part's function with one up to ``top``."""
    own_top = min(shape.total, shape.most)
    band = costs.typical_band(own_top, shape.largest, 0)
    return costs.merge_work(top, own_top, budget / costs.STEPS_PER_MERGE, band)


def predicted_extension(part: costs.Shape, needed: costs.Shape, top: float, budget: float) -> float:
    """About the work of `extended`, on a function up to ``top``."""
    separate = costs.least_work(needed, budget / 2) + predicted_merge(needed, top, budget / 2)
    return min(separate, costs.chain_work(part, budget, top))


def extended(
    start: StepFunction,
    part: Part,
    needed: costs.Shape,
    alone: Callable[[int], StepFunction],
    budget: int,
    job: Job,
    name: str,
) -> StepFunction:
    """The function of ``start``'s items and the part, losing at most ``budget`` more than ``start``.

    ``alone(budget)`` gives the part's own function, as far as it is ``needed``.
    """
    steps = partial(costs.least_work, needed), partial(predicted_merge, needed, start.top)
    merging = int(budget * min(shares(steps, budget)[1], MOST_MERGE_SHARE))
    continuing = costs.chain_work(part.shape, budget + 1, start.top)
    if costs.least_work(needed, budget - merging + 1) <= SEPARATE_SHARE * continuing:
        own = alone(budget - merging)
        step = min(budget - own.loss, int(budget * MOST_MERGE_SHARE)) // costs.STEPS_PER_MERGE
        merge = Merge(start, own, part.most, step, job)
        if merge.seems_within(continuing) and (merged := merge.within(2 * continuing)):
            return merged
    return one_chain(part, budget, job, name, start)
