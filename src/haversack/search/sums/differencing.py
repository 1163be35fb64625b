"""Karmarkar-Karp differencing down to a few dozen numbers, then meet in the middle on those."""

import numpy as np

from haversack._kernels.numbers import total_at
from haversack._kernels.sums import difference
from haversack.model.integers import (
    Ints,
    Positions,
    ascending,
    cell_bytes,
    joined,
    prefix_sums,
    sized_for,
    wide_enough,
)
from haversack.model.run import Run
from haversack.search.sums.meet import best_subset

# Differencing this many random values gains about 70 bits, so a larger pool seldom helps.
POOL_SIZE = 4096


def by_differencing(
    values: Ints, target: int, keep: int, enough: int, run: Run, halving: bool = False
) -> Positions | None:
    """Indices of values whose sum is close below ``target``, or None if the search finds none below it.

    ``halving`` says that the target is half the total. The split is then no worse than Karmarkar and Karp's.
    """
    if len(values) <= keep:
        return best_subset(values, target, -1, enough, run)
    with run.stage("differencing") as stage:
        run.require(len(values) * (100 + 3 * cell_bytes(values)))
        total = int(values.sum())
        # A ballast turns any target into an even split. Its own side is then no longer free.
        ballast = 0 if halving else total - 2 * min(target, total)
        numbers = np.append(wide_enough(values, 2 * total), sized_for(np.array([abs(ballast)], object), total))
        order = ascending(-numbers)
        ordered_sides, sides = np.empty((2, len(numbers)), np.int64)
        leftovers = difference(numbers[order], keep, ordered_sides, run.check)
        sides[order] = ordered_sides
        stage.work = 60 * len(values) + 10_000

    # Each leftover starts with its negative side chosen; choosing the other instead adds the leftover.
    flipped = np.zeros(len(leftovers), bool)
    free = np.arange(len(leftovers))
    if ballast:
        flipped[sides[-1] // 2] = (sides[-1] % 2 == 0) == (ballast > 0)
        free = np.delete(free, sides[-1] // 2)

    def chosen() -> Positions:
        return np.flatnonzero(flipped[sides[:-1] // 2] == (sides[:-1] % 2 == 0))

    base = total_at(values, chosen())
    flips = best_subset(leftovers[free], target - base, -1, enough - base, run)
    if flips is None:
        return None
    flipped[free[flips]] = True
    return chosen()


def by_pool(values: Ints, target: int, keep: int, enough: int, run: Run) -> Positions | None:
    """As `by_differencing`, but on a sample. The other values are taken as they come, in O(n)."""
    if len(values) <= 2 * POOL_SIZE:
        return by_differencing(values, target, keep, enough, run)
    with run.stage("differencing") as stage:
        run.require(len(values) * (10 + 3 * cell_bytes(values)))
        pooled = np.zeros(len(values), bool)
        pooled[:: len(values) // POOL_SIZE] = True
        pool, others = np.flatnonzero(pooled), np.flatnonzero(~pooled)
        sums = prefix_sums(values[others])
        count = int(np.searchsorted(sums[1:], target - total_at(values, pool) // 2, "right"))
        base = int(sums[count])
        stage.work = 3 * len(values)
    chosen = by_differencing(values[pool], target - base, keep, enough - base, run)
    return None if chosen is None else joined((others[:count], pool[chosen]))
