"""Points one exchange away from a greedy prefix, for a whole grid of capacities at once."""

import numpy as np

from haversack.common.draft import Draft
from haversack.common.envelope import undominated
from haversack.common.witnesses import Witnesses
from haversack.model.integers import Ints

DEPTH = 2  # how many items a prefix may be cut back or extended by


class Swaps:
    """A shorter prefix plus the best item that then fits, or a longer one less the least that then must go."""

    def __init__(self, draft: Draft, capacities: Ints) -> None:
        relaxation = draft.relaxation
        profits, weights, size = relaxation.profits, relaxation.weights, len(draft.order)
        fitting = np.searchsorted(relaxation.weight_sums, capacities, "right") - 1
        richest, poorest = undominated(profits, weights), undominated(-profits, -weights)[::-1]
        found = []
        for shift in range(1 - DEPTH, DEPTH + 1):
            prefixes = np.clip(fitting + shift, 0, size)
            room = capacities - relaxation.weight_sums[prefixes]
            if shift <= 0:
                items = richest[np.searchsorted(weights[richest], room, "right") - 1]
                valid = (items >= prefixes) & (weights[items] <= room)
            else:
                items = poorest[np.searchsorted(weights[poorest][:-1], -room)]
                valid = (items < prefixes) & (weights[items] >= -room)
            found.append((prefixes[valid], items[valid]))
        prefixes, items = map(np.concatenate, zip(*found, strict=True))
        signs = np.where(items < prefixes, -1, 1)
        all_profits = relaxation.profit_sums[prefixes] + signs * profits[items]
        all_weights = relaxation.weight_sums[prefixes] + signs * weights[items]
        kept = undominated(all_profits, all_weights)
        self.profits, self.weights = all_profits[kept], all_weights[kept]
        self.witnesses = Witnesses.of_prefixes(draft.order, prefixes[kept], items[kept])
