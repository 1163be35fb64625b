"""A knapsack with several rows of weights, and the best answer to it so far."""

from collections.abc import Callable

import numpy as np

from haversack.model.integers import Ints
from haversack.model.run import Run
from haversack.search.knapsack.problem import Copies, Limit, Problem


class Program:
    """A `Problem`, which has the profits, counts and quotas, in which ``weights[r] @ copies <= capacities[r]`` too.

    Its own weights are the first row. Numbers have any sign, every count is at least 1, and there may be no feasible
    selection. ``matrix`` has the rows and then the tallies of the quotas' limits, and ``lows`` and ``highs`` their ranges.
    """

    def __init__(self, problem: Problem, weights: list[Ints], capacities: list[int]) -> None:
        self.problem, self.profits, self.counts = problem, problem.profits, problem.available
        self.constraints = len(weights)
        self.matrix = np.array([*weights, *(limit.tallies.astype(np.int64) for limit in problem.limits)])
        lightest = self.totals(self.counts, np.minimum(self.matrix[: len(weights)], 0))
        # A low that is never reached keeps the LP from giving it a price.
        self.lows = [*(2 * min(*ends) - 1 for ends in zip(lightest, capacities, strict=True))]
        self.lows += [limit.low for limit in problem.limits]
        self.highs = [*capacities, *(limit.high for limit in problem.limits)]
        self.floats = self.matrix.astype(float)

    def __len__(self) -> int:
        return len(self.profits)

    def totals(self, copies: Copies, matrix: Ints | None = None) -> list[int]:
        """Of each row, exactly."""
        matrix = self.matrix if matrix is None else matrix
        if not matrix.dtype.hasobject:
            return (matrix @ copies).tolist()
        used = copies.nonzero()[0]
        return (matrix[:, used] @ copies[used].astype(object)).tolist() if len(used) else [0] * len(matrix)

    def as_limits(self) -> tuple[Limit, ...]:
        """The rows after the first, for the LP and its bound, which take tallies as floats."""
        largest = np.abs(self.floats[1:]).max(axis=1).tolist()
        return tuple(map(Limit, self.floats[1:], self.lows[1:], self.highs[1:], map(int, largest)))


class Best:
    """The best selection that is known, if any, and a proven bound.

    ``worth`` gives the exact profit of a selection, or None if it is not feasible; it has the last word. The program
    may be rounded, so that it only holds every feasible selection, and its profits are at least the exact ones over
    ``step``. `value` and `bound` are exact profits; `needed` and `tighten` speak in the program's.
    """

    def __init__(
        self, run: Run, worth: Callable[[Copies], int | None], extent: tuple[int, int], step: int, is_rounded: bool
    ) -> None:
        self.run, self._worth, self._step, self.is_rounded = run, worth, step, is_rounded
        self.bound = extent[1]
        self.engine = "greedy"
        self._best: tuple[int, Copies | None] = extent[0] - 1, None  # one tuple, so that Ctrl-C cannot part them

    @property
    def value(self) -> int:
        """Below every profit while there is no selection."""
        return self._best[0]

    @property
    def copies(self) -> Copies | None:
        return self._best[1]

    @property
    def slack(self) -> int:
        """How far the bound may stay above the value. The value plus it never falls."""
        numerator, denominator = self.run.eps.as_integer_ratio()
        if not numerator or self.copies is None:
            return 0
        if self.value >= 0:
            return self.value * numerator // (denominator - numerator)
        return -self.value * numerator // denominator

    @property
    def needed(self) -> int:
        """What the program's profit must reach for a selection to be more than the slack above the best."""
        return self.above(self.slack)

    def above(self, margin: int) -> int:
        """What the program's profit must reach for a selection to beat the best by more than the margin."""
        return (self.value + margin) // self._step + 1

    @property
    def settled(self) -> bool:
        return self.bound <= self.value + self.slack

    def offer(self, copies: Copies, engine: str) -> bool:
        """Keep a selection that has the counts and groups right, if it is feasible and the best yet."""
        value = self._worth(copies)
        if value is None or value <= self.value:
            return False
        self._best, self.engine = (value, copies), engine
        return True

    def tighten(self, bound: int, engine: str) -> None:
        """Take note that no selection is worth more than both the best and this, in the program's profits."""
        own = bound * self._step
        if bound < self.needed:
            own = min(own, self.value + self.slack)
        if own < self.bound:
            self.bound, self.engine = max(own, self.value), engine
