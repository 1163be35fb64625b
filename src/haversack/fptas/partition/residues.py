"""Almost-divisors (``thm:bw41``), and the residues that the other items can reach."""

import numpy as np

from haversack.model.integers import NO_ITEMS, Ints, Positions, common_divisor, run_starts

# Values in one sample. Twelve at random share a divisor once in 4,000 tries.
SAMPLE_SIZE = 12
SAMPLES = 24


def almost_divisor(values: Ints) -> int:
    """A large divisor of at least three quarters of the values, or 1.

    Candidates are the common divisors of small samples, so nothing is factored. A miss costs only time.
    """
    if len(values) < 4:
        return common_divisor(values)
    size = min(SAMPLE_SIZE, len(values) // 2)
    samples = np.random.default_rng(0).integers(len(values), size=(SAMPLES, size))
    for divisor in sorted(set(np.gcd.reduce(values[samples], axis=1).tolist()), reverse=True):
        if divisor > 1 and 4 * np.count_nonzero(values % divisor) <= len(values):
            return divisor
    return 1


class Residues:
    """The residues of all subset sums modulo ``divisor``, each with one sum that has it.

    ``complete`` is False if listing them was given up at ``limit`` residues, or after as much work.
    """

    def __init__(self, values: Ints, divisor: int, limit: int) -> None:
        self.values, self.divisor, self.complete = values, divisor, True
        self.sums = np.zeros(1, values.dtype)  # in the order found
        self._last_items = np.full(1, -1)
        self.work = 0
        others = NO_ITEMS if divisor == 1 else np.flatnonzero(values % divisor)
        residues = self.sums
        for index in others.tolist():
            if len(residues) == divisor:
                break
            self.work += len(residues) + 100
            if len(residues) > limit or self.work > 16 * limit:
                self.complete = False
                break
            sums = np.append(self.sums, self.sums + values[index])
            residues = sums % divisor
            order = np.argsort(residues, kind="stable")
            kept = np.sort(order[run_starts(residues[order])])
            self._last_items = np.append(self._last_items, np.full(len(kept) - len(self.sums), index))
            self.sums, residues = sums[kept], residues[kept]
        self.residues = residues

    def at_most(self, limit: int) -> int:
        """The largest integer up to ``limit`` whose residue is reachable."""
        return limit - int(((limit - self.residues) % self.divisor).min())

    def items_for(self, total: int) -> Positions:
        """Indices of values, none a multiple of the divisor, whose sum has the residue of ``total``."""
        items = []
        while total % self.divisor:
            items.append(self._last_items[np.flatnonzero(self.residues == total % self.divisor)[0]])
            total -= int(self.values[items[-1]])
        return np.array(items, np.int64)
