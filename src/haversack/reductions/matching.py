"""A caller's target, tolerance and limits on items, to the searches of `search.matching`."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from haversack.model.errors import InputError
from haversack.model.incumbent import run_engine
from haversack.model.integers import Ints, Positions
from haversack.model.numbers import Number, Unit, exact
from haversack.model.run import PROOF_WORK, Run, whole_number
from haversack.reductions.any_sum import largest_sum
from haversack.search.matching.ledger import Found, Ledger
from haversack.search.matching.listing import Listing
from haversack.search.matching.nearest import Nearest
from haversack.search.matching.window import Window

EFFORT = 16 * PROOF_WORK  # of a call without a time limit: a few seconds
WORK_PER_MATCH = 20_000  # more, for each match that is asked for
NO_LIMIT = 1 << 60

# While the search by size finds nothing, the subset-sum engine follows each of its turns, with a part of the work.
FIRST_TURN, TURN_GROWTH, ENGINE_SHARE = 6_000_000, 8, 4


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
        self.values, self.window, self.sizes, self.run = values, window, sizes, run
        self.limit = NO_LIMIT if limit is None else min(limit, NO_LIMIT)
        self.effort = EFFORT + WORK_PER_MATCH * self.limit if run.deadline is None else NO_LIMIT
        self.listing: Listing | None = None
        self.stand_in: Found | None = None  # any match, while the listing has none
        least, greatest = _extent(values)
        self.below = Nearest(Window(least, window.low - 1, 4 * window.low))
        self.above = Nearest(Window(window.high + 1, greatest, 4 * window.high))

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

    def found(self) -> list[Found]:
        """The matches, a size at a time."""
        listed = [] if self.listing is None else [each for each in self.listing.found() if len(each)]
        return listed or ([] if self.stand_in is None else [self.stand_in])

    def _search(self) -> None:
        ledger = Ledger(self.values, usable(self.values, self.window), self.run)
        self.listing = listing = Listing(ledger, self.window, self.sizes, self.limit)
        self._list(listing)
        # Whether there is one more match is worth as much work again.
        with self.run.allowing(max(self.run.work, PROOF_WORK) if listing.settled else 0):
            while not listing.complete and not listing.overflowed:
                listing.step()
        ledger.release()
        if not len(listing) and self.stand_in is None:
            effort = EFFORT // 2 if listing.complete else PROOF_WORK
            self._find(self.below, 1, effort)
            self._find(self.above, -1, effort)

    def _list(self, listing: Listing) -> None:
        for work in _turns(self.effort):
            with self.run.allowing(work):
                while not listing.settled:
                    listing.step()
            if listing.settled:
                return
            if not len(listing) and self.stand_in is None:
                found, bound = self._by_engine(self.window, 1, work)
                if bound < self.window.low:
                    listing.close()
                self.stand_in = found

    def _find(self, nearest: Nearest, sign: int, effort: int) -> None:
        """The nearest below for the sign 1, and above for -1."""
        ledger = Ledger(self.values, usable(self.values, nearest.window), self.run)
        for work in _turns(effort):
            # Once the sum is proven, all that is left to gain is a selection of fewer items.
            with self.run.allowing(FIRST_TURN if nearest.proven else work):
                nearest.search(ledger, self.sizes)
            if nearest.proven:
                break
            found, bound = self._by_engine(nearest.window, sign, work)
            nearest.restrict(*((nearest.window.low, bound) if sign > 0 else (bound, nearest.window.high)))
            if found is not None:
                nearest.offer(found)
        ledger.release()

    def _by_engine(self, window: Window, sign: int, turn: int) -> tuple[Found | None, int]:
        """A selection in the window, if the engine finds one, and a bound on the window's largest sum.

        For the sign -1 that is a bound on its least sum.
        """
        edge = window.high if sign > 0 else window.low
        positions = usable(self.values, window)
        largest = largest_sum(sign * self.values[positions], sign * edge, turn // ENGINE_SHARE, self.run)
        if largest is None:
            return None, edge
        items = positions[largest.items]
        found = Found(items[None, :], self.values[items].sum(keepdims=True))
        fits = len(items) in self.sizes and window.low <= found.sums.item(0) <= window.high
        return found if fits else None, sign * largest.bound


def _turns(effort: int) -> Iterator[int]:
    """Growing amounts of work that add up to the effort."""
    turn = FIRST_TURN
    while effort > 0:
        yield min(turn, effort)
        effort, turn = effort - turn, TURN_GROWTH * turn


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
