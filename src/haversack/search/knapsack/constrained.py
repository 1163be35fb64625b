"""The engine for knapsacks with groups, a limit on the number of items, or both."""

import math

import numpy as np

from haversack.model.incumbent import Standing
from haversack.model.integers import Ints, Positions, cell_bytes
from haversack.search.knapsack.choices import Choices
from haversack.search.knapsack.cuts import Cut, best_cut
from haversack.search.knapsack.prices import Options, Prices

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
) -> None:
    """Settle ``best`` with at most one item of each group, and ``counts`` that sum to at most ``limit``.

    Groups are the stretches that begin at ``starts``. Passes of growing width each improve the incumbent
    and the bound, and the first that never runs out of width is exact.
    """
    run = best.run
    run.hold(len(profits) * (150 + 4 * cell_bytes(profits)))
    options = Options(profits, weights, capacity, starts, run)
    with run.stage("relaxation") as stage:
        relaxed, price = options.relax(options.values)
        tallies = counts.astype(float)
        if limit is None:
            prices = Prices(price, 0, relaxed)
        else:
            prices = options.prices(tallies, limit, relaxed, np.zeros(len(profits)))
        cut = Cut(counts, limit or 0, prices, options.bound(prices, tallies, limit or 0))
        best.tighten(math.floor(cut.bound), "choices")
        stage.work = options.work

    choices, width = Choices(options, cut, binds=limit is not None), FIRST_WIDTH
    while not best.settled:
        with run.stage("choices") as stage:
            stage.notes["width"] = width
            stage.work = choices.search(best, width, "choices")
        if width == FIRST_WIDTH and not best.settled and min(profits.min(), weights.min(), counts.min()) > 0:
            choices = _with_implied_cut(choices, counts, limit, best)
        width *= GROWTH


def _with_implied_cut(choices: Choices, counts: Ints, limit: int | None, best: Standing) -> Choices:
    """The search under a cardinality that the capacity or the incumbent implies, if that lowers the bound."""
    options = choices.options
    with best.run.stage("cardinality") as stage:
        options.work = 0
        cut = best_cut(options, [counts], best.value)
        stage.work = options.work
    if cut is None or cut.bound >= choices.cut.bound:
        return choices
    best.tighten(math.floor(cut.bound), "cardinality")
    if limit is None:
        return Choices(options, cut, binds=False)
    # A lower limit from above replaces the caller's. One from below cannot, so it serves as a bound only.
    return Choices(options, cut, binds=True) if cut.counts is counts and cut.limit <= limit else choices
