"""The LP on HiGHS, for more rows than the knapsack engine's simplex method suits. It too only proposes prices."""

from typing import Any

import numpy as np

from haversack.search.knapsack.lp import LinearProgram, Vertex
from haversack.search.knapsack.problem import Floats, Limit

OPTIONS = {"output_flag": False, "presolve": "off", "solver": "simplex"}
BYTES_PER_NONZERO = 100
WORK_BETWEEN_CHECKS, LEAST_PIVOTS, PIVOT_WORK_PER_ROW = 6_000_000, 20, 20
MOST_PIVOTS_PER_ROW = 100


class ManyRows(LinearProgram):
    """Every call of `solve` must have the same tallies, and starts from the last one's basis."""

    _highs: Any = None

    def solve(self, limits: tuple[Limit, ...], parent: Vertex | None = None, interruptible: bool = True) -> Vertex:
        """Where HiGHS finds no optimum, the other method gives prices that may prove that nothing is feasible."""
        import highspy

        if self._highs is None:
            self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
            self._load(np.array([self.loads, *(limit.tallies for limit in limits)]))
        lows = np.array([-np.inf, *(limit.low for limit in limits)], float) * self._scales
        highs = np.array([self.problem.capacity, *(limit.high for limit in limits)], float) * self._scales
        self._highs.changeRowsBounds(len(lows), np.arange(len(lows)), lows, highs)
        self._optimise(highspy.HighsModelStatus.kIterationLimit)
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return super().solve(limits)
        solution, basis = self._highs.getSolution(), self._highs.getBasicVariables()[1]
        prices = (-np.array(solution.row_dual[: len(lows)]) * self._scales * self._unit).tolist()
        shares = np.clip(solution.col_value, 0, self.uppers)
        return Vertex(limits, basis[basis >= 0].tolist(), shares, prices, prices, [])

    def _load(self, matrix: Floats) -> None:
        """Scaled so that the largest number of each row is 1, since HiGHS's tolerances are absolute."""
        self.run.hold(BYTES_PER_NONZERO * int(np.count_nonzero(matrix)))
        for name, value in OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._unit = max(np.abs(self.values).max(), 1)
        self._scales = 1 / np.maximum(np.abs(matrix).max(axis=1), 1)
        size, none = len(self.values), np.zeros(0, np.int32)
        self._highs.addCols(
            size, -self.values / self._unit, np.zeros(size), self.uppers, 0, none, none, np.zeros(0)
        )
        rows, items = matrix.nonzero()
        zeros, starts = np.zeros(len(matrix)), rows.searchsorted(np.arange(len(matrix)))
        entries = matrix[rows, items] * self._scales[rows]
        self._highs.addRows(len(matrix), zeros, zeros, len(items), starts, items, entries)
        if self.problem.groups is not None:
            members, sizes = np.arange(self.groups.first, size), self.groups.sizes.astype(float)
            starts = self.groups.starts[:-1] - self.groups.first
            self._highs.addRows(len(sizes), sizes, sizes, len(members), starts, members, np.ones(len(members)))

    def _optimise(self, unfinished: object) -> None:
        """Pivot in stretches, so that limits and Ctrl-C are noticed."""
        rows = self._highs.getNumRow()
        pivot_work = PIVOT_WORK_PER_ROW * rows + self._highs.getNumNz() // 3
        stretch = max(WORK_BETWEEN_CHECKS // pivot_work, LEAST_PIVOTS)
        self._highs.setOptionValue("simplex_iteration_limit", stretch)
        for _ in range(MOST_PIVOTS_PER_ROW * rows // stretch + 1):
            self.run.check()
            self._highs.run()
            self.work += pivot_work * (max(self._highs.getInfoValue("simplex_iteration_count")[1], 0) + 1)
            if self._highs.getModelStatus() != unfinished:
                return
