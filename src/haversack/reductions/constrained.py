"""Knapsacks with ``groups`` or ``max_items``."""

from collections.abc import Hashable, Iterable

import numpy as np

from haversack.model.errors import InputError
from haversack.model.incumbent import Incumbent, run_engine
from haversack.model.integers import Ints, distinct
from haversack.model.numbers import Column, same_length
from haversack.model.results import Selection
from haversack.model.run import Run, whole_number
from haversack.reductions.departures import Departures
from haversack.reductions.groups import group_numbers
from haversack.reductions.selection import selection
from haversack.search.knapsack.constrained import solve_constrained


def constrained_knapsack(
    profits: Column,
    weights: Column,
    capacity: int,
    counts: Ints | None,
    groups: Iterable[Hashable] | None,
    max_items: int | None,
    run: Run,
) -> Selection | None:
    """The answer, or None if the options rule nothing out, so that the plain engine applies."""
    if run.method == "fptas":
        option = "max_items" if groups is None else "groups"
        raise InputError(f"method='fptas' does not support {option}; method='auto' does, to any eps")
    if groups is not None and counts is not None:
        raise InputError("groups cannot be combined with counts; list each allowed number of copies as an item")
    size = len(profits.integers)
    limit = None if max_items is None else whole_number(max_items, "max_items", 0)
    labels = np.arange(size) if groups is None else group_numbers(groups)
    same_length(profits=profits.integers, groups=labels)
    if len(distinct(labels)) == size and (limit is None or _never_reached(limit, weights, capacity, counts)):
        return None

    problem = Departures(profits.integers, weights.integers, capacity, counts, labels, limit)
    best = Incumbent(run, int(problem.profits[problem.profits > 0].sum()))
    best.show_progress(profits.unit, lambda gain: problem.base_profit + gain)
    arguments = problem.profits, problem.weights, problem.capacity, problem.starts, problem.counts, problem.limit
    # Bundles are far coarser than copies, so the search starts from the LP's copies, rounded down.
    rounding = problem.within if counts is not None and problem.starts is None else None
    status = "optimal" if best.settled else run_engine(solve_constrained, *arguments, best, rounding)
    return selection(
        run, profits, weights, problem.taken(best.items), problem.base_profit + best.bound, status, best.engine
    )


def _never_reached(limit: int, weights: Column, capacity: int, counts: Ints | None) -> bool:
    if counts is not None:
        return weights.least > 0 and (limit + 1) * weights.least > capacity
    ordered = np.sort(weights.integers)
    return limit >= len(ordered) or (ordered[limit] >= 0 and int(ordered[: limit + 1].sum()) > capacity)
