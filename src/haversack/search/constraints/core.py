"""A *core*: the small integer program in some of the items, while the others stay as they are."""

import numpy as np

from haversack.model.integers import Positions
from haversack.search.constraints.changes import Changes
from haversack.search.constraints.program import Best, Program
from haversack.search.knapsack.problem import Copies, Floats, Limit, total

EXACT_TOTAL = 2.0**51  # sums below this are exact in floats
SETUP_WORK, CHECK_WORK = 20_000, 5_000
BYTES_PER_ENTRY = 40


class Core:
    """The selections that differ from ``base`` only in some ascending ``items``, each between its two ``ranges``.

    ``base`` keeps the groups. A selection is worth ``profit + profits @ x`` for whole ``0 <= x <= uppers``, and is
    feasible if ``lows <= matrix @ x <= highs``. The rows are those of groups, then the program's, and then ``tallies``,
    which are further limits on counts. ``passes_low`` and ``passes_high`` have the ends that some ``x`` passes.
    A core that `is_trivial` has none of those arrays; its one selection, if it has
    any, has been offered.
    """

    def __init__(
        self, program: Program, best: Best, base: Copies, items: Positions, ranges: Copies, tallies: list[Limit]
    ) -> None:
        self.program, self.best, self.tally_count = program, best, len(tallies)
        self.work = SETUP_WORK + program.matrix.size // 4
        group_rows = 0 if program.problem.groups is None else len(items) // 3
        best.run.require(BYTES_PER_ENTRY * (len(program.matrix) + len(tallies) + group_rows + 8) * len(items))
        least = base.copy()
        least[items] = ranges[0]
        self.changes = changes = Changes(program.problem.groups, least, items, ranges[1] - ranges[0])
        self.profit = total(program.profits, changes.least)
        self.is_trivial = not len(changes.uppers) or changes.uppers.min() < 0
        if not len(changes.uppers):
            best.offer(changes.least, "branching")
        elif not self.is_trivial:
            self._set_rows(tallies)

    def _set_rows(self, tallies: list[Limit]) -> None:
        program, changes = self.program, self.changes
        counted = np.array([limit.tallies for limit in tallies]).reshape(-1, len(program))
        used = [*program.totals(changes.least), *(counted.astype(np.int64) @ changes.least).tolist()]
        lows = [*program.lows, *(limit.low for limit in tallies)]
        highs = [*program.highs, *(limit.high for limit in tallies)]
        rooms = [[end - own for end, own in zip(ends, used, strict=True)] for ends in (lows, highs)]
        ends = np.concatenate([changes.group_ranges, np.array(rooms, float)], axis=1)

        rows = [changes.group_rows, changes.of(program.matrix), changes.of(counted)]
        self.matrix = np.concatenate(rows).astype(float, "C")
        self.profits, self.uppers = changes.of(program.profits[None])[0].astype(float), changes.uppers.astype(float)
        sizes = np.abs(self.matrix) @ self.uppers
        # Ends that are out of reach would only widen the margins for rounding.
        reach = 2 * sizes + 1
        self.lows, self.highs = np.minimum(np.maximum(ends, -reach), reach)
        largest = max(sizes.max(), np.abs(self.profits) @ self.uppers)
        self.is_exact = largest < EXACT_TOTAL and not self.best.is_rounded

        self.passes_low = np.minimum(self.matrix, 0) @ self.uppers < self.lows
        self.passes_high = np.maximum(self.matrix, 0) @ self.uppers > self.highs

    def needed(self, margin: int) -> float:
        """What ``profits @ x`` must reach to beat the best selection by more than the margin."""
        return float(self.best.above(margin) - self.profit)

    def offer(self, values: Floats, engine: str) -> None:
        self.best.offer(self.changes.applied(values), engine)
        self.work += CHECK_WORK + self.program.matrix.size // 8
