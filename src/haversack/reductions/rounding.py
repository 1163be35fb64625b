"""A knapsack whose numbers span more than 128 bits, solved on rounded ones.

Profits are rounded up and weights down, so the rounded knapsack's bound is a true one. Its answer is checked in the
exact numbers. In the rare case that it does not fit, the weights are rounded up for another.
"""

from collections.abc import Callable

import numpy as np

from haversack.model.errors import InfeasibleError
from haversack.model.integers import WIDE_LIMIT, Ints, sized_for
from haversack.model.run import DEFAULT_EPS, Run
from haversack.reductions.copies import total
from haversack.reductions.reduction import Engine, Knapsack, Search, tidied

NARROW_BITS, WIDE_BITS = 60, 124  # for the totals of the first attempt's profits, and of all else
MOST_ATTEMPTS = 24  # each gains about 38 digits, and floats span 650


class RoundedSearch:
    """``copies`` are exactly feasible and worth ``value``, and ``bound`` is true. The knapsack must be tidied."""

    def __init__(self, knapsack: Knapsack, run: Run, is_sum: bool) -> None:
        assert knapsack.lightest is not None
        self._knapsack, self._run, self._is_sum = knapsack, run, is_sum
        self._counts = np.ones(len(knapsack.profits), np.int64) if knapsack.counts is None else knapsack.counts
        self.copies, self.value = knapsack.lightest, total(knapsack.profits, knapsack.lightest)
        self.bound = total(np.maximum(knapsack.profits, 0), self._counts)
        self.bound = min(self.bound, knapsack.capacity) if is_sum else self.bound
        self.engine = "greedy"
        self._fitted = True  # whether the last rounded answer was feasible
        self.update: Callable[[], None] = lambda: None  # takes in what the search under way has found

    def run(self, engine: Engine) -> str:
        """Returns the status of an answer that is short of optimal."""
        run = self._run
        eps = DEFAULT_EPS if run.proving else run.eps
        bits, last_attempt = NARROW_BITS, (0, 0)
        for _ in range(MOST_ATTEMPTS):
            counts = self._hopeful_counts()
            attempt = bits, total(abs(self._knapsack.profits), counts)
            if attempt == last_attempt:
                break  # rounding would be no finer
            last_attempt = attempt
            status = self._attempt(engine, counts, bits)
            origin = self._knapsack.origin
            if status not in ("optimal", "within_eps"):
                return status
            if self.bound - self.value <= eps * max(abs(self.bound - origin), abs(self.value - origin)):
                return "within_eps"
            run.stop_proving()
            bits, run.eps = WIDE_BITS, eps / 2
        return "best_effort"

    def _hopeful_counts(self) -> Ints:
        """The counts, but none of an item that does not fit, or that loses more than all others could make up."""
        profits, weights, capacity = self._knapsack[:3]
        room = capacity - total(np.minimum(weights, 0), self._counts)
        counts = np.where(weights <= room, self._counts, 0)
        return np.where(profits >= self.value - total(np.maximum(profits, 0), counts), counts, 0)

    def _attempt(self, engine: Engine, counts: Ints, bits: int) -> str:
        profits, weights, capacity = self._knapsack[:3]
        profits, weights = np.where(counts > 0, profits, 0), np.where(counts > 0, weights, 0)
        profit_step = rounding_step(total(abs(profits), counts), bits)
        profits = -(-profits // profit_step)
        if total(abs(weights), counts) < WIDE_LIMIT and not self._is_sum:
            return self._solve(engine, profits, weights, capacity, counts, lambda bound: bound * profit_step)

        # A rounded weight is its whole steps, finely scaled, plus one if it lost anything. So a capacity that is
        # filled exactly has no room for the least of items.
        fine = sum(counts.tolist()) + 1
        step = rounding_step(total(abs(weights), counts) * fine, WIDE_BITS)
        lower = weights // step * fine + (weights % step != 0).astype(np.int64)
        room = capacity // step * fine + (fine - 1 if capacity % step else 0)
        if self._is_sum:  # a sum is at most its whole steps, and one more for each copy
            status = self._solve(engine, lower, lower, room, counts, lambda bound: (bound // fine + fine) * step)
        else:
            status = self._solve(engine, profits, lower, room, counts, lambda bound: bound * profit_step)
        if self._fitted:
            return status
        upper = -(-weights // step)
        try:
            return self._solve(engine, upper if self._is_sum else profits, upper, capacity // step, counts, None)
        except InfeasibleError:
            return status

    def _solve(
        self,
        engine: Engine,
        profits: Ints,
        weights: Ints,
        capacity: int,
        counts: Ints,
        true_bound: Callable[[int], int] | None,
    ) -> str:
        """Solve a rounded knapsack. ``true_bound`` turns its bound into one on the exact knapsack, if anything does."""
        profits, weights = (sized_for(each, total(abs(each), np.maximum(counts, 1))) for each in (profits, weights))
        rounded = self._knapsack._replace(profits=profits, weights=weights, capacity=capacity, counts=counts)
        search = Search(tidied(rounded), self._run)

        def update() -> None:
            copies = search.copies
            self._fitted = total(self._knapsack.weights, copies) <= self._knapsack.capacity
            if self._fitted and (value := total(self._knapsack.profits, copies)) > self.value:
                self.copies, self.value = copies, value
            if true_bound is not None:
                self.bound = max(min(self.bound, true_bound(search.bound)), self.value)
            self.engine = search.engine

        self.update = update
        status = search.run(engine)
        update()
        return status


def rounding_step(magnitude: int, bits: int) -> int:
    """A power of ten that brings the magnitude within ``bits``. Short decimals stay exact on such a grid."""
    excess = magnitude.bit_length() - bits
    return 10 ** (excess * 30103 // 100_000 + 1) if excess > 0 else 1
