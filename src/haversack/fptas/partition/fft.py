"""The sumset of two Boolean arrays by FFT, in one or two dimensions (``lem:2dfft``).

A cell's count of pairs is computed with an error of about 2^-53 log2(N) sqrt(|A| |B|) for a transform of N
cells. That is below 10^-4 for sets of up to 10^10 cells, against the threshold of one half.
"""

from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from haversack.model.integers import Mask
from haversack.model.run import Run

# Cells in one transform: some milliseconds, so that limits are kept, and few products between blocks.
TRANSFORM_CELLS = 1 << 19

# Approximate costs, in the units of work that `Run` counts.
TRANSFORM_WORK = 3  # one cell of one transform
CELLS_PER_PRODUCT_WORK = 4  # cells of two blocks, multiplied and added
# Past this many pairs of blocks for each block of the result, a transform along the blocks is faster.
MOST_PRODUCTS = 16

Spectrum: TypeAlias = NDArray[np.complex128]


def sumset(first: Mask, second: Mask, run: Run) -> tuple[Mask, int]:
    """The cells that are the sum of a marked cell of each 2D array, and the work that it took.

    Works in blocks along the longer axis, and skips those whose result is plain without a transform.
    """
    if first.shape[0] + second.shape[0] < first.shape[1] + second.shape[1]:
        result, work = sumset(first.T, second.T, run)
        return result.T, work

    from scipy import fft  # slow to import, and most runs never get here

    length, width = first.shape[0] + second.shape[0] - 1, first.shape[1] + second.shape[1] - 1
    block = min(max(TRANSFORM_CELLS // (2 * width), 1), max(len(first), len(second)))
    shape = (fft.next_fast_len(width), fft.next_fast_len(2 * block - 1, real=True))
    sides = [[cells[start : start + block] for start in range(0, len(cells), block)] for cells in (first, second)]
    marked = [[index for index, cells in enumerate(side) if cells.any()] for side in sides]
    spectrum_bytes = 8 * shape[0] * (shape[1] + 2)
    run.require(2 * length * width + 4 * spectrum_bytes)

    @cache
    def spectrum(side: int, index: int) -> Spectrum:
        run.check()
        run.require(2 * length * width + (spectrum.cache_info().currsize + 5) * spectrum_bytes)
        return fft.rfft2(sides[side][index].T, shape)

    result = np.zeros(((len(sides[0]) + len(sides[1])) * block, width), bool)
    if width == 1:
        _fill_behind_runs(result, sides, marked, block)
    pairs: dict[int, list[int]] = {}
    for i in marked[0]:
        for j in marked[1]:
            pairs.setdefault(i + j, []).append(i)
    targets = {diagonal: result[diagonal * block : (diagonal + 2) * block - 1] for diagonal in pairs}
    pairs = {diagonal: rows for diagonal, rows in pairs.items() if not targets[diagonal].all()}
    cells, count = shape[0] * shape[1], len(sides[0]) + len(sides[1])

    along = None
    work = 0
    if sum(map(len, pairs.values())) > MOST_PRODUCTS * count:
        run.require(2 * length * width + (count + 8) * spectrum_bytes)
        along = np.empty((count, shape[0], shape[1] // 2 + 1), complex)
        for index, each in enumerate(sides[0] + sides[1]):
            run.check()
            along[index] = fft.rfft2(each.T, shape)
        _convolve_rows(along.reshape(count, -1), len(sides[0]), run)
        work += 3 * count * cells * TRANSFORM_WORK
    for diagonal, rows in pairs.items():
        run.check()
        target = targets[diagonal]
        if target.all():
            continue
        if along is None:
            product = spectrum(0, rows[0]) * spectrum(1, diagonal - rows[0])
            for i in rows[1:]:
                run.check()
                product += spectrum(0, i) * spectrum(1, diagonal - i)
            work += len(rows) * cells // CELLS_PER_PRODUCT_WORK
        else:
            product = along[diagonal]
        target |= fft.irfft2(product, shape)[:width, : len(target)].T > 0.5
        work += cells * TRANSFORM_WORK
    work += spectrum.cache_info().currsize * cells * TRANSFORM_WORK
    spectrum.cache_clear()
    return result[:length], work


def _convolve_rows(rows: Spectrum, split: int, run: Run) -> None:
    """Overwrite the rows with the convolution, in each column, of those before ``split`` and the others."""
    from scipy import fft

    size = fft.next_fast_len(len(rows))
    columns = max(TRANSFORM_CELLS // (8 * size), 1)
    for start in range(0, rows.shape[1], columns):
        run.check()
        strip = rows[:, start : start + columns]
        product = fft.fft(strip[:split], size, axis=0) * fft.fft(strip[split:], size, axis=0)
        strip[:] = fft.ifft(product, axis=0, overwrite_x=True)[: len(rows)]


def _fill_behind_runs(result: Mask, sides: list[list[Mask]], marked: list[list[int]], block: int) -> None:
    """Two full blocks in a row, shifted by any cell of another block, cover one whole block of the result."""
    covered = set()
    for side, others in zip(sides, reversed(marked), strict=True):
        full = {index for index, cells in enumerate(side) if len(cells) == block and cells.all()}
        covered |= {index + other for index in full if index - 1 in full for other in others}
    for index in covered:
        result[index * block : (index + 1) * block] = True
