"""The selection whose sum is nearest to one edge of a window, where the window itself holds none."""

from haversack.search.matching.ledger import Found, Ledger
from haversack.search.matching.ranking import Ranking
from haversack.search.matching.window import Window


class Nearest:
    """The selection in a window that is nearest to its centre, so far."""

    def __init__(self, window: Window) -> None:
        self.window = window
        self.found: Found | None = None
        self._searched = False

    @property
    def proven(self) -> bool:
        """Whether no selection is nearer."""
        sums_left = self.window.high - self.window.low + 1
        return self._searched or sums_left <= (0 if self.found is None else 1)

    def offer(self, found: Found) -> None:
        """Take one selection, if it is in the window. From then on the window holds none that is further."""
        if self.window.low <= found.sums.item(0) <= self.window.high:
            self.found = found
            self.window = self.window.nearer_than(self._distance(found) + 1)

    def restrict(self, low: int, high: int) -> None:
        """Take note that no selection in the window has a sum outside this range."""
        self.window = self.window._replace(low=max(low, self.window.low), high=min(high, self.window.high))

    def search(self, ledger: Ledger, sizes: range) -> None:
        """Find the nearest, and of those one with the fewest items. Each size has only to beat those before it."""
        window = self.window
        while sizes := ledger.sizes(window, sizes):
            ranking = Ranking(ledger, sizes.start, window, 1)
            while not ranking.settled:
                ranking.step()
                if len(ranking):
                    self.offer(ranking.found())
            if len(ranking):
                window = window.nearer_than(self._distance(ranking.found()))
            ranking.release()
            sizes = sizes[1:]
        self._searched = True

    def _distance(self, found: Found) -> int:
        return abs(4 * found.sums.item(0) - self.window.centre)
