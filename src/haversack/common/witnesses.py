"""The items behind the points of a curve, as plain arrays. Pickled curves store these fields by name."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from haversack.model.integers import Ints, Positions

BLOCK = 32  # the items that one tag can remember
NO_SWAP = -1


class Witnesses(NamedTuple):
    """A selection for each point, from the items in ``order``.

    It takes the first ``prefixes[point]`` items. It then takes or gives back item number ``swaps[point]``, if
    there is one. And it takes some from each of the ``depths[point]`` blocks that follow the prefix: the low
    bits of ``tags[point]`` mark those of the last block, and its high bits are the index of the tag for the
    block before, in ``earlier_tags[last block]``.
    """

    order: Positions
    prefixes: Positions
    swaps: Positions
    depths: Positions
    tags: Ints
    earlier_tags: Sequence[Ints]

    @classmethod
    def of_prefixes(cls, order: Positions, prefixes: Positions, swaps: Positions | None = None) -> Self:
        zeros = np.zeros(len(prefixes), np.int64)
        return cls(order, prefixes, np.full(len(prefixes), NO_SWAP) if swaps is None else swaps, zeros, zeros, [])

    @classmethod
    def of_tags(
        cls, fixed: Positions, free: Positions, depths: Positions, tags: Ints, earlier_tags: Sequence[Ints]
    ) -> Self:
        prefixes, swaps = np.broadcast_to(len(fixed), len(tags)), np.broadcast_to(NO_SWAP, len(tags))
        return cls(np.append(fixed, free), prefixes, swaps, depths, tags, earlier_tags)

    def items_at(self, point: int) -> Positions:
        prefix, tag = int(self.prefixes[point]), int(self.tags[point])
        taken = np.zeros(len(self.order), bool)
        taken[:prefix] = True
        if self.swaps[point] != NO_SWAP:
            taken[self.swaps[point]] ^= True
        for block in reversed(range(self.depths[point])):
            marked = np.flatnonzero(tag % 2**BLOCK >> np.arange(BLOCK) & 1)
            taken[prefix + block * BLOCK + marked] = True
            tag = int(self.earlier_tags[block][tag >> BLOCK])
        return self.order[taken]

    def only(self, points: Positions) -> Self:
        """The witnesses of some of the points."""
        columns = {name: getattr(self, name)[points] for name in ("prefixes", "swaps", "depths", "tags")}
        return self._replace(**columns)
