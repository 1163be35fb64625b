"""The sums of distinct integers from one octave, by one of the paper's two algorithms (``lemma:main``)."""

import numpy as np

from haversack.fptas.partition.dense import DenseRange
from haversack.fptas.partition.divide_and_conquer import cheapest_tree, sorted_sums
from haversack.fptas.partition.sums import Intervals, Sums, Switches
from haversack.model.integers import Ints, Positions, complement
from haversack.model.run import Run


class DenseSums(Sums):
    """Algorithm 2: the dense range, divide and conquer below it, and the mirror of that above."""

    def __init__(
        self, dense: DenseRange, positions: Positions, most: int, budget: int, run: Run, switches: Switches
    ) -> None:
        self.dense, self.positions = dense, positions
        self.margin = sorted_sums(dense.values, np.arange(len(positions)), dense.start, budget, run, switches)
        self.error = max(dense.error, self.margin.error)
        lows, highs = self.margin.intervals
        pieces = (lows, highs), dense.intervals(most, run), (dense.total - highs, dense.total - lows)
        self.intervals = Intervals.of_all(pieces).within(0, most)

    def items_for(self, point: int, run: Run) -> Positions:
        dense = self.dense
        if point <= dense.start and len(self.margin.intervals.within(point, point).lows):
            return self.positions[self.margin.items_for(point, run)]
        if not dense.start <= point <= dense.total - dense.start or dense.at_most(point) < point:
            return self.positions[complement(self.margin.items_for(dense.total - point, run), len(self.positions))]
        with run.stage("dense_witness") as stage:
            stage.work = len(self.positions)
            return self.positions[dense.items_for(point, run)]


def class_sums(values: Ints, positions: Positions, most: int, budget: int, run: Run, switches: Switches) -> Sums:
    """The sums of ascending values up to ``most``, with an error of at most ``budget``.

    Algorithm 2 applies if a dense range is certified with less work than Algorithm 1 is predicted to need.
    """
    most = min(most, int(values.sum()))
    if switches.dense_range:
        work = int(cheapest_tree(values, most, budget, switches).work)
        dense = DenseRange.find(values, budget, work, run)
        if dense is not None and dense.start < most:
            return DenseSums(dense, positions, most, budget, run, switches)
    return sorted_sums(values, positions, most, budget, run, switches)
