"""The one way from a caller's knapsack, in integers, to the engine's `Problem` and back."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from haversack.model.errors import InfeasibleError
from haversack.model.incumbent import Incumbent, OffsetIncumbent, Standing, run_engine
from haversack.model.integers import Ints
from haversack.model.run import Run
from haversack.reductions.copies import total
from haversack.reductions.layout import Layout
from haversack.reductions.quotas import Quotas
from haversack.reductions.signs import Reduction
from haversack.reductions.useful import binding_quotas, useful_counts
from haversack.search.knapsack.problem import Problem

Engine: TypeAlias = Callable[[Problem, Standing], None]


class TooHeavyError(InfeasibleError):
    """Even the lightest selection that keeps the quotas, which weighs ``weight``, exceeds the capacity."""

    def __init__(self, weight: int) -> None:
        super().__init__(weight)
        self.weight = weight


class Knapsack(NamedTuple):
    """The most profit within the capacity, for numbers of any sign. A cover is one with all its signs reversed.

    `tidied` sets the last two fields: a feasible selection, and the profit from which eps is measured.
    """

    profits: Ints
    weights: Ints
    capacity: int
    counts: Ints | None
    quotas: Quotas | None
    covering: bool = False
    lightest: Ints | None = None
    origin: int = 0


def tidied(given: Knapsack) -> Knapsack:
    """The same knapsack with finite counts and only quotas that matter. Raises if it has no feasible selection.

    Integers may have any size.
    """
    profits, weights, capacity, counts, quotas, covering, *_ = given
    minimums = quotas is not None and quotas.has_minimums
    if counts is not None or quotas is not None:
        counts = np.ones(len(profits), np.int64) if counts is None else counts
        counts = useful_counts(profits, weights, capacity, counts, quotas, covering)
        quotas = None if quotas is None else binding_quotas(quotas, weights, capacity, counts)
    available = np.ones(len(profits), np.int64) if counts is None else counts
    if quotas is None:
        lightest = np.where((weights < 0) | ((weights == 0) & (profits > 0)), available, 0)
    else:
        lightest = quotas.lightest(weights, available)
    if (least := total(weights, lightest)) > capacity:
        raise TooHeavyError(least)

    if covering:
        origin = 0 if given.quotas is not None else total(np.maximum(profits, 0), available)
        # No item needs to supply more than the demand plus all that others take away. Capping the amounts there
        # keeps the LP bound within a factor of two of the cost.
        excess = max(total(np.maximum(weights, 0), available) - capacity, 0)
        if excess < -int(weights.min(initial=0)):
            weights = np.maximum(weights, -excess)
    else:
        origin = 0 if minimums else total(profits, lightest)
    return Knapsack(profits, weights, capacity, counts, quotas, covering, lightest, origin)


class Search:
    """A tidied knapsack as a `Problem`, with its incumbent."""

    def __init__(self, knapsack: Knapsack, run: Run) -> None:
        profits, weights, capacity, counts, quotas, _, lightest, origin = knapsack
        self._reduced: Reduction | Layout
        if quotas is None:
            self._reduced = signs = Reduction(profits, weights, capacity, counts)
            self.problem = Problem(signs.profits, signs.weights, signs.capacity, signs.available)
            self._base, bound, start = signs.base_profit, signs.total_profit, np.zeros(len(self.problem), np.int64)
        else:
            assert counts is not None and lightest is not None
            self._reduced = layout = Layout(profits, weights, capacity, counts, quotas)
            self.problem = layout.problem
            self._base, bound, start = 0, total(np.maximum(profits, 0), counts), layout.laid_out(lightest)
        self.best: Incumbent = OffsetIncumbent(run, bound, origin - self._base, self.problem.profit(start), start)

    @property
    def value(self) -> int:
        return self._base + self.best.value

    @property
    def bound(self) -> int:
        return self._base + self.best.bound

    @property
    def engine(self) -> str:
        return self.best.engine

    @property
    def copies(self) -> Ints:
        """Of the caller's items."""
        return self._reduced.restored(self.best.items)

    def run(self, engine: Engine) -> str:
        """Returns the status of an answer that is short of optimal."""
        return "optimal" if self.best.value == self.best.bound else run_engine(engine, self.problem, self.best)
