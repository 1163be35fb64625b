"""Matches in order, size by size."""

import math

from haversack.search.matching.halves import Halves, halves_work, meet_halves
from haversack.search.matching.ledger import Found, Ledger
from haversack.search.matching.ranking import Ranking
from haversack.search.matching.window import Window

HALVES_SHARE = 1 / 8  # the walks have this share of the halves' work to finish first


class Listing:
    """Looks for the first ``limit`` matches, and then for one more, a step at a time."""

    def __init__(self, ledger: Ledger, window: Window, sizes: range, limit: int) -> None:
        self.ledger, self.window = ledger, window
        self._sizes = ledger.sizes(window, sizes)
        self._earlier: list[Found] = []  # the sizes that are listed in full
        self._ranking = self._ranking_from(self._sizes.start, limit)
        self._halves: Halves | None = None
        self._halves_due = ledger.run.work + HALVES_SHARE * halves_work(len(ledger))

    def __len__(self) -> int:
        return sum(map(len, self._earlier)) + (0 if self._ranking is None else len(self._ranking))

    @property
    def complete(self) -> bool:
        return self._ranking is None

    @property
    def size(self) -> int:
        """The size that is being searched. Every match of fewer items is listed."""
        return len(self.ledger) + 1 if self._ranking is None else self._ranking.size

    @property
    def overflowed(self) -> bool:
        """Whether a match of `size` items is known to be left out."""
        return self._ranking is not None and self._ranking.overflowed

    @property
    def settled(self) -> bool:
        """Whether the first ``limit`` matches are known, or all if there are fewer."""
        return self._ranking is None or (len(self._ranking) == self._ranking.wanted and self._ranking.settled)

    @property
    def in_order(self) -> bool:
        """Whether no match that is left out comes before one that is listed."""
        return self._ranking is None or self._ranking.in_order

    def found(self) -> list[Found]:
        return self._earlier if self._ranking is None else [*self._earlier, self._ranking.found()]

    def step(self) -> None:
        ranking = self._ranking
        assert ranking is not None
        if self.ledger.run.work >= self._halves_due:
            self._halves = meet_halves(self.ledger, self.window, ranking.wanted)
            self._halves_due = math.inf
        if self._halves is None:
            ranking.step()
        else:
            ranking.release()
            ranking = Ranking(self.ledger, ranking.size, self.window, ranking.wanted)
            ranking.conclude(self._halves.of_size(ranking.size))
            self._ranking = ranking
        if ranking.done and not ranking.overflowed:
            following = self._ranking_from(ranking.size + 1, ranking.wanted - len(ranking))
            earlier = [*self._earlier, ranking.found()] if len(ranking) else self._earlier
            self._earlier, self._ranking = earlier, following

    def close(self) -> None:
        """Take note of a proof from elsewhere that there is no match."""
        self._ranking = None

    def _ranking_from(self, size: int, wanted: int) -> Ranking | None:
        return Ranking(self.ledger, size, self.window, wanted) if size in self._sizes else None
