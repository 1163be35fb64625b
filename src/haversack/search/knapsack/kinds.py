"""Items that are interchangeable, as copies of one kind."""

import numpy as np

from haversack.common.relaxation import greedy_fill
from haversack.model.integers import (
    Ints,
    Positions,
    distinct,
    joined,
    prefix_sums,
    ranks_in_runs,
    run_lengths,
    run_starts,
)


class Kinds:
    """Identical items, and multiples of an item whose subsets make up every number of copies of it.

    ``profits``, ``weights`` and ``counts`` describe the kinds.
    """

    def __init__(self, profits: Ints, weights: Ints) -> None:
        scales = np.gcd(profits, weights)
        self.order = np.lexsort((scales, weights // scales, profits // scales))
        profits, weights, scales = profits[self.order], weights[self.order], scales[self.order]
        starts = distinct(np.append(run_starts(profits // scales), run_starts(weights // scales)))
        lengths = run_lengths(starts, len(scales))
        multiples = scales // np.repeat(scales[starts], lengths)
        # Every total is made up if no multiple is more than one above all the smaller ones together.
        sums = prefix_sums(multiples)
        smaller = sums[:-1] - np.repeat(sums[starts], lengths)
        fine = (multiples * np.repeat(scales[starts], lengths) == scales) & (multiples <= smaller + 1)
        whole = np.repeat(np.logical_and.reduceat(fine, starts), lengths)

        changes = run_starts(scales)
        self.starts = distinct(np.append(starts, changes[~whole[changes]]))
        self.multiples = np.where(whole, multiples, 1)
        self.profits, self.weights = profits[self.starts], weights[self.starts]
        self.counts = np.add.reduceat(self.multiples, self.starts)

    def items(self, copies: Ints) -> Positions:
        """Items that make up these copies of each kind."""
        lengths = run_lengths(self.starts, len(self.order))
        kinds, alike = np.repeat(np.arange(len(copies)), lengths), self.counts == lengths
        chosen = [np.flatnonzero(alike[kinds] & (ranks_in_runs(kinds) < copies[kinds]))]
        for kind in np.flatnonzero(~alike & (copies > 0)):
            largest_first = self.starts[kind] + np.arange(lengths[kind])[::-1]
            chosen.append(largest_first[greedy_fill(self.multiples[largest_first], int(copies[kind]), rounds=128)])
        return self.order[joined(chosen)]
