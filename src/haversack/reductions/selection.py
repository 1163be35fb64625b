"""Running an engine on a reduced problem, and turning its incumbent into a `Selection`."""

from collections.abc import Callable

import numpy as np

from haversack.model.incumbent import Incumbent, OffsetIncumbent, run_engine
from haversack.model.integers import Ints
from haversack.model.numbers import Column
from haversack.model.results import Selection, read_only
from haversack.model.run import Run
from haversack.reductions.copies import total
from haversack.reductions.signs import Reduction
from haversack.search.sums.engine import solve_sums

Engine = Callable[[Ints, Ints, int, Incumbent], None]


def search_sums(_: Ints, values: Ints, target: int, best: Incumbent) -> None:
    """The subset-sum engine as an `Engine`."""
    solve_sums(values, target, best)


def maximise(engine: Engine, profits: Column, weights: Column, reduced: Reduction, run: Run) -> Selection:
    best = Incumbent(run, reduced.total_profit)
    if reduced.sure_profit:
        best = OffsetIncumbent(run, reduced.total_profit, lambda each: reduced.sure_profit + each.value)
    status = search(engine, reduced, best, profits, lambda gain: reduced.base_profit + gain)
    return selection(
        run, profits, weights, reduced.counts(best.items), reduced.base_profit + best.bound, status, best.engine
    )


def search(engine: Engine, reduced: Reduction, best: Incumbent, values: Column, outer: Callable[[int], int]) -> str:
    """Run the engine, and return the status. ``outer`` turns its values into the caller's objective."""
    best.show_progress(values.unit, outer)
    if reduced.capacity == reduced.weights.sum():
        best.offer(reduced.total_profit, np.arange(len(reduced.profits)), best.engine)
        return "optimal"
    return run_engine(engine, reduced.profits, reduced.weights, reduced.capacity, best)


def selection(
    run: Run, values: Column, weights: Column, counts: Ints, bound: int, status: str, engine: str
) -> Selection:
    """The result for these copies of each item, its totals recomputed from them."""
    return Selection.conclude(
        run,
        values.unit,
        total(values.integers, counts),
        bound,
        status,
        engine,
        items=read_only(np.flatnonzero(counts)),
        counts=read_only(counts),
        weight=weights.unit.number(total(weights.integers, counts)),
    )
