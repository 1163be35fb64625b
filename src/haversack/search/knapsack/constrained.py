"""The engine for knapsacks with groups, a limit on the number of items, or both."""

import math
from collections.abc import Callable

import numpy as np

from haversack.model.incumbent import Standing
from haversack.model.integers import Ints, Positions, cell_bytes
from haversack.search.knapsack.choices import Branches
from haversack.search.knapsack.cuts import branch_on_count, highest_bound
from haversack.search.knapsack.prices import Floats, Options

FIRST_WIDTH = 64
GROWTH = 4


def solve_constrained(
    profits: Ints,
    weights: Ints,
    capacity: int,
    starts: Positions | None,
    counts: Ints,
    limit: int | None,
    best: Standing,
    rounding: Callable[[Floats], Positions] | None,
) -> None:
    """Settle ``best`` with at most one item of each group, and ``counts`` that sum to at most ``limit``.

    Groups are the stretches that begin at ``starts``. Passes of growing width each improve the incumbent
    and the bound, and the first that never runs out of width is exact. ``rounding`` may turn the LP's shares into a start.
    """
    run = best.run
    run.hold(len(profits) * (150 + 4 * cell_bytes(profits)))
    options = Options(profits, weights, capacity, starts, run)
    with run.stage("relaxation") as stage:
        relaxed = options.relax(counts.astype(float))
        # Without a limit, counting nothing gives the plain LP.
        if limit is None:
            cut = options.cut(np.zeros_like(counts), 0, relaxed._replace(used=0), options.nothing)
        else:
            cut = options.cut(counts, limit, relaxed, options.nothing)
        best.tighten(math.floor(cut.bound), "choices")
        if rounding is not None:
            items = rounding(cut.shares)
            if weights[items].sum() <= capacity and counts[items].sum() <= cut.limit:
                best.offer(int(profits[items].sum()), items, "choices")
        stage.work = options.work

    branches, width = Branches(options, [cut], constraint=limit is not None), FIRST_WIDTH
    while not best.settled:
        with run.stage("choices") as stage:
            stage.notes["width"] = width
            stage.work = branches.search(best, width, "choices")
        if width == FIRST_WIDTH and not cut.count_price and not best.settled:
            branches = _by_cardinality(options, counts, limit, best) or branches
        width *= GROWTH


def _by_cardinality(options: Options, counts: Ints, limit: int | None, best: Standing) -> Branches | None:
    """The search on either side of the LP's count, if that lowers the bound."""
    with best.run.stage("cardinality") as stage:
        options.work = 0
        cuts = branch_on_count(options, counts)
        stage.work = options.work
    if not cuts or highest_bound(cuts) >= best.bound:
        return None
    best.tighten(highest_bound(cuts), "cardinality")
    if limit is None:
        return Branches(options, cuts)
    # A search keeps one limit, so the caller's can only give way to a lower one that is the whole story.
    alone = cuts[0].limit <= limit and all(cut.bound < best.value + 1 for cut in cuts[1:])
    return Branches(options, cuts[:1], constraint=True) if alone else None
