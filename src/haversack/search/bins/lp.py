"""The pattern LP over the patterns known so far, on HiGHS. It only proposes: no bound rests on it."""

from typing import Any

import numpy as np

from haversack.model.integers import Mask, Positions
from haversack.model.run import Run
from haversack.search.bins.market import Floats
from haversack.search.bins.order import NO_BINS, Counts, Order, Plan

OPTIONS: dict[str, bool | int | float | str] = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_strategy": 0,  # primal after new patterns, and dual after new counts
    "simplex_scale_strategy": 0,
    "dual_feasibility_tolerance": 1e-9,
}
LARGEST_COUNT = 10**6  # larger ones are scaled down, since HiGHS's tolerances are absolute
BYTES_A_KIND = 5000
WORK_BETWEEN_CHECKS, RUN_WORK = 6_000_000, 50_000
LEAST_PIVOTS, MOST_PIVOTS_A_KIND = 50, 200
PATTERNS_A_KIND, SPARE_PATTERNS, LEAST_LOSS = 3, 200, 1e-6


class CoveringLP:
    """Cover a count for each kind at the least cost, with fractions of patterns that each cost ``pattern_cost``.

    The first columns are always there. Each kind can be covered alone at a cost of 1, so any counts can be.

    `solve` sets ``value``, a price for each kind, and for each pattern its amount and its loss, or reduced cost.
    """

    pattern_cost: float
    value: float
    amounts: Floats
    losses: Floats
    prices: Floats

    def __init__(self, kinds: int, run: Run) -> None:
        import highspy

        self.run, self.kinds = run, kinds
        run.hold(BYTES_A_KIND * self.kinds)
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._statuses = highspy.HighsModelStatus
        for name, value in OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self.patterns = NO_BINS
        self._forget()

        rows, ones = np.arange(kinds), np.ones(kinds)
        self._highs.addRows(kinds, ones, ones * np.inf, 0, rows * 0, rows[:0], ones[:0])
        self._add_columns(1, rows, rows, ones)

    @property
    def _first(self) -> int:
        """The column of the first pattern."""
        return self._highs.getNumCol() - len(self.patterns.times)

    def _add_substitutes(self, kinds: Positions) -> None:
        """Let each of these kinds stand in for the next.

        That keeps their prices in order, so that they settle sooner (Valério de Carvalho's dual cuts).
        """
        pairs = np.column_stack([kinds, kinds + 1]).ravel()
        self._add_columns(0, 2 * np.arange(len(kinds)), pairs, np.tile([-1.0, 1.0], len(kinds)))

    def pose(self, counts: Counts) -> None:
        """Cover these counts from now on."""
        self.counts, self._unit = counts, max(int(counts.max()) / LARGEST_COUNT, 1.0)
        rows = np.arange(self.kinds)
        self._highs.changeRowsBounds(self.kinds, rows, counts / self._unit, np.full(self.kinds, np.inf))

    def allow(self, patterns: Mask) -> None:
        """Use only these of the patterns known."""
        size = len(patterns)
        self._highs.changeColsBounds(
            size, self._first + np.arange(size), np.zeros(size), np.where(patterns, np.inf, 0)
        )

    def add(self, patterns: Plan) -> None:
        self._add_columns(self.pattern_cost, patterns.starts[:-1], patterns.kinds, patterns.copies)
        self.patterns = Plan.of_all([self.patterns, patterns])
        self._forget()

    def thin(self) -> None:
        """If the patterns are too many, drop the half that lose most."""
        most = PATTERNS_A_KIND * self.kinds + SPARE_PATTERNS
        if len(self.losses) > most:
            losses = np.abs(self.losses)  # only a pattern that is not allowed can have a negative one
            self.drop(losses > max(np.partition(losses, most // 2)[most // 2], LEAST_LOSS))

    def drop(self, patterns: Mask) -> None:
        places = np.flatnonzero(patterns)
        self._highs.deleteCols(len(places), self._first + places)
        self.patterns = self.patterns.selected(~patterns)
        self._forget()

    def solve(self) -> bool:
        """Returns False, with no pattern in use, if HiGHS fails even from a fresh start."""
        self._forget()
        if not self._optimise():
            self._highs.clearSolver()
            if not self._optimise():
                return False
        solution = self._highs.getSolution()
        self.value = self._highs.getObjectiveValue() * self._unit
        self._levels = np.maximum(solution.col_value, 0) * self._unit
        self.amounts = self._levels[self._first :]
        self.losses = np.array(solution.col_dual[self._first :])
        self.prices = np.array(solution.row_dual)
        return True

    def _forget(self) -> None:
        self.value = np.inf
        self.amounts = np.zeros(len(self.patterns.times))
        self.losses = self.amounts
        self.prices = np.zeros(self.kinds)

    def _optimise(self) -> bool:
        """Pivot in stretches, so that limits and Ctrl-C are noticed."""
        pivot_work = 800 + 20 * self.kinds + self._highs.getNumNz() // 3
        self._highs.setOptionValue("simplex_iteration_limit", max(WORK_BETWEEN_CHECKS // pivot_work, LEAST_PIVOTS))
        pivots = 0
        while pivots < MOST_PIVOTS_A_KIND * (self.kinds + LEAST_PIVOTS):
            with self.run.stage("lp") as stage:
                self._highs.run()
                made = max(self._highs.getInfoValue("simplex_iteration_count")[1], 1)
                stage.work = RUN_WORK + (made + 10) * pivot_work
            pivots += made
            if (status := self._highs.getModelStatus()) != self._statuses.kIterationLimit:
                return bool(status == self._statuses.kOptimal)
        return False

    def _add_columns(
        self, cost: float | Floats, starts: Positions, rows: Positions, entries: Floats | Counts
    ) -> None:
        zeros = np.zeros(len(starts))
        self._highs.addCols(len(starts), zeros + cost, zeros, zeros + np.inf, len(rows), starts, rows, entries)


class PatternLP(CoveringLP):
    """Use patterns in fractions, the fewest in all, so that every kind's count is covered (Gilmore and Gomory).

    With ``substitutes``, each kind may stand in for the next smaller.
    """

    pattern_cost = 1

    def __init__(self, order: Order, run: Run, substitutes: bool) -> None:
        super().__init__(len(order.sizes), run)
        if substitutes:
            self._add_substitutes(np.arange(self.kinds - 1))
        self.pose(order.counts)
