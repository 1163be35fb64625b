"""Integer prices for the kinds, and what they prove. Every bound from the LP passes through here.

A pattern's *worth* is the total price of its items. If no pattern is worth more than W, and all items together are
worth T, then a plan has at least T / W bins (Farley's bound). That holds for any prices from 0 up, so the LP's
rounding errors can weaken a bound but never make it false.
"""

from operator import mul
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from haversack._kernels.bins import Market64, Market128
from haversack.model.integers import Ints, Positions
from haversack.model.run import Run
from haversack.search.bins.order import Counts, Order, Plan

Floats: TypeAlias = NDArray[np.float64]

PRICE_BITS = 59  # the kernels add two totals of prices in 64 bits
FINEST_SCALE = 2.0**52
SLOT_ROWS = 34  # of the kernels' table for slots, with its spare one
FIRST_CELLS, MOST_CELLS, FIRST_CELLS_A_ROW, LEAST_CELLS_A_ROW = 1 << 20, 1 << 24, 1 << 12, 1 << 4
WORDS_OF_SUMS = 1 << 20  # as in sums.hpp
CALL_WORK = 4000


class Quote(NamedTuple):
    """Prices, and a worth that no pattern exceeds. That stays true as items are taken away."""

    prices: Counts
    worth: int

    def total(self, counts: Counts) -> int:
        return sum(map(mul, self.prices.tolist(), counts.tolist()))

    def bound(self, counts: Counts) -> int:
        return -(-self.total(counts) // self.worth)


def size_quote(order: Order) -> Quote:
    """Each item at its size, or at the leading bits of that."""
    shift = max(max(order.total, SLOT_ROWS * order.capacity).bit_length() - PRICE_BITS, 0)
    return Quote((order.sizes >> shift).astype(np.int64), max(order.capacity >> shift, 1))


class Needs(NamedTuple):
    """What every bin must meet if a plan is to have no more than some number. See completions.hpp."""

    least_worth: int
    most_room: int
    scarce_slots: bool


class Market:
    """Searches among one order's patterns, at the prices last set. Each pattern's ``times`` is its worth."""

    def __init__(self, order: Order, run: Run) -> None:
        self.order, self.run = order, run
        self._rows = len(order.sizes) + SLOT_ROWS
        cells = max(
            min(min(FIRST_CELLS, run.free_memory // 32) // self._rows, FIRST_CELLS_A_ROW), LEAST_CELLS_A_ROW
        )
        self._shift = (order.capacity // cells).bit_length()
        run.hold(8 * (self._cells + min(self._rows * (order.capacity // 64 + 1), WORDS_OF_SUMS)))
        self._kernel = Market128() if order.sizes.dtype.hasobject else Market64()
        self._most_copies = np.minimum(order.counts, 1 / np.maximum(order.shares, 1e-19) + 1)

    @property
    def is_coarse(self) -> bool:
        """Whether the ceilings go by rounded sizes."""
        return self._shift > 0

    @property
    def _cells(self) -> int:
        return self._rows * ((self.order.capacity >> self._shift) + 1)

    def _cost(self, steps: int) -> int:
        """The work of a kernel call. Steps are slower once the ceilings outgrow the cache."""
        return CALL_WORK + steps * (2 if self._cells > FIRST_CELLS else 1)

    def _refine_after(self, work: int) -> None:
        """Halve the cells of the ceilings from now on, if a search under them cost more than that would."""
        cells = self._cells
        if self._shift and work > cells and 2 * cells <= min(MOST_CELLS, self.run.free_memory // 32):
            self.run.hold(8 * cells)
            self._shift -= 1

    def quote(self, counts: Counts, prices: Floats) -> Quote:
        """Set prices that are in bins. The worth of the quote is one bin, which is not yet proven."""
        prices = np.where(counts > 0, np.clip(prices, 0, 1), 0)
        most = float((prices * self._most_copies).sum()) + SLOT_ROWS
        scale = min(2.0**PRICE_BITS / most, FINEST_SCALE)
        quote = Quote((prices * scale).astype(np.int64), max(int(scale), 1))
        self.set(counts, quote)
        return quote

    def set(self, counts: Counts, quote: Quote) -> None:
        with self.run.stage("pricing") as stage:
            part = self.order.with_counts(counts)
            stage.work = self._cost(self._kernel.set(*part, quote.prices, self._shift, self.run.check))

    def restock(self, counts: Counts) -> None:
        """Go on with fewer items than the prices were set for."""
        self._kernel.restock(counts)

    def diverse(self, floor: int, uses: int, work: int) -> Plan:
        """Some patterns that are worth more than ``floor``. ``work`` is for each kind."""
        with self.run.stage("pricing") as stage:
            arrays, _, work = self._kernel.diverse(floor, uses, work, self.run.check)
            stage.work = self._cost(work)
        return Plan(*arrays)

    def greatest(self, floor: int, work: int) -> tuple[int, Plan]:
        """A worth from ``floor`` up that no pattern exceeds, and some that are worth more than ``floor``."""
        with self.run.stage("pricing") as stage:
            arrays, worth, work = self._kernel.greatest(floor, self.run.allowed(work), self.run.check)
            stage.work = self._cost(work)
        self._refine_after(work)
        return worth, Plan(*arrays)

    def for_rooms(self, rooms: Ints, floors: Counts, uses: int, work: int) -> tuple[Counts, Plan]:
        """`greatest` for each of several rooms up to the capacity. A pattern's ``times`` is its room's number.

        A kind that is in ``uses`` patterns is left out of later rooms, and of their worths.
        """
        worths = floors.copy()
        with self.run.stage("pricing") as stage:
            arrays, _, work = self._kernel.for_rooms(rooms, worths, uses, work, self.run.check)
            stage.work = self._cost(work)
        self._refine_after(work)
        return worths, Plan(*arrays)

    def count_completions(self, kinds: Positions, needs: Needs, most: int, work: int) -> Counts:
        """How many completions an item of each kind has: ``most + 1`` if more, or if ``work`` for each did not tell.

        The kinds after one that has none are not counted.
        """
        numbers = np.full(len(kinds), most + 1)
        with self.run.stage("completions") as stage:
            work = self._kernel.count_completions(kinds, *needs, most, work, numbers, self.run.check)
            stage.work = self._cost(work)
        return numbers

    def completions(self, kind: int, needs: Needs, most: int, work: int) -> tuple[Plan, bool]:
        """An item's completions, and whether those are all."""
        with self.run.stage("completions") as stage:
            arrays, complete, work = self._kernel.completions(
                kind, *needs, most, self.run.allowed(work), self.run.check
            )
            stage.work = 2 * CALL_WORK + self._cost(work)
        return Plan(*arrays), complete
