"""Many targets against one ledger, with no row used twice.

All the targets are searched for matches of one row, then those without any for matches of two, and so on. Whenever a
target has a single shortest match among the free rows, it takes them, which may leave another with a single one too.
Taking rows never makes a shorter match, so no size is searched again once it is known to hold none.
"""

from collections import defaultdict
from collections.abc import Iterable, Set
from dataclasses import dataclass, field

import numpy as np

from haversack.model.integers import Ints
from haversack.model.run import Run
from haversack.search.matching.chance import chance_of
from haversack.search.matching.ledger import Ledger
from haversack.search.matching.ranking import Ranking
from haversack.search.matching.window import Window

RIVALS = 5  # the most matches that a claim keeps
TURN_WORK = 8_000_000  # for one claim before the next has its turn, so that a hard one starves no other
CHANCE_WORK = 1_000_000


@dataclass(eq=False)
class Claim:
    """What is known of one target's matches among the free rows."""

    window: Window
    sizes: range  # no match is shorter than the first of these; none exists if there are none
    matches: list[frozenset[int]] = field(default_factory=list)  # of that first size
    has_all: bool = False  # whether there are no others of that size
    is_taken: bool = False
    chance: float | None = None
    contested_by: "list[Claim]" = field(default_factory=list)

    @property
    def is_unique(self) -> bool:
        return self.has_all and len(self.matches) == 1

    @property
    def needs_search(self) -> bool:
        return bool(self.sizes) and not self.has_all and len(self.matches) < 2

    def update(self, matches: list[frozenset[int]], has_all: bool) -> None:
        if has_all and not matches:
            self.sizes, self.matches, self.has_all = self.sizes[1:], [], False
        else:
            self.matches, self.has_all = matches, has_all

    def forgo(self, rows: Set[int]) -> None:
        """Forget the matches that have rows which other claims took."""
        if not self.is_taken:
            self.update([match for match in self.matches if match.isdisjoint(rows)], self.has_all)


class Statement:
    """The claims of all the targets. Each holds what is known whenever a limit ends the search."""

    def __init__(self, values: Ints, windows: Iterable[Window], sizes: range, run: Run) -> None:
        self.values, self.run = values, run
        self.claims = [Claim(window, sizes) for window in windows]
        self.size = sizes.start  # that is being searched

    def _taken_rows(self) -> list[int]:
        return [row for claim in self.claims if claim.is_taken for row in claim.matches[0]]

    def settle(self) -> None:
        """Search and take until no claim needs a search."""
        while True:
            free = np.ones(len(self.values), bool)
            free[self._taken_rows()] = False
            ledger = Ledger(self.values, np.flatnonzero(free), self.run)
            taken = self._take()
            while not taken and self._search_shortest(ledger):
                taken = self._take()
            for claim in taken:
                claim.chance = chance_of(ledger, claim.window, claim.sizes.start, CHANCE_WORK)
            ledger.release()
            if not taken:
                return

    def conclude(self) -> None:
        """Take what the last searches found, wherever a limit or Ctrl-C ended `settle`."""
        taken = set(self._taken_rows())
        for claim in self.claims:
            claim.forgo(taken)
        while self._take():
            pass

    def _search_shortest(self, ledger: Ledger) -> bool:
        """Search the claims that are open at the least size. Returns whether there were any."""
        waiting = [claim for claim in self.claims if claim.needs_search]
        if not waiting:
            return False
        self.size = min(claim.sizes.start for claim in waiting)
        turns = []
        # Tables that are built for a large target serve the smaller ones.
        for claim in sorted(waiting, key=lambda claim: -claim.window.high):
            if claim.sizes.start == self.size:
                sizes = ledger.sizes(claim.window, claim.sizes)
                claim.sizes = range(sizes.start, claim.sizes.stop) if sizes else range(0)
                if self.size in sizes:
                    turns.append((claim, Ranking(ledger, self.size, claim.window, RIVALS)))
        while turns:
            turns = [(claim, ranking) for claim, ranking in turns if not self._turn(claim, ranking)]
        return True

    def _turn(self, claim: Claim, ranking: Ranking) -> bool:
        """Returns whether the claim's search has ended. Rivals need not be the nearest ones."""
        stop = self.run.work + TURN_WORK
        while self.run.work < stop:
            ranking.step()
            ended = ranking.done or ranking.overflowed
            claim.update(list(map(frozenset, ranking.found().rows.tolist())), ended and not ranking.overflowed)
            if ended:
                ranking.release()
                return True
        return False

    def _take(self) -> list[Claim]:
        """Give their rows to the claims with a single shortest match, shortest first. Returns those claims.

        A claim waits if a claim that is no longer would be left without any match of its size.
        """
        unsettled = [claim for claim in self.claims if claim.matches and not claim.is_taken]
        users: defaultdict[int, list[Claim]] = defaultdict(list)
        for claim in unsettled:
            for row in frozenset.union(*claim.matches):
                users[row].append(claim)
        taken = []
        for claim in sorted(unsettled, key=lambda claim: claim.sizes.start):
            if not claim.is_unique:
                continue
            rows = claim.matches[0]
            others = dict.fromkeys(other for row in rows for other in users[row] if other is not claim)
            claim.contested_by = [other for other in others if _needs(other, rows)]
            if not claim.contested_by:
                claim.is_taken = True
                for other in others:
                    other.forgo(rows)
                taken.append(claim)
        return taken


def _needs(claim: Claim, rows: frozenset[int]) -> bool:
    """Whether every shortest match of the claim has one of the rows, and has no more rows than they are."""
    return claim.has_all and claim.sizes.start <= len(rows) and not any(map(rows.isdisjoint, claim.matches))
