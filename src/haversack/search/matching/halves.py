"""All the matches among a few dozen values at once: meet in the middle on two sorted halves (Horowitz and Sahni).

The walks go over much the same selections again for each size. This takes O(2^(n/2)) time for all sizes together.
"""

import math

import numpy as np

from haversack.model.integers import Ints, Positions, prefix_sums
from haversack.model.run import Run
from haversack.search.matching.ledger import Found, Ledger
from haversack.search.matching.window import Window

MOST_VALUES = 46
WORK_PER_SUM, BYTES_PER_SUM = 24, 48  # of the larger half
WORK_PER_MATCH, BYTES_PER_MATCH = 4, 20
CHUNK = 1 << 14
KEY_BITS = 60


def halves_work(count: int) -> float:
    return WORK_PER_SUM << (count + 1) // 2 if count <= MOST_VALUES else math.inf


class Halves:
    """Every match as a set of bits, one for each of the ledger's values, among a few selections that just miss."""

    def __init__(self, ledger: Ledger, window: Window, masks: Positions) -> None:
        self.ledger, self.window = ledger, window
        self._masks, self._sizes = masks, np.bitwise_count(masks)

    def of_size(self, size: int) -> Found:
        with self.ledger.run.stage("halves") as stage:
            masks = self._masks[self._sizes == size]
            items = np.empty((size, len(masks)), np.uint8)
            for column in items:
                rest = masks & (masks - 1)
                column[:] = np.bitwise_count((masks ^ rest) - 1)  # the lowest bit's place
                masks = rest
            stage.work = len(self._masks) // 8 + 2 * items.size
            return self.ledger.found_at(np.ascontiguousarray(items.T), self.window)


def meet_halves(ledger: Ledger, window: Window, wanted: int) -> Halves | None:
    """None if memory is short, or if there are more matches than are wanted and than a half has sums."""
    run, values = ledger.run, ledger.values
    bits = (len(values) + 1) // 2
    if BYTES_PER_SUM << bits > run.free_memory:
        return None
    # A sum shares its key with its set of bits. Each value may lose a part of a unit for that.
    magnitude = int(abs(values).sum())
    shift = max(magnitude.bit_length() + bits - KEY_BITS, 0)
    coarse = (values >> shift).astype(np.int64)
    low = (max(window.low, -magnitude) >> shift) - len(values) * bool(shift)
    high = min(window.high, magnitude) >> shift
    with run.stage("halves") as stage:
        stage.work = int(halves_work(len(values)))
        left, right = (_sorted_keys(half, bits, run) for half in (coarse[:bits], coarse[bits:]))
        most = min(max(wanted, len(left)), run.free_memory // 2 // BYTES_PER_MATCH)
        pieces: list[Positions] = []
        for start in range(0, len(right), CHUNK):
            run.check()
            masks = _partners(left, right[start : start + CHUNK][::-1], bits, low, high, most)
            if masks is None:
                return None
            pieces.append(masks)
            most -= len(masks)
            stage.work += WORK_PER_MATCH * len(masks)
    masks = np.concatenate(pieces)
    run.hold(BYTES_PER_MATCH // 2 * len(masks))
    return Halves(ledger, window, masks)


def _sorted_keys(values: Ints, bits: int, run: Run) -> Positions:
    """For each selection, its sum followed by so many bits that say which values it has."""
    keys = np.zeros(1 << len(values), np.int64)
    for place, value in enumerate(values.tolist()):
        np.add(keys[: 1 << place], (value << bits) + (1 << place), out=keys[1 << place : 2 << place])
    keys.sort()
    run.check()
    return keys


def _partners(left: Positions, right: Positions, bits: int, low: int, high: int, most: int) -> Positions | None:
    """The pairs of keys whose sums total from ``low`` to ``high``, as sets of bits. None if there are too many."""
    sums, own_bits = right >> bits, (1 << bits) - 1
    # Descending keys meet one stretch of the other half, which stays in the cache.
    ends = left.searchsorted([(low - sums[0]) << bits, (high + 1 - sums[-1]) << bits])
    near = left[ends[0] : ends[1]]
    starts = near.searchsorted((low - sums) << bits)
    lengths = near.searchsorted((high + 1 - sums) << bits) - starts
    firsts = prefix_sums(lengths)
    if firsts[-1] > most:
        return None
    partners = near[np.repeat(starts - firsts[:-1], lengths) + np.arange(firsts[-1])]
    return (partners & own_bits) | np.repeat((right & own_bits) << bits, lengths)
