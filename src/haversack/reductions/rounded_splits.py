"""Splits of numbers that are too wide, or slow for their width: search on rounded ones, then judge the split by the exact ones."""

from fractions import Fraction

import numpy as np

from haversack.fptas.partition.residues import almost_divisor
from haversack.model.errors import Interrupted
from haversack.model.integers import Positions, complement
from haversack.model.numbers import WHOLE, Column
from haversack.model.results import Split
from haversack.model.run import Run
from haversack.reductions.coarse import Coarse, coarsened, narrow_step
from haversack.reductions.splits import concluded_split, many_parts, split, summed_split, sums_of

ROUNDING_SHARE = Fraction(1, 8)  # of eps; the search gets the rest
MOST_WIDE_VALUES = 1 << 18  # that the default call splits into many parts unrounded
LEAST_ROUNDED_VALUES = 1 << 16  # from which rounding saves more than it costs, for two parts
DIVISOR_SAMPLE = 4096


class _SearchRun(Run):
    """A run's limits and statistics, with only the search's share of its eps."""

    __slots__ = ()

    def __init__(self, run: Run) -> None:
        for name in Run.__slots__:
            setattr(self, name, getattr(run, name))
        self.eps = run.eps * (1 - ROUNDING_SHARE)

    def stop_proving(self) -> None:
        if self.proving:
            super().stop_proving()
            self.eps *= 1 - ROUNDING_SHARE


def is_unwieldy(column: Column, parts: int, run: Run) -> bool:
    """Whether there are so many wide values that the default call does better on 64 bits of each."""
    return run.proving and parts > 2 and column.integers.dtype == object and len(column.integers) > MOST_WIDE_VALUES


def is_as_good_rounded(column: Column, run: Run) -> bool:
    """Whether so many wide values go into two parts, to so coarse an eps, that 64 bits of each serve as well.

    Rounding would hide a divisor. That matters if it leaves gaps between the sums that eps cannot bridge.
    """
    integers = column.integers
    if run.method != "auto" or integers.dtype != object or len(integers) < LEAST_ROUNDED_VALUES:
        return False
    tolerable = _tolerable_loss(column, 2, run)
    is_fine_enough = len(integers) * narrow_step(column.magnitude) <= tolerable
    return is_fine_enough and almost_divisor(integers[:: len(integers) // DIVISOR_SAMPLE + 1]) <= tolerable


def _tolerable_loss(column: Column, parts: int, run: Run) -> int:
    """Unless one value outweighs the rest, what eps is relative to is at least half of a part's share."""
    return int(column.magnitude // (2 * parts) * run.eps * ROUNDING_SHARE)


def rounded_split(column: Column, parts: int, equal_counts: bool, run: Run) -> Split:
    """As `split`, for a column of any range and a run whose eps is not 0."""
    size = len(column.integers)
    if parts != 2 and (parts == 1 or parts >= size):
        return many_parts(column, parts, equal_counts, run)  # which answers these without a search
    if parts == 2 and (sides := _lopsided(column, equal_counts)) is not None:
        smaller = int(column.integers[sides[0]].sum())
        return concluded_split(column, sides, smaller, "optimal", "greedy", run)

    search, unwieldy = _SearchRun(run), is_unwieldy(column, parts, run)
    run.stop_proving()  # a proof for the rounded numbers is none for the exact ones
    headroom = (size + 2) ** 2 if parts == 2 and equal_counts else 1  # for the lift in `equal_halves`
    tolerable_loss = column.magnitude if unwieldy else _tolerable_loss(column, parts, run)
    coarse = coarsened(column.integers, column.magnitude, tolerable_loss, headroom)
    largest, total = int(column.integers.max()), int(column.integers.sum())

    def exact_bound(rounded: int) -> int:
        if parts == 2:
            return min(rounded * coarse.step + coarse.loss, total // 2)
        return max(rounded * coarse.step, largest, -(-total // parts))

    def report(value: int, bound: int, seconds: float) -> None:
        at_worst = value * coarse.step + (0 if parts == 2 else coarse.loss)
        if run.progress is not None:
            run.progress(*column.unit.pair(min(at_worst, column.magnitude), exact_bound(bound)), seconds)

    search.progress = None if run.progress is None else report
    try:
        found = split(Column(coarse.integers, WHOLE, "values"), parts, equal_counts, search)
        status = "within_eps" if found.optimal else found.status
    except Interrupted as interrupt:
        found, status = interrupt.result, "interrupted"
    members = list(found.parts) if equal_counts else _with_dust_in_lightest(found, coarse)
    bound, sums = exact_bound(int(found.bound)), sums_of(column, members)
    if status in ("within_eps", "best_effort"):
        # The search had only a share of eps, and eps may be finer than the rounded numbers can tell.
        status = "within_eps" if _within(run.eps, column, sums, bound, equal_counts) else "best_effort"
    return summed_split(column, members, sums, bound, status, found.method, run)


def _lopsided(column: Column, equal_counts: bool) -> list[Positions] | None:
    """The best two parts, the smaller first, if the largest value outweighs whatever can be set against it.

    Rounding could wipe out the smaller sum of such a split.
    """
    integers, size = column.integers, len(column.integers)
    if equal_counts:
        # The lightest part that holds the largest value: with the smallest others, and one more if that is negative.
        largest = int(integers.argmax())
        others = complement(np.array([largest]), size)
        order = others[np.argsort(integers[others], kind="stable")]
        extra = size % 2 == 1 and (size == 1 or integers[order[size // 2 - 1]] < 0)
        companions = order[: size // 2 - 1 + extra]
        heavy = np.sort(np.append(companions, largest))
        outweighs = 2 * int(integers[heavy].sum()) >= int(integers.sum())
        return [complement(heavy, size), heavy] if outweighs else None
    # A negative value on one side is its size on the other.
    largest = int(abs(integers).argmax())
    if 2 * abs(int(integers[largest])) < column.magnitude:
        return None
    light = integers >= 0
    light[largest] ^= True
    return [np.flatnonzero(light), np.flatnonzero(~light)]


def _with_dust_in_lightest(found: Split, coarse: Coarse) -> list[Positions]:
    """The parts, with the values that were rounded to 0 moved to the lightest. The search put them anywhere."""
    is_dust = coarse.integers == 0
    if not is_dust.any():
        return list(found.parts)
    members = [part[~is_dust[part]] for part in found.parts]
    lightest = found.sums.index(min(found.sums))
    members[lightest] = np.sort(np.append(members[lightest], np.flatnonzero(is_dust)))
    return members


def _within(eps: Fraction, column: Column, sums: list[int], bound: int, equal_counts: bool) -> bool:
    """Whether the exact gap is within eps of what it is relative to: the gain over the base, for negative values."""
    if len(sums) != 2:
        return max(sums) - bound <= eps * max(sums)
    base = (sum(sums) - column.magnitude) // 2  # the sum of the negative values
    if equal_counts:
        base = min(base, (len(column.integers) + 1) // 2 * column.least)  # as `equal_halves` takes it
    return bound - min(sums) <= eps * (bound - base)
