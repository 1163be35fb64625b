"""A fleet whose items each stand for several of another fleet's, and the way back."""

from typing import NamedTuple

import numpy as np

from haversack.model.integers import Positions, distinct, prefix_sums
from haversack.search.bins.order import Counts
from haversack.search.multiple.fleet import Best, Fleet, Loading


class Merger(NamedTuple):
    """Merged item ``m`` stands for the ``items`` from ``firsts[m]`` up to the next first, which have these ``counts``."""

    items: Positions
    counts: Counts
    firsts: Positions

    @property
    def merged_counts(self) -> Counts:
        return np.add.reduceat(self.counts, self.firsts)

    def restored(self, loading: Loading) -> Loading:
        """The loading in the original items. Each merged item gives its first ones.

        Think of all copies in one line. Each entry gets a stretch of it, which is cut wherever an item ends.
        """
        knapsacks, merged, copies = loading.selected(np.argsort(loading.items, kind="stable"))
        item_starts, before = prefix_sums(self.counts), prefix_sums(copies)[:-1]
        begins = item_starts[self.firsts[merged]] + before - before[merged.searchsorted(merged)]
        cuts = distinct(np.concatenate([item_starts, begins, begins + copies]))
        entries = begins.searchsorted(cuts[:-1], "right") - 1
        pieces = np.flatnonzero(cuts[:-1] < np.append(begins + copies, 0)[entries])
        places = item_starts.searchsorted(cuts[pieces], "right") - 1
        return Loading(knapsacks[entries[pieces]], self.items[places], np.diff(cuts)[pieces])


class MergedBest(Best):
    """The best for a merged fleet that has the same optimum as the outer one. It passes on what it learns."""

    def __init__(self, fleet: Fleet, merger: Merger, outer: Best) -> None:
        super().__init__(fleet, outer.run)
        self._merger, self._outer = merger, outer
        outer.tighten(self.bound, "dominance")
        self.bound = outer.bound

    @property
    def settled(self) -> bool:
        return self._outer.settled

    def keep(self, loading: Loading, engine: str) -> None:
        super().keep(loading, engine)
        if self.value > self._outer.value:
            self._outer.keep(self._merger.restored(loading), engine)

    def tighten(self, bound: int, engine: str) -> None:
        super().tighten(bound, engine)
        self._outer.tighten(self.bound, engine)
