"""Random partitioning with banded merges (``lemma:knapmain``)."""

import math

import numpy as np

from haversack.fptas.knapsack.equal_profits import UPDATES_PER_WORK, GridChain
from haversack.fptas.knapsack.greedy import Greedy
from haversack.fptas.knapsack.grids import GridItems
from haversack.fptas.knapsack.job import Job
from haversack.fptas.knapsack.merge import CELL_WORK, PAIRS_PER_WORK, merge_all
from haversack.fptas.knapsack.step_function import StepFunction
from haversack.model.integers import ranks_in_runs, run_lengths, run_starts

# Of the budget, what the leaves get when there are merges to pay for.
LEAF_SHARE = 0.6
# The hulls leave a merge at most about this fraction of its pairs.
BAND_FRACTION = 0.25


def random_partition(items: GridItems, most: int, budget: int, job: Job, leaves: int = 0) -> StepFunction:
    """The function of about 1/eps items up to the profit ``most``, losing at most ``budget``.

    Groups of items on one grid are thrown into random leaves (Delta_0 of them; by default the number with
    the least predicted work). A selection's profit then splits almost evenly at every merge.
    """
    if not len(items):
        return Greedy(items, job)
    items = items[np.argsort(items.grids, kind="stable")]
    leaves = leaves or (_cheapest_leaf_count(items, most, budget) if job.switches.random_partition else 1)
    if leaves == 1:
        return GridChain(items, most, budget, job, "rare_profits")

    with job.run.stage("random_partition") as stage:
        largest_group = 2 * len(items) // len(run_starts(items.grids))
        starts = np.flatnonzero(ranks_in_runs(items.grids) % largest_group == 0)
        group_leaves = job.random.integers(leaves, size=len(starts))
        item_leaves = np.repeat(group_leaves, run_lengths(starts, len(items)))
        squares = np.bincount(group_leaves, np.add.reduceat(items.profits, starts).astype(float) ** 2, leaves)
        stage.work = len(items)
    parts = [items[item_leaves == leaf] for leaf in range(leaves)]
    claims = [int(part.grids[run_starts(part.grids)][1:].sum()) for part in parts]
    leaf_budget = int(budget * LEAF_SHARE)
    functions = [
        GridChain(part, most, leaf_budget * claim // max(sum(claims), 1), job, "rare_profits")
        if len(part)
        else Greedy(part, job)
        for part, claim in zip(parts, claims, strict=True)
    ]

    allowed = job.switches.failure_probability
    # One event for each merge and each step of the final function.
    events = leaves * (most // max(budget // 8, 1) + 1)

    def reach(start: int, stop: int) -> int:
        return hoeffding_reach(float(squares[start:stop].sum()), allowed / events)

    spare = budget - sum(function.loss for function in functions)
    merged = merge_all(functions, most, spare, job, reach if job.switches.band and allowed else None)
    entry = job.run.stats["random_partition"]
    entry["failure_probability"] = entry.get("failure_probability", 0.0) + (0.0 if merged.proven else allowed)
    return merged


def hoeffding_reach(squares: float, probability: float) -> int:
    """How far apart a selection's profits in two halves can be, except with this probability.

    Each group falls to either side by a fair coin. ``squares`` is the sum of the groups' squared profits.
    """
    return math.ceil(math.sqrt(2 * squares * max(math.log(2 / probability), 0)))


def _cheapest_leaf_count(items: GridItems, most: int, budget: int) -> int:
    grids = items.grids[run_starts(items.grids)]
    total = int(items.profits.sum())

    def work(leaves: int) -> float:
        leaf_budget = budget * (LEAF_SHARE if leaves > 1 else 1)
        step = int(grids[0]) / max(math.ceil(int(grids[leaves:].sum()) / max(leaf_budget, 1)), 1)
        result = (len(items) / UPDATES_PER_WORK + len(grids)) * min(total / leaves / 2, most) / step
        sizes = {2**level: min(total / 2 ** (level + 1), most) for level in range(leaves.bit_length() - 1)}
        claims = sum(merges * size ** (2 / 3) for merges, size in sizes.items())
        for merges, size in sizes.items():
            cells = 3 * size ** (1 / 3) * claims / max(budget - leaf_budget, 1)
            result += merges * cells * (BAND_FRACTION * cells / PAIRS_PER_WORK + 2 * CELL_WORK)
        return result

    return min((2**power for power in range(len(grids).bit_length())), key=work)
