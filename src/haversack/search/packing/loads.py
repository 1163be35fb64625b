"""The best split so far, and a proven bound on its largest sum."""

import numpy as np

from haversack.model.integers import Ints, Positions
from haversack.model.run import Run


class Loads:
    """``owners`` gives each value's part, and ``sums`` each part's sum. Valid at every moment."""

    def __init__(self, values: Ints, parts: int, bound: int, run: Run) -> None:
        self.values, self.parts, self.bound, self.run = values, parts, bound, run
        self.engine = "greedy"
        # Dealing back and forth keeps the sizes equal, and is fair on sorted values.
        turns = np.arange(len(values)) % (2 * parts)
        owners = np.minimum(turns, 2 * parts - 1 - turns)
        self._best = owners, self._sums(owners)

    @property
    def owners(self) -> Positions:
        return self._best[0]

    @property
    def sums(self) -> Ints:
        return self._best[1]

    @property
    def value(self) -> int:
        return int(self.sums.max())

    @property
    def slack(self) -> int:
        return int(self.value * self.run.eps)

    @property
    def settled(self) -> bool:
        return self.value - self.bound <= self.slack

    def offer(self, owners: Positions, engine: str) -> None:
        """Keep a split if its largest sum is less, or the same in fewer parts."""
        sums = self._sums(owners)
        if _rank(sums) < _rank(self.sums):
            self._best, self.engine = (owners, sums), engine

    def _sums(self, owners: Positions) -> Ints:
        sums = np.zeros(self.parts, self.values.dtype)
        np.add.at(sums, owners, self.values)
        return sums


def _rank(sums: Ints) -> tuple[int, int]:
    return int(sums.max()), int(np.count_nonzero(sums == sums.max()))
