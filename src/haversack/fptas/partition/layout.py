"""Laying sets of sums out on cells: in a line, or in one row for each cluster (``lem:2dfft-add``)."""

import numpy as np

from haversack.fptas.partition.sums import Intervals
from haversack.model.integers import Ints, Mask


class Layout:
    """Two sets of intervals on cells of ``step`` integers, where a row further down adds ``period``.

    Sums of items from a narrow range gather around the multiples of their mean. With that as the period,
    the rows skip the gaps between those clusters. A period of 0 gives the flat layout, in one row.
    """

    def __init__(self, left: Intervals, right: Intervals, step: int, period: int) -> None:
        self.step, self.period = step, period
        self.origin = 0  # of the sumset's columns; offsets from a multiple of the period can be negative
        self.sides: list[tuple[Ints, Ints, Ints]] = []
        for lows, highs in (left, right):
            rows = (lows + highs + period) // (2 * period) if period else np.zeros_like(lows)
            lows, highs = lows - rows * period, highs - rows * period
            origin = int(lows.min())
            self.origin += origin
            self.sides.append((rows, (lows - origin) // step, (highs - origin) // step))
        self.shapes = [(int(rows[-1]) + 1, int(lasts.max()) + 1) for rows, _, lasts in self.sides]
        self.shape = tuple(first + second - 1 for first, second in zip(*self.shapes, strict=True))
        self.cell_count = self.shape[0] * self.shape[1]

    def marked_count(self, side: int) -> int:
        """At least the number of marked cells."""
        _, firsts, lasts = self.sides[side]
        return int((lasts - firsts + 1).sum())

    def cells(self, side: int) -> Mask:
        rows, firsts, lasts = self.sides[side]
        height, width = self.shapes[side]
        runs = Intervals.union(rows * width + firsts, rows * width + lasts)
        edges = np.column_stack((runs.lows, runs.highs + 1)).ravel()
        lengths = np.diff(edges, prepend=0, append=height * width)
        return np.repeat(np.arange(len(lengths)) % 2 == 1, lengths).reshape(height, width)

    def intervals(self, sumset: Mask) -> Intervals:
        """The integers that the sumset's cells stand for. Each is within ``2 * (step - 1)`` of a true sum."""
        framed = np.zeros((sumset.shape[0], sumset.shape[1] + 2), bool)
        framed[:, 1:-1] = sumset
        rows, columns = np.divmod(np.flatnonzero(framed[:, 1:] != framed[:, :-1]), sumset.shape[1] + 1)
        edges = self.origin + rows * self.period + columns * self.step
        return Intervals.union(edges[::2], edges[1::2] + self.step - 2)
