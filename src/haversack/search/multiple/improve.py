"""Better loadings without the LP, for any number of items. The searches are endless, and pause after each step."""

from collections.abc import Iterator

import numpy as np

from haversack.model.integers import Positions
from haversack.model.run import Run
from haversack.search.multiple.fleet import Best, Fleet, Loading
from haversack.search.multiple.split import Split
from haversack.search.multiple.surrogate import Surrogate, summed_capacity

CORE_WORK, STEP_WORK, WORK_AN_ITEM = 100_000, 20_000, 5
CLOSER, FURTHER, LONGER = 0.6, 1.4, 1.3  # factors on the margin, and on the work after a failure


def approach(fleet: Fleet, capacity: int, best: Best, random: np.random.Generator) -> Iterator[None]:
    """Solve the surrogate with a margin of unused capacity, and split its selection. Success narrows the margin."""
    run, effort = best.run, 1.0
    margin = float(max(capacity - int(fleet.weights[best.loading.items] @ best.loading.copies), 1))
    while True:
        margin *= CLOSER
        surrogate = Surrogate(fleet, fleet.counts, max(capacity - int(margin), 0), run)
        surrogate.improve(CORE_WORK)
        if surrogate.value > best.value:
            split = Split(fleet, surrogate.items, run, dealing=True)
            best.keep(split.search(effort, random, best.loading), "approach")
            if best.value < surrogate.value:
                margin, effort = min((margin / CLOSER + 1) * FURTHER, capacity), effort * LONGER
        yield


def refill(fleet: Fleet, best: Best, random: np.random.Generator) -> Iterator[None]:
    """Solve one knapsack at a time, for its own items and those that are left out."""
    run = best.run
    while True:
        for knapsack in random.permutation(len(fleet.capacities)).tolist():
            with run.outer_stage("refill") as stage:
                stage.work = STEP_WORK + WORK_AN_ITEM * fleet.size
                others = best.loading.selected(best.loading.knapsacks != knapsack)
                single = Surrogate(
                    fleet, fleet.counts - others.used(fleet.size), int(fleet.capacities[knapsack]), run
                )
                single.improve(CORE_WORK)
                items = np.flatnonzero(single.items)
                best.keep(
                    others.joined(Loading(np.full_like(items, knapsack), items, single.items[items])), "refill"
                )
            yield


def completed(fleet: Fleet, fixed: Loading, knapsacks: Positions, random: np.random.Generator, run: Run) -> Loading:
    """The ``fixed`` loading, with these empty knapsacks filled by a split of their own surrogate."""
    rest = fleet._replace(counts=fleet.counts - fixed.used(fleet.size), capacities=fleet.capacities[knapsacks])
    surrogate = Surrogate(rest, rest.counts, summed_capacity(rest), run)
    surrogate.improve(CORE_WORK)
    loading = Split(rest, surrogate.items, run, dealing=True).search(1, random)
    return fixed.joined(loading._replace(knapsacks=knapsacks[loading.knapsacks]))
