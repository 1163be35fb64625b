"""From any values to classes of distinct integers of one octave (``lem:reduce``, ``lem:reduction``)."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from haversack.model.integers import NO_ITEMS, Ints, Positions, joined, ranks_in_runs, run_lengths, run_starts

_POWERS = 1 << np.arange(63)


class ValueClass(NamedTuple):
    """Distinct ascending values of one bit length, and the items or doubled items that they are."""

    values: Ints
    nodes: Positions

    @property
    def total(self) -> int:
        return int(self.values.sum())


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
        self.classes: list[ValueClass] = []
        halves = [np.empty((0, 2), np.int64)]
        carried = ValueClass(NO_ITEMS, NO_ITEMS)
        next_node = len(values)
        for length in range(int(lengths.min(initial=64)), 64):
            own = np.flatnonzero(lengths == length)
            octave, nodes = np.append(rounded[own], carried.values), np.append(own, carried.nodes)
            if not len(octave):
                continue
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
