"""A caller's target, tolerance and limits on items, to the searches of `search.matching`."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from haversack.model.errors import InputError
from haversack.model.incumbent import run_engine
from haversack.model.integers import WIDE_LIMIT, Ints, Positions
from haversack.model.numbers import Number, Unit, exact
from haversack.model.run import PROOF_WORK, Run, whole_number
from haversack.reductions.reduction import Knapsack, Search, tidied
from haversack.search.knapsack.engine import solve_as_sums
from haversack.search.matching.ledger import Found, Ledger
from haversack.search.matching.listing import Listing
from haversack.search.matching.nearest import Nearest
from haversack.search.matching.window import Window

EFFORT = 16 * PROOF_WORK  # of a call without a time limit: a few seconds
WORK_PER_MATCH = 20_000  # more, for each match that is asked for
NO_LIMIT = 1 << 60


def checked_tolerance(tolerance: Number, unit: Unit) -> Fraction:
    """In the unit."""
    if (own := exact(tolerance, "tolerance")) < 0:
        raise InputError(f"tolerance must not be negative, but is {tolerance}")
    return own / unit.size


def checked_sizes(min_items: Any, max_items: Any, count: int) -> range:
    """The numbers of items that a match may have."""
    least = 1 if min_items is None else whole_number(min_items, "min_items", 0)
    most = count if max_items is None else whole_number(max_items, "max_items", 0)
    if max_items is not None and least > most:
        raise InputError(f"min_items is {least}, but max_items is only {most}")
    return range(min(least, count + 1), min(most, count) + 1)


class MatchSearch:
    """The search for one target's matches. Its fields hold what is known whenever a limit ends it."""

    def __init__(self, values: Ints, window: Window, sizes: range, limit: int | None, run: Run) -> None:
        self.values, self.window, self.sizes, self.limit, self.run = values, window, sizes, limit, run
        self.listing: Listing | None = None
        self.stand_in: Found | None = None  # any match, while the listing has none
        self.below, self.above = Nearest(), Nearest()
        self._endless = limit is None or run.deadline is not None

    def search(self) -> str:
        """Returns the status."""
        self.run.standing = lambda: (0, 0) if self.listing is None else (len(self.listing), self.listing.size)
        cause = run_engine(self._search)
        listing = self.listing
        if cause == "interrupted" or listing is None:
            return cause
        if listing.settled:
            return "optimal"
        if cause != "within_eps":
            return cause
        return "optimal" if len(listing) and listing.in_order else "best_effort"

    def _search(self) -> None:
        run = self.run
        ledger = self._ledger_for(self.window)
        listing = self.listing = Listing(ledger, self.window, self.sizes, min(self.limit or NO_LIMIT, NO_LIMIT))
        with run.allowing(EFFORT + WORK_PER_MATCH * (self.limit or 0)):
            while not listing.settled:
                listing.step()
        if not listing.settled and not len(listing):
            self.stand_in = self._any_match()
        while self._endless and not listing.settled:
            listing.step()
        # Whether there is one more match is worth as much work again.
        with run.allowing(max(run.work, PROOF_WORK) if listing.settled else 0):
            while not listing.complete and not listing.overflowed:
                listing.step()
        ledger.release()
        if not len(listing) and self.stand_in is None:
            least, greatest = _extent(self.values)
            low, high, _ = self.window
            work = math.inf if self._endless else EFFORT if listing.complete else PROOF_WORK
            self._find(self.below, Window(least, low - 1, 4 * low), work)
            self._find(self.above, Window(high + 1, greatest, 4 * high), work)

    def _find(self, nearest: Nearest, window: Window, work: float) -> None:
        ledger = self._ledger_for(window)
        with self.run.allowing(work):
            nearest.search(ledger, window, self.sizes)
        ledger.release()

    def _ledger_for(self, window: Window) -> Ledger:
        return Ledger(self.values, usable(self.values, window), self.run)

    def _any_match(self) -> Found | None:
        """A match of any size by the subset-sum engine, whose differencing succeeds where there are very many."""
        run, held = self.run, self.run.held
        positions = usable(self.values, self.window)
        values = self.values[positions]
        if int(abs(values).sum()) >= WIDE_LIMIT:
            return None
        search = Search(
            tidied(Knapsack(values, values, min(self.window.high, _extent(values)[1]), None, None)), run
        )
        with run.allowing(4 * PROOF_WORK):
            if search.value < search.bound:
                solve_as_sums(search.problem, search.best)
        run.held = held
        items = positions[np.flatnonzero(search.copies)]
        if search.value < self.window.low or len(items) not in self.sizes:
            return None
        return Found(items[None, :], self.values[items].sum(keepdims=True))

    def found(self) -> list[Found]:
        """The matches, a size at a time."""
        listed = [] if self.listing is None else [each for each in self.listing.found() if len(each)]
        return listed or ([] if self.stand_in is None else [self.stand_in])


def usable(values: Ints, window: Window) -> Positions:
    """The values that the others can bring back to the window. One that they cannot might hide a common divisor."""
    least, greatest = _extent(values)
    largest = min(max(window.high - least, 0), greatest)
    smallest = max(min(window.low - greatest, 0), least)
    return np.flatnonzero((values <= largest) & (values >= smallest))


def _extent(values: Ints) -> tuple[int, int]:
    """The least and the greatest of all sums."""
    least = int(np.minimum(values, 0).sum())
    return least, int(values.sum()) - least
