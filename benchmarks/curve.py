"""The profit curve beside a NumPy table over all capacities."""

import argparse

import numpy as np

import haversack as hv
from benchmarks import families
from benchmarks.harness import print_table, ratio, run_sections, shown, slope, timed

CLASSES = ("weakly correlated", "strongly correlated")


def table(profits: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """In 32 bits, lightest first, and touching only the capacities that the items so far can fill."""
    best, scratch = np.zeros((2, weights.sum() + 1), np.int32)
    filled = 1
    for item in np.argsort(weights).tolist():
        weight = int(weights[item])
        best[filled : filled + weight] = best[filled - 1]
        np.add(best[:filled], int(profits[item]), out=scratch[:filled])
        np.maximum(best[weight : filled + weight], scratch[:filled], out=best[weight : filled + weight])
        filled += weight
    return best


def trace(problem: families.Problem, eps: float) -> int:
    return len(hv.profit_curve(problem.profits, problem.weights, eps=eps, threads=1).weights)


def against_table(arguments: argparse.Namespace) -> None:
    """eps 1e-3"""

    def rows():
        for name in CLASSES:
            for size, top in ((1500, 1000), (1500, 10_000), (10_000, 1000), (10_000, 10_000)):
                problem = families.pisinger(name, size, top, 0)
                own, peer = timed(trace, problem, 1e-3), timed(table, *problem[:2], seconds=arguments.seconds)
                if not peer.failure:
                    curve = hv.profit_curve(*problem[:2])(np.arange(len(peer.answer)))
                    assert np.all(curve <= peer.answer) and np.all(curve >= (1 - 1e-3) * peer.answer)
                yield name, f"{size:,}", f"{top:,}", shown(own), shown(peer), ratio(peer, own)

    print_table(["class", "n", "largest weight", "time", "table", "speed-up"], rows())


def growth(arguments: argparse.Namespace) -> None:
    """Growth, with weights to 10^6"""

    def rows():
        for name in CLASSES:
            inverses, sizes = [100, 300, 1000, 3000, 10_000], [10**3, 10**4, 10**5, 10**6]
            by_eps = [
                timed(trace, families.pisinger(name, 10_000, 10**6, 0), 1 / each).seconds for each in inverses
            ]
            by_size = [timed(trace, families.pisinger(name, each, 10**6, 0), 1e-3).seconds for each in sizes]
            yield name, f"{slope(inverses, by_eps):.2f}", f"{slope(sizes, by_size):.2f}"

    print_table(
        ["class", "exponent of 1/eps (100 to 10,000; n 10,000)", "exponent of n (10^3 to 10^6; eps 1e-3)"], rows()
    )


if __name__ == "__main__":
    run_sections(__doc__, [against_table, growth])
