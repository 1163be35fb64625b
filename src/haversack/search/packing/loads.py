"""The best split so far, and a proven bound on its largest sum."""

from itertools import pairwise

import numpy as np

from haversack.model.integers import Ints, Positions, prefix_sums
from haversack.model.run import Run


class Loads:
    """``owners`` gives each value's part, and ``sums`` each part's sum. Valid at every moment."""

    def __init__(self, values: Ints, parts: int, bound: int, run: Run) -> None:
        self.values, self.parts, self.bound, self.run = values, parts, bound, run
        self.engine = "greedy"
        # Only an explicit eps excuses a split that plain rules would beat. So until those have had their turn
        # there is no slack, even if the run gives up proving.
        self.exacting = not run.eps
        # Dealing back and forth keeps the sizes equal, and is fair on sorted values.
        turn = np.append(np.arange(parts), np.arange(parts)[::-1])
        owners = np.tile(turn, len(values) // len(turn) + 1)[: len(values)]
        sums = part_sums(values, owners, parts)
        self._best = owners, sums, _rank(sums)

    @property
    def owners(self) -> Positions:
        return self._best[0]

    @property
    def sums(self) -> Ints:
        return self._best[1]

    @property
    def value(self) -> int:
        return self._best[2][0]

    @property
    def slack(self) -> int:
        return 0 if self.exacting else int(self.value * self.run.eps)

    @property
    def settled(self) -> bool:
        return self.value - self.bound <= self.slack

    @property
    def enough(self) -> int:
        """The largest value that would settle the split."""
        return self.bound if self.exacting else min(int(self.bound / (1 - self.run.eps)), self.value)

    def offer(self, owners: Positions, engine: str) -> None:
        """Keep a split if its largest sum is less, or the same in fewer parts."""
        sums = part_sums(self.values, owners, self.parts)
        if (rank := _rank(sums)) < self._best[2]:
            self._best, self.engine = (owners, sums, rank), engine

    def tighten(self, bound: int, engine: str) -> None:
        """Take note that every split has a part of at least this sum."""
        if bound > self.bound:
            self.bound, self.engine = bound, engine


def part_sums(values: Ints, owners: Positions, parts: int) -> Ints:
    sums = np.zeros(parts, values.dtype)
    np.add.at(sums, owners, values)
    return sums


def members_of(owners: Positions, parts: int) -> list[Positions]:
    """The ascending positions that each part owns."""
    order = np.argsort(owners.astype(np.min_scalar_type(parts)), kind="stable")  # short integers sort by radix
    edges = prefix_sums(np.bincount(owners, minlength=parts)).tolist()
    return [order[start:end] for start, end in pairwise(edges)]


def _rank(sums: Ints) -> tuple[int, int]:
    largest = sums.max()
    return int(largest), int(np.count_nonzero(sums == largest))
