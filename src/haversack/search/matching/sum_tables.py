"""Tables of the sums that 1, 2, 3, ... of the smallest values reach: the stored half of a meet in the middle.

The walk chooses a match's largest values, and asks here whether smaller ones can supply the rest. Each size covers as
long a prefix of the values as its share of the entries pays for. So among thousands of values the tables hold singles
and pairs, and among forty they hold every selection from the smaller twenty.
"""

from typing import NamedTuple

import numpy as np

from haversack._kernels.matching import SumTable
from haversack.model.integers import Ints, Positions, prefix_sums, run_starts
from haversack.model.run import Run

MOST_SIZES = 24
MOST_ENTRIES = (
    1 << 23
)  # of one size; keeps each NumPy call, which cannot be interrupted, to about a tenth of a second
KEPT_BYTES, BUILDING_BYTES = 16, 40  # for each entry
WORK_PER_ENTRY, WORK_PER_SIZE = 4, 10_000
KEY_BITS = 60


class Level(NamedTuple):
    """The distinct sums of one size, and for each the length of the shortest prefix that reaches it."""

    sums: Positions
    prefixes: Positions


def sum_tables(values: Ints, size: int, low: int, high: int, work: int, run: Run) -> tuple[list[SumTable], int]:
    """Tables for the matches of ``size`` ascending values from ``low`` to ``high``, and the bytes that they hold.

    They hold only the sums that such a match can need, and say so when they are asked for others.
    """
    sizes = min(max(2 * size // 3, 1), MOST_SIZES)
    room = run.free_memory // 2 // (sizes * KEPT_BYTES + BUILDING_BYTES)
    entries = min(work // (WORK_PER_ENTRY * max(sizes - 1, 1)), room, MOST_ENTRIES)
    prefix_bits = len(values).bit_length()
    span = (sizes + 1) * max(abs(int(values[0])), abs(int(values[-1])))
    shift = max((2 * span).bit_length() + prefix_bits - KEY_BITS, 0)
    coarse = (values >> shift).astype(np.int64)
    bottoms, tops = prefix_sums(coarse[:sizes]).tolist(), _largest_totals(coarse, size, sizes)

    tables: list[SumTable] = []
    level, covered, held = Level(np.zeros(1, np.int64), np.zeros(1, np.int64)), len(values) - size, 0
    for own in range(1, sizes + 1):
        with run.stage("sum_tables") as stage:
            # The smallest values of a match have at most its mean, and the others at best the largest total.
            floor = max((low >> shift) - 2 * size * bool(shift) - tops[own], bottoms[own] - own)
            ceiling = own * min((high >> shift) // size + 1, int(coarse[-1]) + 1)
            if floor > ceiling:
                break
            keys, covered = _keys(
                coarse[: covered + 1], level, floor, ceiling, prefix_bits, entries if own > 1 else room
            )
            stage.work = WORK_PER_SIZE + WORK_PER_ENTRY * len(keys) + len(level.sums) + len(values) // 4
            run.check()
            keys.sort()
            run.check()
            keys = keys[run_starts(keys >> prefix_bits)]
            tables.append(SumTable(keys, own, covered, floor, ceiling, shift, prefix_bits))
            held += KEPT_BYTES * len(keys)
            if own < sizes:
                level = Level((keys >> prefix_bits) + floor, keys & (1 << prefix_bits) - 1)
    return tables, held


def _largest_totals(values: Positions, size: int, sizes: int) -> list[int]:
    """For each ``own`` up to ``sizes``, the total of the largest ``size - own`` values."""
    largest = values[len(values) - size :].tolist()
    whole = sum(largest)
    return [whole - sum(largest[:own]) for own in range(sizes + 1)]


def _keys(
    values: Positions, level: Level, floor: int, ceiling: int, prefix_bits: int, most: int
) -> tuple[Positions, int]:
    """Add one later value to each of a level's sums, in every way that stays within the floor and the ceiling.

    Returns at most ``most`` keys, unsorted and with repeated sums, and the length of the prefix that they cover.
    """
    starts = np.maximum(level.prefixes, values.searchsorted(floor - level.sums))
    stops = np.maximum(starts, values.searchsorted(ceiling - level.sums, "right"))
    changes = np.bincount(starts, minlength=len(values) + 1) - np.bincount(stops, minlength=len(values) + 1)
    keys_for_value = np.cumsum(changes[: len(values)])
    covered = int(np.cumsum(keys_for_value).searchsorted(most, "right"))

    lengths = np.maximum(np.minimum(stops, covered) - starts, 0)
    firsts = prefix_sums(lengths)
    items = np.repeat(starts - firsts[:-1], lengths)
    items += np.arange(len(items))
    keys = ((values << prefix_bits) + np.arange(1, len(values) + 1)).take(items)
    keys += np.repeat((level.sums - floor) << prefix_bits, lengths)
    return keys, covered
