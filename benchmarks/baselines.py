"""The classic approximation schemes, in NumPy. Each recovers its items and returns its value and cells of work."""

import numpy as np
from scipy import fft

from haversack.common.relaxation import Relaxation, by_efficiency, greedy_fill


def _bounds(profits: np.ndarray, weights: np.ndarray, capacity: int) -> tuple[np.ndarray, int, int]:
    """The order of efficiency, and the greedy and LP bounds."""
    order = by_efficiency(profits, weights)
    lower = max(int(profits[order[greedy_fill(weights[order], capacity)]].sum()), int(profits.max()))
    return order, lower, Relaxation(profits[order], weights[order]).bound(capacity)


class ProfitTable:
    """The least weight for each total of scaled profits, with a bit a cell and item for recovery."""

    def __init__(self, scaled: np.ndarray, weights: np.ndarray, capacity: int, top: int) -> None:
        self.scaled, self.taken, self.cells = scaled, [], 0
        self.least = np.full(top + 1, capacity + 1, np.uint32 if capacity < 2**31 - 1 else np.int64)
        self.least[0], reached = 0, 0
        scratch = np.empty_like(self.least)
        for profit, weight in zip(scaled.tolist(), weights.tolist(), strict=True):
            size = max(min(reached, top - profit) + 1, 0)
            with_item, without = (
                np.add(self.least[:size], weight, out=scratch[:size]),
                self.least[profit : profit + size],
            )
            self.taken.append(np.packbits(with_item < without, bitorder="little"))
            np.minimum(without, with_item, out=without)
            reached, self.cells = min(reached + profit, top), self.cells + size

    def items(self, total: int) -> list[int]:
        chosen = []
        for item in reversed(range(len(self.scaled))):
            cell = total - int(self.scaled[item])
            if 0 <= cell < 8 * len(self.taken[item]) and self.taken[item][cell // 8] >> cell % 8 & 1:
                chosen.append(item)
                total = cell
        return chosen


def textbook(profits: np.ndarray, weights: np.ndarray, capacity: int, eps: float) -> tuple[int, int]:
    """Ibarra and Kim's rounding in its n^2 / eps form, on the coarsest grid that the number of items that fit allows."""
    _, lower, upper = _bounds(profits, weights, capacity)
    step = max(int(eps * lower / np.count_nonzero(np.cumsum(np.sort(weights)) <= capacity)), 1)
    table = ProfitTable(profits // step, weights, capacity, upper // step)
    return int(profits[table.items(int(np.flatnonzero(table.least <= capacity)[-1]))].sum()), table.cells


def lawler(profits: np.ndarray, weights: np.ndarray, capacity: int, eps: float) -> tuple[int, int]:
    """Lawler (1979): a table for large items, rounded by octave and thinned; small items greedily."""
    order, lower, upper = _bounds(profits, weights, capacity)
    threshold = eps * lower / 2
    step = max(int(eps * threshold / 2), 1)
    large, small = np.flatnonzero(profits > threshold), order[profits[order] <= threshold]
    coarseness = np.log2(profits[large] / threshold).astype(np.int64)
    scaled = profits[large] // step >> coarseness << coarseness
    # Every rounded profit is a multiple of the least octave's grid, so the table can be that much shorter.
    shift = int(coarseness.min(initial=62)) if len(large) else 0
    scaled, step = scaled >> shift, step << shift
    by_profit = np.lexsort((weights[large], scaled))
    large, scaled = large[by_profit], scaled[by_profit]
    useful = (np.arange(len(scaled)) - np.searchsorted(scaled, scaled)) * scaled <= upper // step
    large, scaled = large[useful], scaled[useful]
    table = ProfitTable(scaled, weights[large], capacity, upper // step if len(large) else 0)
    totals = np.flatnonzero(table.least <= capacity)
    fill = Relaxation(profits[small], weights[small])
    counts = np.searchsorted(fill.weight_sums, capacity - table.least[totals].astype(np.int64), "right") - 1
    best = int((totals * step + fill.profit_sums[counts]).argmax())
    return int(profits[large[table.items(int(totals[best]))]].sum() + fill.profit_sums[counts[best]]), table.cells


def trimmed_list(values: np.ndarray, eps: float) -> tuple[int, int]:
    """The n / eps list of Kellerer et al.: the least and greatest sum in each bucket.

    Recovery needs a second pass, which this leaves out, in the baseline's favour.
    """
    half = int(values.sum()) // 2
    bucket, sums, cells = max(int(eps * half), 1), np.zeros(1, np.int64), 0
    for value in np.sort(values).tolist():
        sums = np.concatenate((sums, sums[: np.searchsorted(sums, half - value, "right")] + value))
        sums.sort(kind="stable")  # merges the two runs
        buckets = sums // bucket
        kept = np.ones(len(sums), bool)
        kept[1:-1] = buckets[:-2] != buckets[2:]
        sums, cells = sums[kept], cells + len(sums)
    return int(sums[-1]), cells


def fft_tree(values: np.ndarray, eps: float) -> tuple[int, int]:
    """Divide and conquer with 1D FFTs, each node on a grid in proportion to its total. Short lists are added in pairs."""
    total, cells = int(values.sum()), 0
    share = eps / 4 / max((len(values) - 1).bit_length(), 1)

    def build(own: np.ndarray) -> tuple:
        nonlocal cells
        if len(own) == 1:
            return np.array([0, own[0]]), own
        left, right = build(own[: len(own) // 2]), build(own[len(own) // 2 :])
        step = max(int(share * int(own.sum())), 1)
        first, second = (side[0][side[0] <= total // 2] // step for side in (left, right))
        size = int(first[-1] + second[-1]) + 1
        if len(first) * len(second) <= size:
            sums, cells = np.sort(np.add.outer(first, second), axis=None), cells + len(first) * len(second)
            return sums[np.diff(sums, prepend=-1) > 0] * step, left, right
        length = fft.next_fast_len(size, real=True)
        spectra = (fft.rfft(np.bincount(side).clip(max=1), length) for side in (first, second))
        cells += length
        return np.flatnonzero(fft.irfft(next(spectra) * next(spectra), length) > 0.5) * step, left, right

    def recover(node: tuple, target: int) -> int:
        if len(node) == 2:
            return target
        first, second = node[1][0], node[2][0]
        partners = second[np.searchsorted(second[:-1], target - first)]
        best = int(np.abs(first + partners - target).argmin())
        return recover(node[1], int(first[best])) + recover(node[2], int(partners[best]))

    # The last merge serves a single target, so a scan does it.
    halves = build(values[: len(values) // 2]), build(values[len(values) // 2 :])
    side = recover((None, *halves), total // 2)
    return min(side, total - side), cells
