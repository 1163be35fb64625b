"""The dense range from a seed of any size, whose sums come from divide and conquer (``theo:galil``).

The theorem gives a dense range to any distinct values that are enough, about 1 / sqrt(eps) of them. So doubling a
seed ends at about that size, however narrow or regular the values are.
"""

import math
from collections.abc import Iterator

import numpy as np

from haversack.fptas.partition.divide_and_conquer import sorted_sums
from haversack.fptas.partition.sums import Intervals, Sums, Switches
from haversack.model.integers import Ints, Positions, complement, joined, prefix_sums
from haversack.model.run import Run


def first_seed_size(total: int, error: int) -> int:
    return math.isqrt(total // (error + 1)) + 1


class LargeSeedRange:
    """Every integer from ``start`` to ``total - start`` is within ``error`` of a subset sum of ``values``.

    The seed's sums leave no wide gap along an item's length from ``start``, and the others slide that stretch.
    """

    seed_work = 0  # of a look-up in the seed, which books its own

    def __init__(self, values: Ints, seed: Sums, others: Positions, start: int, error: int) -> None:
        self.values, self.seed, self.others = values, seed, others
        self.total, self.start, self.error = int(values.sum()), start, error

    @classmethod
    def find(cls, values: Ints, error: int, run: Run, switches: Switches) -> "LargeSeedRange | None":
        """Certify a range of the ascending values, or return None if no seed of up to half of them does."""
        total, largest, held = int(values.sum()), int(values[-1]), run.held
        size = first_seed_size(total, error)
        while 2 * size <= len(values):
            chosen = np.arange(size) * len(values) // size
            seed_total = int(values[chosen].sum())
            seed = sorted_sums(values[chosen], chosen, seed_total // 2 + largest, error // 2, run, switches)
            start, end = Intervals.union(*seed.intervals, 2 * (error - seed.error) + 1).longest()
            if end - start + 1 >= largest and start <= total // 2 <= end + total - seed_total:
                return cls(values, seed, complement(chosen, len(values)), start, error)
            run.held, size = held, 2 * size
        return None

    def intervals(self, most: int, run: Run) -> Iterator[Intervals]:
        yield Intervals(np.array([self.start]), np.array([self.total - self.start])).within(0, most)

    def items_for(self, point: int, run: Run) -> Positions:
        """A prefix of the other items, and one look-up in the seed."""
        if point > self.total // 2:
            return complement(self.items_for(self.total - point, run), len(self.values))
        sums = prefix_sums(self.values[self.others])
        count = int(np.searchsorted(sums, point - self.start, "right")) - 1
        rest = self.seed.intervals.nearest(point - int(sums[count]))
        return joined((self.others[:count], self.seed.items_for(rest, run)))
