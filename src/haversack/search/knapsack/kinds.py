"""Items that are interchangeable, as copies of one kind."""

from collections.abc import Sequence

import numpy as np

from haversack.model.integers import NARROW_LIMIT, Ints, Positions, distinct, prefix_sums, run_lengths, run_starts
from haversack.search.knapsack.problem import Copies

# Counting two or three items as one saves little, so it waits until a kind has this many on average.
ALIKE_FROM = 3


def has_many_alike(profits: Ints, weights: Ints) -> bool:
    keys = (profits + weights * np.pi).astype(np.float64, copy=False)
    keys.sort()
    return (int(np.count_nonzero(keys[1:] != keys[:-1])) + 1) * ALIKE_FROM <= len(keys)


class Kinds:
    """Identical items, and multiples of an item that make up every number of copies of it.

    A kind is ``counts`` copies of the item at ``firsts``. Items that differ in one of the ``traits``, such as their
    group, are not alike, and kinds ascend in the last trait. With traits, copies count, so multiples do not merge.
    """

    def __init__(self, profits: Ints, weights: Ints, counts: Copies, traits: Sequence[Ints] = ()) -> None:
        scales = np.ones(len(profits), np.int64) if traits else np.gcd(profits, weights)
        if float((scales * counts.astype(float)).sum()) >= NARROW_LIMIT / 2:
            scales = np.ones(len(profits), np.int64)  # too many copies to count
        shapes = [weights // scales, profits // scales, *traits]
        order = np.lexsort((scales, *shapes))
        scales, counts = scales[order].astype(np.int64), counts[order]

        # A family has items of one shape, smallest first. It is one kind if each is a multiple of the first, and
        # at most one above all the copies before it.
        starts = distinct(np.concatenate([run_starts(shape[order]) for shape in shapes]))
        lengths = run_lengths(starts, len(order))
        smallest = np.repeat(scales[starts], lengths)
        multiples = scales // smallest
        sums = prefix_sums(multiples * counts)
        before = sums[:-1] - np.repeat(sums[starts], lengths)
        fine = (multiples * smallest == scales) & (multiples <= before + 1)
        whole = np.repeat(np.logical_and.reduceat(fine, starts), lengths)

        # Any other family has a kind for each size.
        new_sizes = run_starts(scales)
        self._starts = distinct(np.append(starts, new_sizes[~whole[new_sizes]]))
        self._order, self._counts, self._multiples = order, counts, np.where(whole, multiples, 1)
        self.firsts: Positions = order[self._starts]
        self.counts: Copies = np.add.reduceat(self._multiples * counts, self._starts)

    def copies(self, of_kinds: Copies) -> Copies:
        """Copies of the items that make up these copies of each kind."""
        size = len(self._order)
        lengths = run_lengths(self._starts, size)
        # Largest first, each item gives what it can. That never leaves more than the smaller ones make up.
        taken, left = np.zeros(size, np.int64), of_kinds.copy()
        for multiple in distinct(self._multiples)[::-1].tolist():
            offered = np.where(self._multiples == multiple, self._counts, 0)
            sums = prefix_sums(offered)
            wanted = np.repeat(left // multiple + sums[self._starts], lengths) - sums[:-1]
            given = np.minimum(np.maximum(wanted, 0), offered)
            taken += given
            left -= multiple * np.add.reduceat(given, self._starts)
        copies = np.empty(size, np.int64)
        copies[self._order] = taken
        return copies
