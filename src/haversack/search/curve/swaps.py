"""Points one exchange away from a greedy prefix, for a whole grid of capacities at once."""

import numpy as np

from haversack._kernels.knapsack import best_fitting
from haversack.common.draft import Draft
from haversack.common.envelope import undominated
from haversack.common.witnesses import NO_SWAP, Witnesses
from haversack.model.integers import Ints, Positions
from haversack.search.knapsack.problem import Floats


class Swaps:
    """For each of some ascending capacities, the better of two selections.

    One is the longest prefix that fits, plus the best later item that fits too. The other is the next prefix, less
    the poorest item that makes enough room. Floats choose those items, and integers judge them.
    """

    def __init__(self, draft: Draft, capacities: Ints) -> None:
        self._draft, self._capacities = draft, capacities
        relaxation = draft.relaxation
        shorter = relaxation.weight_sums.searchsorted(capacities, "right") - 1
        longer = np.minimum(shorter + 1, len(draft.order))
        added, removed = self._best_to_add(shorter), self._best_to_remove(longer)
        added_profits, added_weights = self._totals(shorter, added, 1)
        removed_profits, removed_weights = self._totals(longer, removed, -1)

        removing = (removed_weights <= capacities) & (
            (removed_profits > added_profits) | (added_weights > capacities)
        )
        profits = np.where(removing, removed_profits, added_profits)
        weights = np.where(removing, removed_weights, added_weights)
        kept = np.flatnonzero(weights <= capacities)
        kept = kept[undominated(profits[kept], weights[kept])]
        self.profits, self.weights = profits[kept], weights[kept]
        prefixes, items = np.where(removing, longer, shorter), np.where(removing, removed, added)
        self.witnesses = Witnesses.of_prefixes(draft.order, prefixes[kept], items[kept])

    def _best_to_add(self, prefixes: Positions) -> Positions:
        """In reverse, the items after a prefix come first."""
        relaxation, size = self._draft.relaxation, len(self._draft.order)
        sizes, scores = relaxation.weights[::-1].astype(float), relaxation.profits[::-1].astype(float)
        found = self._best(sizes, scores, size - prefixes[::-1], self._rooms(prefixes)[::-1].copy())[::-1]
        return np.where(found < 0, NO_SWAP, size - 1 - found)

    def _best_to_remove(self, prefixes: Positions) -> Positions:
        """Removing an item is adding its negative, and the room is negative too."""
        relaxation, items = self._draft.relaxation, slice(prefixes[-1])
        sizes, scores = -relaxation.weights[items].astype(float), -relaxation.profits[items].astype(float)
        found = self._best(sizes, scores, prefixes, self._rooms(prefixes))
        return np.where(found < 0, NO_SWAP, found)

    def _best(self, sizes: Floats, scores: Floats, ends: Positions, rooms: Floats) -> Positions:
        return best_fitting(sizes, np.sort(sizes), scores, ends, rooms, self._draft.run.check)

    def _rooms(self, prefixes: Positions) -> Floats:
        return (self._capacities - self._draft.relaxation.weight_sums[prefixes]).astype(float)

    def _totals(self, prefixes: Positions, items: Positions, sign: int) -> tuple[Ints, Ints]:
        """The profits and the weights, with each item added to its prefix or taken from it."""
        relaxation, signs = self._draft.relaxation, np.where(items == NO_SWAP, 0, sign)
        return (
            relaxation.profit_sums[prefixes] + signs * relaxation.profits[items],
            relaxation.weight_sums[prefixes] + signs * relaxation.weights[items],
        )
