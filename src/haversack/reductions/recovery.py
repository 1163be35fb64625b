"""Finding items again for a stored result, which knows what can be reached but not how."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction

import numpy as np

from haversack.model.incumbent import Incumbent
from haversack.model.integers import Ints, Positions, complement
from haversack.model.run import Run
from haversack.reductions.signs import Reduction
from haversack.search.sums.engine import solve_sums

Engine = Callable[[Ints, Ints, int, Incumbent], None]

REFINEMENT = 8  # each search is this many times finer than the one before


class Goal(Incumbent):
    """An incumbent that is also settled once it is worth ``wanted``."""

    __slots__ = ("wanted",)

    def __init__(self, run: Run, bound: int, wanted: int) -> None:
        super().__init__(run, bound)
        self.wanted = wanted

    @property
    def settled(self) -> bool:
        return self.value >= self.wanted or super().settled


def search_sums(_: Ints, values: Ints, target: int, best: Incumbent) -> None:
    """The subset-sum engine as an `Engine`."""
    solve_sums(values, target, best)


def reach(
    engine: Engine, profits: Ints, weights: Ints, capacity: int, wanted: int, slacks: Iterable[int]
) -> Positions | None:
    """Positive items that fit and are worth ``wanted``, or None if no search finds any.

    There is one search for each slack, which finds them if the optimum is that far above ``wanted``.
    """
    reduced = Reduction(profits, weights, capacity)
    if reduced.capacity == reduced.weights.sum():
        return reduced.owners if reduced.total_profit >= wanted else None
    for slack in slacks:
        best = Goal(Run(Fraction(slack, max(wanted, 1) + slack)), reduced.total_profit, wanted)
        if not best.settled:
            engine(reduced.profits, reduced.weights, reduced.capacity, best)
        if best.value >= wanted:
            return reduced.owners[best.items]
    return None


def ever_finer(slack: int) -> Iterator[int]:
    """Slacks that fall from below this one to 0."""
    while slack >= REFINEMENT:
        slack //= REFINEMENT
        yield slack
    yield 0


def sum_from(values: Ints, least: int, error: int) -> Positions:
    """Positive values whose sum is from ``least`` to ``error`` above it. There must be some."""
    room = int(values.sum()) - least
    left_out = reach(search_sums, values, values, room, room - error, ever_finer(error))
    assert left_out is not None, "no subset sum lies there"
    return complement(left_out, len(values))


def sum_near(values: Ints, low: int, middle: int, high: int) -> Positions:
    """Positive values whose sum is from ``low`` to ``high`` if ``middle`` is a subset sum, and often otherwise."""
    for target in (middle, high):
        found = reach(search_sums, values, values, target, low, [middle - low]) if target >= 0 else None
        if found is not None:
            return found
    return np.empty(0, np.int64)
