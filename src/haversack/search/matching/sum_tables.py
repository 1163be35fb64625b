"""Tables of the sums that 1, 2, 3, ... of the smallest values reach: the stored half of a meet in the middle.

The walk chooses a match's largest values, and asks here whether smaller ones can supply the rest. Each size covers as
long a prefix of the values as its share of the entries pays for. So among thousands of values the tables hold singles
and pairs, and among forty they hold every selection from the smaller twenty.
"""

import numpy as np

from haversack._kernels.matching import SumTable
from haversack.model.integers import Ints, Positions, prefix_sums
from haversack.model.run import Run

MOST_SIZES = 24
MOST_ENTRIES = (
    1 << 23
)  # of one size; keeps each NumPy call, which cannot be interrupted, to about a tenth of a second
KEPT_BYTES, BUILDING_BYTES = 16, 16  # for each entry
WORK_PER_ENTRY, WORK_PER_SIZE = 8, 10_000
KEY_BITS = 60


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

    tables = [SumTable(np.zeros(1, np.int64), 0, 0, 0, 0, 0, prefix_bits)]  # the empty selection
    covered = len(values) - size
    for own in range(1, sizes + 1):
        # The smallest values of a match have at most its mean, and the others at best the largest total.
        floor = max((low >> shift) - 2 * size * bool(shift) - tops[own], bottoms[own] - own)
        ceiling = own * min((high >> shift) // size + 1, int(coarse[-1]) + 1)
        if floor > ceiling:
            break
        with run.stage("sum_tables") as stage:
            changes = np.zeros(covered + 2, np.int64)
            tables[-1].count_extensions(coarse[: covered + 1], floor, ceiling, changes)
            keys_before = prefix_sums(np.cumsum(changes[:-1]))
            covered = int(keys_before.searchsorted(entries if own > 1 else room, "right")) - 1
            keys = np.empty(keys_before[covered], np.int64)
            tables[-1].extend(coarse[:covered], floor, ceiling, prefix_bits, keys)
            stage.work = WORK_PER_SIZE + WORK_PER_ENTRY * len(keys) + len(tables[-1]) + covered
            keys.sort()
            run.check()
            tables.append(SumTable(keys, own, covered, floor, ceiling, shift, prefix_bits))
    return tables[1:], KEPT_BYTES * sum(map(len, tables))


def _largest_totals(values: Positions, size: int, sizes: int) -> list[int]:
    """For each ``own`` up to ``sizes``, the total of the largest ``size - own`` values."""
    largest = values[len(values) - size :].tolist()
    whole = sum(largest)
    return [whole - sum(largest[:own]) for own in range(sizes + 1)]
