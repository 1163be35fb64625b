"""The spacing of a lattice that most values lie near: an almost-divisor (``thm:bw41``) that allows for noise."""

import numpy as np

from haversack.model.integers import Ints
from haversack.model.run import Run

PADDING = 4  # so that some frequency of the transform is within an eighth of a turn at the largest value
MOST_CELLS = 1 << 20  # keeps the one transform to some tens of milliseconds
MOST_PEAKS = 2048
CLEAR_PEAK = 0.8  # of the height that an exact divisor gives
SAMPLE_SIZE = 64
CELL_WORK, TRIAL_WORK = 6, 6  # a cell of the transform, and one sampled value at one peak


def spacing_work(values: Ints, least: int) -> int:
    """At most the work of `lattice_spacing`."""
    cells = _cell_count(values, least)
    return CELL_WORK * cells + TRIAL_WORK * SAMPLE_SIZE * min(cells // (2 * PADDING), MOST_PEAKS)


def lattice_spacing(values: Ints, least: int, drift: float, run: Run) -> float | None:
    """A spacing above ``least``, if most of the ascending values are near its multiples.

    Candidates are the peaks of the values' Fourier transform. The best leaves most values off by at most ``drift``
    times themselves; failing that, it is the highest peak, if that is a clear one. A miss costs only time.
    """
    with run.stage("almost_divisors") as stage:
        cells, span = _cell_count(values, least), PADDING * float(values[-1])
        run.require(32 * cells + 40 * SAMPLE_SIZE * MOST_PEAKS)
        counts = np.bincount(np.rint(values * (cells / span)).astype(np.int64))
        # Entry k is the sum of cos(2 pi value / spacing), for a spacing of span / k.
        heights = np.fft.rfft(counts, cells).real[: int(span / least) + 2]
        inner = heights[1:-1]
        peaks = 1 + np.flatnonzero((inner >= heights[:-2]) & (inner > heights[2:]) & (2 * inner > len(values)))
        peaks = peaks[(peaks + 1) * float(values[len(values) // 2]) >= span]  # small values are no lattice
        peaks = np.sort(peaks[np.argsort(-heights[peaks], kind="stable")[:MOST_PEAKS]])
        stage.work = CELL_WORK * cells + TRIAL_WORK * SAMPLE_SIZE * len(peaks)
        if not len(peaks):
            return None
        sample = values[np.linspace(0, len(values) - 1, SAMPLE_SIZE, dtype=int)]
        ratios = sample / np.maximum(np.rint(np.outer(peaks / span, sample)), 1)
        spacings = np.median(ratios, axis=1, keepdims=True)
        near = np.count_nonzero(abs(ratios - spacings) <= drift * spacings, axis=1)
    if 2 * near.max() <= SAMPLE_SIZE:
        highest = heights[peaks].argmax()
        return float(spacings[highest, 0]) if heights[peaks[highest]] >= CLEAR_PEAK * len(values) else None
    # Every fraction of a spacing fits as well, and may catch a stray by chance, so take the widest good one.
    return float(spacings[np.argmax(16 * near >= 15 * near.max()), 0])


def _cell_count(values: Ints, least: int) -> int:
    return min(1 << (3 * PADDING * int(values[-1]) // least).bit_length(), MOST_CELLS)
