"""From any values to classes of distinct integers of one octave (``lem:reduce``, ``lem:reduction``)."""

from bisect import bisect_left
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from haversack.model.integers import NO_ITEMS, Ints, Positions, joined, ranks_in_runs, run_lengths, run_starts

_POWERS = 1 << np.arange(63)


class ValueClass(NamedTuple):
    """Ascending values, and the items or doubled items that they are. A class's are distinct, of one bit length."""

    values: Ints
    nodes: Positions

    @property
    def total(self) -> int:
        return int(self.values.sum())


def _ascending(values: Ints) -> Positions:
    """A stable ``argsort``. Where a value's bits and its position fit one word, a plain sort is far faster."""
    used = int(np.bitwise_or.reduce(values))
    unused_bits, position_bits = max((used & -used).bit_length() - 1, 0), len(values).bit_length()
    if used.bit_length() - unused_bits + position_bits > 63:
        return np.argsort(values, kind="stable")
    return np.sort(values >> unused_bits << position_bits | np.arange(len(values))) & ((1 << position_bits) - 1)


class Reduction:
    """Positive ``int64`` values, rounded and regrouped without changing the rounded values' subset sums.

    Each value keeps as few leading bits as leaves the total ``loss`` within ``budget``. While a value occurs
    three times, two of them become one item of twice the value. An octave then holds each value at most
    twice, and makes two classes. O(n log n).
    """

    def __init__(self, values: Ints, budget: int) -> None:
        lengths = np.searchsorted(_POWERS, values, "right")

        def dropped(bits: int) -> Ints:
            return values & (_POWERS[np.maximum(lengths - bits, 0)] - 1)

        rounded = values - dropped(1 + bisect_left(range(1, 63), True, key=lambda b: dropped(b).sum() <= budget))
        self.loss = int((values - rounded).sum())
        self.size = len(values)
        order = _ascending(rounded)
        self.rounded = ValueClass(rounded[order], order)  # all items, before any is doubled
        edges = np.searchsorted(self.rounded.values, _POWERS).tolist()
        self.classes: list[ValueClass] = []
        halves = [np.empty((0, 2), np.int64)]
        carried = ValueClass(NO_ITEMS, NO_ITEMS)
        next_node = len(values)
        for start, stop in pairwise([*edges, len(values)]):
            if start == stop and not len(carried.values):
                continue
            octave, nodes = (
                np.append(own[start:stop], more) for own, more in zip(self.rounded, carried, strict=True)
            )
            order = np.argsort(octave, kind="stable")
            octave, nodes = octave[order], nodes[order]
            ranks = ranks_in_runs(octave)
            counts = run_lengths(run_starts(octave), len(octave))
            kept = ranks < np.repeat(2 - counts % 2, counts)
            copies = (kept & (ranks == rank) for rank in (0, 1))
            self.classes += [ValueClass(octave[copy], nodes[copy]) for copy in copies if copy.any()]
            halves.append(nodes[~kept].reshape(-1, 2))
            carried = ValueClass(2 * octave[~kept][::2], next_node + np.arange(len(halves[-1])))
            next_node += len(halves[-1])
        self.halves = np.concatenate(halves)  # node size + i stands for the two nodes in row i

    def items(self, nodes: Positions) -> Positions:
        """Indices of the original values that the nodes stand for."""
        items = []
        while len(nodes):
            items.append(nodes[nodes < self.size])
            nodes = self.halves[nodes[nodes >= self.size] - self.size].ravel()
        return joined(items)
