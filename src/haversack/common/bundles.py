"""Many copies of an item as a few bundles, of which some subset makes up any number of copies."""

import numpy as np

from haversack.model.integers import Ints, Positions, ranks_in_runs


def bundle(counts: Ints) -> tuple[Positions, Ints]:
    """Split each count into 1, 2, 4, ... and a remainder. Returns each bundle's owner, ascending, and size."""
    powers = np.array([1 << bit for bit in range(int(counts.max(initial=0)).bit_length() + 1)], counts.dtype)
    owners = np.repeat(np.arange(len(counts)), np.searchsorted(powers, counts, "right"))
    sizes = powers[ranks_in_runs(owners)]
    return owners, np.minimum(sizes, counts[owners] - sizes + 1)


def copies_taken(owners: Positions, sizes: Ints, chosen: Positions, length: int) -> Ints:
    """How many copies of each of ``length`` items the chosen bundles hold."""
    copies = np.zeros(length, sizes.dtype)
    np.add.at(copies, owners[chosen], sizes[chosen])
    return copies
