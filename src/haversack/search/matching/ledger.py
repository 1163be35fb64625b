"""The values that matches are drawn from, and the tables that their searches share."""

import math
from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from haversack._kernels.matching import ResidueTable, SumTable, Walk, Walker64, Walker128
from haversack.model.integers import (
    NARROW_LIMIT,
    Ints,
    Positions,
    ascending,
    cell_bytes,
    common_divisor,
    prefix_sums,
    sized_for,
)
from haversack.model.run import Run
from haversack.search.matching.residues import residues_for
from haversack.search.matching.sum_tables import sum_tables
from haversack.search.matching.window import Window

WALKER_BITS = 125  # of the total of the absolute values
SLICE_WORK = 1 << 20  # of one call of the kernel: under 10 ms
SLICE_CELLS = 1 << 19  # the most items, over all its matches, that one call lists
CALL_WORK = 2_000  # the Python around it

# The tables are built anew each time the walks have done this many times their work so far.
GROWTH = 3
FIRST_WORK, FIRST_WORK_PER_VALUE = 30_000, 8
RESIDUE_SHARE = 3  # the residues get one part in so many of what the sums get


class Found(NamedTuple):
    """Matches of one size: a row of the caller's positions for each, in no order, and their sums."""

    rows: Positions
    sums: Ints

    def __len__(self) -> int:
        return len(self.sums)

    def only(self, which: Ints | slice) -> "Found":
        return Found(self.rows[which], self.sums[which])


class Ledger:
    """The values at some positions, sorted. They may have any sign and size.

    The kernel sees ``(value - median) // divisor``, where the divisor is that of all the differences. So a size
    whose sums all miss the window is refuted at once. Numbers too wide for it also lose their last bits; it then
    searches a wider range, and what it finds is checked here.
    """

    def __init__(self, values: Ints, positions: Positions, run: Run) -> None:
        self.run = run
        with run.stage("sort") as stage:
            stage.work = 10 * CALL_WORK + len(positions) * cell_bytes(values)
            self._bytes = len(positions) * (48 + 4 * cell_bytes(values))
            run.hold(self._bytes)
            # The walk takes the last of equal values first, and that should be the caller's first.
            self._positions = positions[::-1][ascending(values[positions[::-1]])]
            self.values = values[self._positions]
            self._positions = self._positions.astype(np.int32)  # long lists of matches take half the memory
            self._totals = prefix_sums(self.values)
            self._negatives = int(self.values.searchsorted(0))
            self._median = int(self.values[len(self) // 2]) if len(self) else 0
            differences = self.values - self._median
            self.divisor = common_divisor(differences)
            magnitude = int(abs(differences).sum()) // self.divisor
            self._shift = max(magnitude.bit_length() - WALKER_BITS, 0)
            self._reduced = sized_for(differences // self.divisor >> self._shift, magnitude)
            self._walker = (Walker64 if magnitude < NARROW_LIMIT else Walker128)(self._reduced)
        self._sums: list[SumTable] = []
        self._residues: ResidueTable | None = None
        self._table_bytes = 0
        self._walked, self._tables_due = 0, FIRST_WORK + FIRST_WORK_PER_VALUE * len(self)

    def __len__(self) -> int:
        return len(self._positions)

    def release(self) -> None:
        """Give the memory back to the run."""
        self._drop_tables()
        self.run.held -= self._bytes

    def sizes(self, window: Window, within: range) -> range:
        """Those of the sizes whose least sum is not above the window, and whose greatest is not below it."""
        unit = math.gcd(self.divisor, self._median)  # of every sum
        if window.high // unit * unit < window.low:
            return range(0)
        count = len(self)
        # The least sum falls while negative values are added, and the greatest rises until they must be.
        under = _stretch(lambda size: self._totals.item(size) <= window.high, self._negatives, count)
        over = _stretch(lambda size: self.extent(size)[1] >= window.low, count - self._negatives, count)
        return range(max(under.start, over.start, within.start), min(under.stop, over.stop, within.stop))

    def extent(self, size: int) -> tuple[int, int]:
        """The least and the greatest sum of so many values."""
        total = self._totals.item
        return total(size), total(len(self)) - total(len(self) - size)

    def rules_out(self, size: int, window: Window) -> bool:
        """Whether the extent or the divisor shows that the window holds no sum of so many values."""
        low, high = self._reduced_range(size, window)
        return low > high

    def walk(self, size: int) -> Walk:
        return Walk(size, len(self))

    def advance(self, walk: Walk, window: Window, most: int) -> Found:
        """Some further matches, at most ``most``, from a short stretch of a walk. The window may only shrink."""
        size = walk.size
        low, high = self._reduced_range(size, window)
        if low > high:
            walk.done = True
            return Found(np.empty((0, size), np.int32), self.values[:0])
        if self._walked >= self._tables_due:
            self._build_tables(size, low, high)
        with self.run.stage("walk") as stage:
            most = min(most, SLICE_CELLS // (size + 1) + 1)
            work = min(SLICE_WORK, max(self._tables_due - self._walked, CALL_WORK))
            items, count, spent = self._walker.advance(walk, low, high, self._sums, self._residues, most, work)
            stage.work = CALL_WORK + spent + len(items) * cell_bytes(self.values) // 8
            self._walked += spent
            return self.found_at(items.reshape(count, size), window)

    def found_at(self, items: Ints, window: Window) -> Found:
        """Those of some selections that are in the window. Each is a row of places in `values`."""
        found = Found(self._positions.take(items), self.values.take(items).sum(axis=1))
        within = (found.sums >= window.low) & (found.sums <= window.high)
        return found if within.all() else found.only(within)

    def _reduced_range(self, size: int, window: Window) -> tuple[int, int]:
        """The window in the kernel's numbers."""
        least, greatest = self.extent(size)
        base = size * self._median
        low = -((base - max(window.low, least)) // self.divisor)
        high = (min(window.high, greatest) - base) // self.divisor
        if self._shift and low <= high:
            low, high = (low >> self._shift) - size, high >> self._shift
        return low, high

    def _build_tables(self, size: int, low: int, high: int) -> None:
        """Spend on the tables about as much as the walks have cost."""
        if size < 2:
            return
        run, work = self.run, self._walked
        self._tables_due = GROWTH * work
        self._drop_tables()
        self._residues, self._table_bytes = residues_for(self._reduced, size, work // RESIDUE_SHARE, run)
        run.held += self._table_bytes
        self._sums, held = sum_tables(self._reduced, size, low, high, work, run)
        self._table_bytes += held
        run.held += held

    def _drop_tables(self) -> None:
        self.run.held -= self._table_bytes
        self._sums, self._residues, self._table_bytes = [], None, 0


def _stretch(holds: Callable[[int], bool], best: int, last: int) -> range:
    """The numbers up to ``last`` for which something holds, if it holds the less the further they are from ``best``."""
    if not holds(best):
        return range(0)
    start = 0 if holds(0) else bisect_left(range(best), True, key=holds)
    return range(start, bisect_left(range(last + 1), True, lo=best, key=lambda number: not holds(number)))
