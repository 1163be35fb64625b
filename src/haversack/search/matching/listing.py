"""Matches in order, size by size."""

from haversack.search.matching.ledger import Found, Ledger
from haversack.search.matching.ranking import Ranking
from haversack.search.matching.window import Window


class Listing:
    """Looks for the first ``limit`` matches, and then for one more, a step at a time."""

    def __init__(self, ledger: Ledger, window: Window, sizes: range, limit: int) -> None:
        self.ledger, self.window, self.limit = ledger, window, limit
        self._sizes = ledger.sizes(window, sizes)
        self._earlier: list[Found] = []  # the sizes that are listed in full
        self._ranking = self._ranking_from(self._sizes.start, limit)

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
        ranking.step()
        if ranking.done and not ranking.overflowed:
            following = self._ranking_from(ranking.size + 1, ranking.wanted - len(ranking))
            earlier = [*self._earlier, ranking.found()] if len(ranking) else self._earlier
            self._earlier, self._ranking = earlier, following

    def _ranking_from(self, size: int, wanted: int) -> Ranking | None:
        return Ranking(self.ledger, size, self.window, wanted) if size in self._sizes else None
