"""The selection whose sum is nearest to one edge of a window, where the window itself holds none."""

from haversack.search.matching.ledger import Found, Ledger
from haversack.search.matching.ranking import Ranking
from haversack.search.matching.window import Window


class Nearest:
    """Of the selections that are nearest to the centre of a window, one with the fewest items."""

    def __init__(self) -> None:
        self.found: Found | None = None
        self.proven = False

    def search(self, ledger: Ledger, window: Window, sizes: range) -> None:
        """Each size has only to beat the sizes before it. `found` holds the best so far if a limit ends this."""
        while sizes := ledger.sizes(window, sizes):
            ranking = Ranking(ledger, sizes.start, window, 1)
            while not ranking.settled:
                ranking.step()
                if len(ranking):
                    self.found = ranking.found()
            if self.found is not None:
                window = window.nearer_than(int(window.distances(self.found.sums)[0]))
            ranking.release()
            sizes = sizes[1:]
        self.proven = True
