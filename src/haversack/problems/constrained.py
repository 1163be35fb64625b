"""Knapsacks with ``groups`` or ``max_items``."""

from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any

import numpy as np

from haversack.model.errors import InputError
from haversack.model.incumbent import Incumbent, run_engine
from haversack.model.integers import Ints, Positions, distinct
from haversack.model.numbers import Column, same_length
from haversack.model.results import Selection
from haversack.model.run import Run, whole_number
from haversack.problems.departures import Departures
from haversack.problems.selection import selection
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


def group_numbers(groups: Iterable[Hashable]) -> Positions:
    """A number for each item, the same for equal labels. A missing label gets a number of its own."""
    if isinstance(groups, str | bytes | Mapping | Set) or not isinstance(groups, Iterable):
        raise InputError(f"groups must be a sequence of labels, not {type(groups).__name__}")
    if isinstance(groups, np.ndarray) and groups.dtype.kind in "iu" and groups.ndim == 1:
        return groups.astype(np.int64)
    first_positions: dict[Hashable, int] = {}
    numbers = []
    for position, label in enumerate(groups):
        if not isinstance(label, Hashable):
            raise InputError(f"groups[{position}] must be a hashable label, not {type(label).__name__}")
        numbers.append(position if _is_missing(label) else first_positions.setdefault(label, position))
    return np.array(numbers, np.int64)


def _is_missing(label: Any) -> bool:
    try:
        return label is None or bool(label != label) or (isinstance(label, str) and not label.strip())
    except TypeError:
        return True  # pandas.NA has no truth value
