"""The sums of distinct integers from one octave, by one of the paper's two algorithms (``lemma:main``)."""

import numpy as np

from haversack.fptas.partition.dense import DenseRange
from haversack.fptas.partition.divide_and_conquer import Shape, cheapest_tree, keeps_to_the_tree, sorted_sums
from haversack.fptas.partition.interval_list import IntervalList
from haversack.fptas.partition.large_seed import LargeSeedRange
from haversack.fptas.partition.lattice import LatticeRange, allowed_drift, seed_size
from haversack.fptas.partition.leaves import CloseValues
from haversack.fptas.partition.spacing import lattice_spacing, spacing_work
from haversack.fptas.partition.sums import Intervals, Sums, Switches
from haversack.model.integers import Ints, Positions, complement
from haversack.model.run import Run

# The work that a search for a seed may take, for each time that the budget goes into the total. Where a seed
# costs more, the sums are clustered or few, and one leaf lists them faster.
SEED_WORK = 1 / 4
EXPONENT, BOUND_FACTOR = 5 / 4, 256  # the second is about what merges by FFT cost for each 1 / eps
LATTICE_SHARE = 0.75  # of the budget; the strays get what is left
JOIN_WORK = 3  # one interval, joined to the margins


class DenseSums(Sums):
    """Algorithm 2: the dense range, divide and conquer below it, and the mirror of that above."""

    def __init__(
        self,
        dense: DenseRange | LatticeRange | LargeSeedRange,
        positions: Positions,
        most: int,
        budget: int,
        run: Run,
        switches: Switches,
    ) -> None:
        self.dense, self.positions = dense, positions
        self.margin = sorted_sums(dense.values, np.arange(len(positions)), dense.start, budget, run, switches)
        self.error = max(dense.error, self.margin.error)
        with run.outer_stage("dense_range") as stage:
            margin = self.margin.intervals
            middle = dense.intervals(min(most, dense.total - dense.start), run)
            pieces = [margin, *middle, margin.mirrored(dense.total).within(0, most)]
            self.intervals = Intervals.in_sequence(pieces, run)
            stage.work = JOIN_WORK * len(self.intervals.lows)
        run.hold(2 * self.intervals.lows.nbytes)

    def items_for(self, point: int, run: Run) -> Positions:
        margin, mirrored = self.margin, self.dense.total - point
        if margin.intervals.nearest(point) == point:
            return self.positions[margin.items_for(point, run)]
        if margin.intervals.nearest(mirrored) == mirrored:
            return self.positions[complement(margin.items_for(mirrored, run), len(self.positions))]
        with run.outer_stage("dense_witness") as stage:
            stage.work = len(self.positions) + self.dense.seed_work
            return self.positions[self.dense.items_for(point, run)]


def class_sums(values: Ints, positions: Positions, most: int, budget: int, run: Run, switches: Switches) -> Sums:
    """The sums of ascending values up to ``most``, with an error of at most ``budget``.

    Algorithm 2 applies if a dense range is certified.
    """
    most = min(most, int(values.sum()))
    sums = _dense_sums(values, positions, most, budget, run, switches) if switches.dense_range else None
    return sums or sorted_sums(values, positions, most, budget, run, switches)


def search_limit(work: float, total: int, budget: int) -> float:
    """The work for a shortcut that may fail: at most the predicted ``work`` without it, and the paper's bound."""
    return min(work, BOUND_FACTOR * (total / (budget + 1)) ** EXPONENT)


def _dense_sums(
    values: Ints, positions: Positions, most: int, budget: int, run: Run, switches: Switches
) -> Sums | None:
    """Algorithm 2, by the first of three certificates that holds."""
    total, work = int(values.sum()), cheapest_tree(Shape.of(values), most, budget, switches).work
    plain = keeps_to_the_tree(work, run)
    seed_work = work if plain else min(work, SEED_WORK * total / (budget + 1))
    dense: DenseRange | LargeSeedRange | None = DenseRange.find(values, budget, int(seed_work), run)
    if dense is None and not plain and not (switches.single_leaf and CloseValues.error_for(values) <= budget):
        work = search_limit(work, total, budget)
        spacing = spacing_of(values, budget, min(work, total / (budget + 1)), run)
        if spacing and (sums := lattice_sums(values, positions, spacing, most, budget, work, run, switches)):
            return sums
        dense = LargeSeedRange.find(values, budget, run, switches)
    if dense is None or dense.start >= most:
        return None
    return DenseSums(dense, positions, most, budget, run, switches)


def spacing_of(values: Ints, budget: int, most_work: float, run: Run) -> float | None:
    """The spacing of a lattice that the ascending values lie near, if its gaps are too wide to bridge."""
    error, least = int(budget * LATTICE_SHARE), 2 * budget + 1
    if len(values) < seed_size(values, error) or spacing_work(values, least) > most_work:
        return None
    return lattice_spacing(values, least, allowed_drift(values, error), run)


def lattice_sums(
    values: Ints,
    positions: Positions,
    spacing: float,
    most: int,
    budget: int,
    most_work: float,
    run: Run,
    switches: Switches,
) -> Sums | None:
    """Algorithm 2 for the values near a lattice, if a range is certified. The strays are then added one by one."""
    error = int(budget * LATTICE_SHARE)
    found = LatticeRange.find(values, spacing, error, most_work, run)
    if found is None or found[0].start >= most:
        return None
    lattice, near = found
    sums = DenseSums(lattice, positions[near], most, error, run, switches)
    if near.all():
        return sums
    return IntervalList.find(sums, values[~near], positions[~near], most, budget - sums.error, most_work, run)
