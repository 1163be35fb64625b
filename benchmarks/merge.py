"""The merge of state lists, on each instruction set that this processor has."""

import argparse
import math
from time import perf_counter

import numpy as np

import haversack as hv
from benchmarks import families
from benchmarks.harness import duration, figure, print_table, run_sections
from haversack import _kernels

REPEATS = 15
LEVELS = range(_kernels.best_instruction_set() + 1)


def least_seconds(call) -> list[float]:
    """The best of several times on each set. The sets take turns, so that drift reaches all alike."""
    least = [math.inf for _ in LEVELS]
    for _ in range(REPEATS):
        for level in LEVELS:
            _kernels.use_instruction_set(level)
            started = perf_counter()
            call()
            least[level] = min(least[level], perf_counter() - started)
    return least


def merge(arguments: argparse.Namespace) -> None:
    """The merge of state lists"""

    def rows():
        weights, origin = np.random.default_rng(0).integers(1, 10**6, 64), np.zeros(1, np.int64)
        profits, capacity = weights + 10**5, int(weights.sum()) // 2
        start = _kernels.knapsack.extend(origin, origin, profits[:32], weights[:32], capacity, 127, 2**32, int)[:2]
        problem = *start, profits[32:], weights[32:], capacity, 127, 2**32, int
        for name, kernel in (
            ("with tags", _kernels.knapsack.extend),
            ("relaxed", _kernels.knapsack.extend_relaxed),
        ):
            states = kernel(*problem)[3]
            times = least_seconds(lambda kernel=kernel: kernel(*problem))
            yield (
                f"one state, {name}",
                *(f"{figure(each / states * 1e9)} ns" for each in times),
                figure(times[0] / times[-1]),
            )
        hard = families.jooken(400, 10**10, 10, 0.1, 1e-3, 100, 0)
        times = least_seconds(lambda: hv.knapsack(*hard, eps=0))
        yield "a whole solve: Jooken, n 400", *map(duration, times), figure(times[0] / times[-1])

    print_table(["work", *map(_kernels.instruction_set_name, LEVELS), "speed-up of the widest"], rows())


if __name__ == "__main__":
    run_sections(__doc__, [merge])
