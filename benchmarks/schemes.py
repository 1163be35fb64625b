"""The paper's schemes at fixed sizes, and the (min,+) kernel."""

import argparse

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

import haversack as hv
from benchmarks import baselines
from benchmarks.families import Problem
from benchmarks.harness import figure, print_table, ratio, run_sections, shown, timed
from haversack import _kernels


def near_equal(size: int, share: float, spread: float = 1e-3, seed: int = 0) -> Problem:
    """Profits within a factor of two, and weights within ``spread`` of them."""
    rng = np.random.default_rng([seed, size])
    profits = rng.integers(2**30, 2**31, size)
    weights = (profits * rng.uniform(1 - spread, 1 + spread, size)).astype(np.int64)
    return Problem(profits, weights, int(weights.sum() * share))


def by_rows(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    out, scratch = (
        np.full(len(first) + len(second) - 1, np.iinfo(first.dtype).max, first.dtype),
        np.empty_like(second),
    )
    for row, weight in enumerate(first):
        window = out[row : row + len(second)]
        np.minimum(window, np.add(second, weight, out=scratch), out=window)
    return out


def by_blocks(first: np.ndarray, second: np.ndarray, rows: int = 8) -> np.ndarray:
    infinity = np.iinfo(first.dtype).max // 2
    out = np.full(len(first) + len(second) - 1, infinity, first.dtype)
    shifted = sliding_window_view(np.pad(second, rows - 1, constant_values=infinity), len(second) + rows - 1)[::-1]
    for row in range(0, len(first), rows):
        window = out[row : row + shifted.shape[1]]
        np.minimum(window, (shifted + first[row : row + rows, np.newaxis]).min(axis=0), out=window)
    return out


def kernel(arguments: argparse.Namespace) -> None:
    """The (min,+) kernel on 16,384 by 16,384 cells, every pair, one thread"""
    size = 1 << 14

    def rows():
        for kind, dtype in ((_kernels.schemes.Table32, np.int32), (_kernels.schemes.Table64, np.int64)):
            sides = np.cumsum(np.random.default_rng(0).integers(1, 1000, (2, size)), axis=1)
            first, second = (kind(np.arange(size), side, 1, size, 2**30) for side in sides)
            own = timed(
                lambda f=first, g=second: f.convolve(g, 2 * size, (2 * size, False, False), 2**60, 1, int)[
                    0
                ].steps()[1]
            )
            peers = [timed(form, *sides.astype(dtype)) for form in (by_rows, by_blocks)]
            assert all(np.array_equal(own.answer, peer.answer) for peer in peers)
            best, rate = min(peers, key=lambda peer: peer.seconds), size**2 / own.seconds / 1e9
            yield np.iinfo(dtype).bits, shown(own), shown(best), ratio(best, own), figure(rate)

    print_table(["bits a cell", "time", "best NumPy form", "speed-up", "10^9 pairs a second"], rows())


def fixed(arguments: argparse.Namespace) -> None:
    """The schemes at fixed sizes"""
    problem = near_equal(10_000, 0.05, 1e-2)
    own, peer = (
        timed(hv.knapsack, *problem, method="fptas", eps=1e-3, threads=1),
        timed(baselines.textbook, *problem, 1e-3),
    )
    assert own.answer.value >= 0.999 * peer.answer[0] and peer.answer[0] <= own.answer.bound
    rows = [
        (
            "Knapsack, 10,000 items, room for 500, eps 1e-3",
            shown(own),
            f"{own.peak_bytes >> 20} MiB",
            f"{ratio(peer, own)} times as fast as the textbook scheme",
        )
    ]
    for size in (1000, 100_000):
        own = timed(hv.partition, np.random.default_rng(size).integers(1, 2**45, size), method="fptas", eps=1e-5)
        rows.append(
            (f"Partition, {size:,} numbers of 45 bits, eps 1e-5", shown(own), f"{own.peak_bytes >> 20} MiB", "")
        )
    print_table(["work", "time", "peak memory", ""], rows)


if __name__ == "__main__":
    run_sections(__doc__, [kernel, fixed])
