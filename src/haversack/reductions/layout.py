"""A knapsack with quotas, laid out as the engine's `Problem`."""

import numpy as np

from haversack.model.integers import Ints, Mask, Positions, run_starts
from haversack.reductions.copies import sized_for_copies, total
from haversack.reductions.quotas import NO_LIMIT, Quotas
from haversack.search.knapsack.problem import Copies, Groups, Limit, Problem

# A search finishes one group before it starts the next, but changes items under limits in any order. That suits
# a few large groups better, so they become limits.
LARGE_GROUP, MOST_LARGE_GROUPS = 16, 8


class Layout:
    """The items that have copies, those in groups last, each group with its blank if it needs one."""

    def __init__(self, profits: Ints, weights: Ints, capacity: int, counts: Copies, quotas: Quotas) -> None:
        self._size = len(profits)
        items = counts.nonzero()[0]
        owners = quotas.groups[items]
        members = np.bincount(owners, minlength=len(quotas.least))
        members[0] = 0
        large = _large_groups(members, quotas.most)
        kept = (members > 0) & ~large
        short = (kept & (quotas.least < quotas.most)).nonzero()[0]

        # Blanks come after the items, as copies of an extra item that is all zeros.
        owners = np.concatenate((owners, short))
        places = np.where(kept[owners], owners, 0)
        order = np.argsort(places, kind="stable")
        self._sources = np.concatenate((items, np.full(len(short), self._size)))[order]
        self._real = self._sources < self._size
        own_counts = np.concatenate((counts[items], (quotas.most - quotas.least)[short]))[order]
        owners, places = owners[order], places[order]

        groups = None
        if kept.any():
            starts = run_starts(places)
            groups = Groups(np.append(starts[places[starts] > 0], len(places)), quotas.most[kept])
        limits = [
            Limit((owners == group).astype(float), int(quotas.least[group]), int(quotas.most[group]))
            for group in large.nonzero()[0]
        ]
        if quotas.min_items or quotas.max_items < NO_LIMIT:
            limits.append(
                Limit(self._real.astype(float), quotas.min_items, min(quotas.max_items, int(counts.sum())))
            )
        self._counts = own_counts
        profits, weights = self.column(profits, "profits"), self.column(weights, "weights")
        capacity = min(capacity, total(np.maximum(weights, 0), own_counts))
        single = bool((own_counts == 1).all())
        self.problem = Problem(profits, weights, capacity, None if single else own_counts, groups, tuple(limits))

    def column(self, integers: Ints, name: str) -> Ints:
        """A number for each of the caller's items, as one for each of the problem's."""
        return sized_for_copies(np.append(integers, 0)[self._sources], self._counts, name)

    def laid_out(self, copies: Copies) -> Copies:
        """A selection of the caller's items that keeps the quotas, as one of the problem."""
        own = np.append(copies, 0)[self._sources]
        if (groups := self.problem.groups) is not None:
            blanks = (~self._real).nonzero()[0]
            own[blanks] = (groups.sizes - groups.totals(own))[np.searchsorted(groups.starts, blanks, "right") - 1]
        return own

    def restored(self, copies: Copies) -> Copies:
        """The reverse."""
        theirs = np.zeros(self._size + 1, np.int64)
        theirs[self._sources] = copies
        return theirs[:-1].copy()


def _large_groups(members: Positions, most: Copies) -> Mask:
    large = (members >= LARGE_GROUP) & (most > 1)
    if np.count_nonzero(large) > MOST_LARGE_GROUPS:
        # Of many, only those that have a large share of the items.
        large &= members * MOST_LARGE_GROUPS > members.sum()
    return large
