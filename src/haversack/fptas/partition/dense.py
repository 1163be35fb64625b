"""The dense middle range of the subset sums, certified on the instance (``theo:galil``, ``thm:bw42``).

The published constants need about 10^8 items. Instead the sums of a small seed of items are computed. If
they leave no wide gap along an interval, and each other item is no longer than that interval has grown by
its turn, then adding the others slides it, without a break, past the middle of the range.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from haversack._kernels.sums import longest_run
from haversack.common.relaxation import greedy_fill
from haversack.fptas.partition import bitset
from haversack.fptas.partition.residues import Residues, almost_divisor
from haversack.fptas.partition.sums import Intervals
from haversack.model.integers import Ints, Positions, complement, joined, prefix_sums
from haversack.model.run import Run

# 2^n sums leave no gap along an item's length once n is about this much above that length's bits.
SPARE_BITS = 10
SEED_DOUBLINGS = 3  # a bitset for a larger seed costs more than `LargeSeedRange`
MOST_RESIDUES = 1 << 16
INTERVALS_AT_ONCE = 1 << 16


@dataclass(frozen=True)
class SlidingRun:
    """Every integer from ``start`` to ``end`` is within ``error`` of a subset sum of ``values``."""

    values: Ints
    seed: Positions
    words: bitset.Words  # the seed's sums, on a grid
    step: int
    start: int
    end: int
    error: int
    work: int  # of the seed's sums, and about that of a look-up in them

    def items_for(self, point: int, run: Run) -> Positions:
        """A greedy choice of the other items, and one look-up in the seed."""
        others = complement(self.seed, len(self.values))[::-1]
        taken = others[greedy_fill(self.values[others], point - self.start)]
        return joined((taken, self.seed_items(point - int(self.values[taken].sum()), run)))

    def seed_items(self, point: int, run: Run) -> Positions:
        """Items of the seed alone, for a point of its own run."""
        cell = bitset.largest_up_to(self.words, point // self.step)
        return self.seed[bitset.witness(self.values[self.seed] // self.step, cell, run)]


class DenseRange:
    """The subset sums of ascending values from ``start`` (lambda) to its mirror image, ``total - start``.

    In that range, exactly the integers with a reachable residue are within ``error`` of a sum. The error is
    0 whenever the divisor is above 1.
    """

    def __init__(self, values: Ints, residues: Residues, sliding: SlidingRun) -> None:
        self.values, self.residues, self.sliding = values, residues, sliding
        self.total, self.error, self.seed_work = int(values.sum()), sliding.error, sliding.work
        self.start = residues.divisor * (sliding.start + 1) - 1 + int(residues.sums.max())

    @classmethod
    def find(cls, values: Ints, error: int, most_work: int, run: Run) -> "DenseRange | None":
        """Certify a range with at most this error, or return None if no seed within ``most_work`` does."""
        with run.stage("almost_divisors") as stage:
            divisor = almost_divisor(values)
            # Gaps that a small divisor leaves are within the error anyway.
            residues = Residues(values, divisor if divisor > error + 1 else 1, MOST_RESIDUES)
            stage.work = 4 * len(values) + 16 * residues.work
        if not residues.complete:
            return None
        divisor = residues.divisor
        multiples = values[values % divisor == 0] // divisor
        sliding = find_run(multiples, error if divisor == 1 else 0, most_work, run)
        if sliding is None:
            return None
        dense = cls(values, residues, sliding)
        return dense if dense.start <= dense.total // 2 <= divisor * sliding.end else None

    def at_most(self, limit: int) -> int:
        """The range query: the largest point up to ``limit``. ``[L, R]`` has one if ``at_most(R) >= L``."""
        return self.residues.at_most(limit)

    def intervals(self, most: int, run: Run) -> Iterator[Intervals]:
        """All points of the range up to ``most``, in ascending pieces."""
        end, divisor = min(most, self.total - self.start), self.residues.divisor
        if len(self.residues.residues) == divisor:
            yield Intervals(np.array([self.start]), np.array([max(end, self.start)])).within(0, end)
            return
        pattern = Intervals.union(self.residues.residues, self.residues.residues)
        run.require(96 * len(pattern.lows) * (end // divisor + 1))
        rows, stop = max(INTERVALS_AT_ONCE // len(pattern.lows), 1), end // divisor + 1
        for first in range(self.start // divisor, stop, rows):
            run.check()
            bases = np.arange(first, min(first + rows, stop)) * divisor
            yield Intervals(*(np.add.outer(bases, ends).ravel() for ends in pattern)).within(self.start, end)

    def items_for(self, point: int, run: Run) -> Positions:
        """Indices of values whose sum is within ``error`` of a point of the range."""
        if point > self.total // 2:
            return complement(self.items_for(self.total - point, run), len(self.values))
        divisor = self.residues.divisor
        odd_ones = self.residues.items_for(point)
        rest = (point - int(self.values[odd_ones].sum())) // divisor
        return joined((odd_ones, np.flatnonzero(self.values % divisor == 0)[self.sliding.items_for(rest, run)]))


def find_run(values: Ints, error: int, most_work: int, run: Run, least: int = 0) -> SlidingRun | None:
    """The run of the first seed, in doubling sizes, that the other ascending values slide without a break.

    The seed's own run must hold at least ``least`` integers.
    """
    first_size = (int(values[len(values) // 2]) // (error + 1)).bit_length() + SPARE_BITS
    for size in (first_size << doubling for doubling in range(SEED_DOUBLINGS + 1)):
        if size > len(values):
            break
        # Small values keep the bitset short; values from the whole range bridge the gaps between clusters.
        seed = np.union1d(
            np.arange(size // 3), np.linspace(size // 3, len(values) - 1, size - size // 3, dtype=int)
        )
        own = values[seed]
        half = len(seed) // 2
        if own[: half + 1].sum() - own[-half:].sum() > error + 1:
            continue  # sums of different numbers of items do not even meet
        step = error // len(seed) + 1
        others = values[complement(seed, len(values))]
        limit = (int(own.sum()) // 2 + int(values[-1])) // step
        work = bitset.bitset_work(own // step, limit) + limit // 64
        if work > most_work:
            break
        with run.stage("dense_range") as stage:
            stage.work = work
            words = bitset.reachable(own // step, limit, run)
            first, last = longest_run(words, (error + 1) // step, run.check)
            lengths = (last - first) * step + prefix_sums(others)
        if lengths[0] + 1 >= least and np.all(others <= lengths[:-1] + 1):
            run.hold(words.nbytes)
            return SlidingRun(values, seed, words, step, first * step, first * step + int(lengths[-1]), error, work)
    return None
