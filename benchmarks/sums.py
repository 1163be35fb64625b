"""Partition and subset sum beside their peers."""

import argparse
import json
from pathlib import Path

import numpy as np

import haversack as hv
from benchmarks import peers
from benchmarks.harness import GIB, duration, measure, print_table, ratio, run_sections, shown, timed


def bits(size: int, width: int, seed: int = 0) -> np.ndarray:
    return np.random.default_rng([seed, size]).integers(1, 2**width, size)


def awkward(family: str, size: int, seed: int) -> np.ndarray:
    """52-bit numbers on which differencing alone, or half the total as a bound, can fall short."""
    rng = np.random.default_rng([seed, size, 1])
    noise = 2 ** int(rng.choice([10, 24, 32, 40]))
    if family == "nearly equal, n odd":
        return 2**51 + rng.integers(0, noise, size | 1)
    if family == "a few clusters":
        return rng.choice(rng.integers(2**48, 2**52, rng.integers(2, 8)), size) + rng.integers(0, noise, size)
    if family == "all multiples but one":
        unit = int(rng.integers(noise // 2, noise)) * 64
        return np.append(rng.integers(1, 2**52 // unit, size - 1) * unit, rng.integers(1, 2**52))
    return bits(size, 52, seed)


def prtpy_sums(algorithm: str, values: list, parts: int):
    import prtpy

    return lambda: list(map(sum, prtpy.partition(getattr(prtpy.partitioning, algorithm), parts, values)))


def differencing(arguments: argparse.Namespace) -> None:
    """Two parts, eps 0, beside Karmarkar-Karp"""
    from numberpartitioning import karmarkar_karp

    values = bits(10**5, 40)
    own, peer = (
        timed(hv.partition, values, eps=0),
        timed(lambda listed: karmarkar_karp(listed).sizes, values.tolist()),
    )
    row = (
        "10^5 numbers of 40 bits",
        shown(own),
        own.answer.status,
        own.answer.difference,
        shown(peer),
        max(peer.answer) - min(peer.answer),
        ratio(peer, own),
    )
    print_table(
        ["work", "time", "status", "difference", "`numberpartitioning`", "its difference", "speed-up"], [row]
    )


def reach(arguments: argparse.Namespace) -> None:
    """Two parts to eps 1e-9"""
    sizes = [20, 35, 50, 64, 80, 100, 200, 1000, 10**4, 10**6]

    def rows():
        for family in ("random", "nearly equal, n odd", "a few clusters", "all multiples but one"):
            cases = [(size, seed) for size in sizes for seed in range(2 if size > 10**4 else arguments.seeds)]
            runs = {
                case: timed(
                    lambda values: hv.partition(values, eps=1e-9).gap,
                    awkward(family, *case),
                    seconds=arguments.seconds,
                )
                for case in cases
            }
            reached = sum(not each.failure and each.answer <= 1e-9 for each in runs.values())
            slowest = max(runs, key=lambda case: runs[case].seconds)
            median = duration(float(np.median([each.seconds for each in runs.values()])))
            yield (
                family,
                f"{reached} of {len(runs)}",
                median,
                f"{shown(runs[slowest])} (n {slowest[0]:,}, seed {slowest[1]})",
            )

    print_table(["n from 20 to 10^6", "reached", "median", "slowest"], rows())


def exact(arguments: argparse.Namespace) -> None:
    """Two parts of 50-bit numbers, eps 0, beside `prtpy`'s exact methods"""
    methods = [
        "complete_greedy",
        "complete_karmarkar_karp",
        "sequential_number_partitioning",
        "recursive_number_partitioning",
    ]

    def rows():
        for size in (16, 18, 20, 22, 24, 26, 28, 50):
            values = bits(size, 50)
            own = timed(hv.partition, values, eps=0)
            theirs = {
                name: measure(lambda n=name, v=values: prtpy_sums(n, v.tolist(), 2), arguments.seconds)
                for name in methods
            }
            methods[:] = [name for name in methods if not theirs[name].failure]
            assert all(min(theirs[name].answer) <= own.answer.value for name in methods)
            best = min(methods, key=lambda name: theirs[name].seconds, default=None)
            versus = (
                (f"{shown(theirs[best])} (`{best}`)", ratio(theirs[best], own)) if best else ("none finishes", "")
            )
            yield size, shown(own), own.answer.status, f"{own.peak_bytes / GIB * 1024:.0f} MiB", *versus

    print_table(["n", "time", "status", "peak memory", "`prtpy`'s best", "speed-up"], rows())


def big_integer_bitset(values: list[int], target: int) -> int:
    """The best sum only, without its items."""
    reached, mask = 1, (2 << target) - 1
    for value in values:
        reached = (reached | reached << value) & mask
    return reached.bit_length() - 1


def cents(arguments: argparse.Namespace) -> None:
    """Subset sum on amounts in cents, eps 0"""
    import dpss

    def rows():
        for size, taken in ((200, 5), (200, 100), (2000, 20), (10**5, 50)):
            rng = np.random.default_rng([size, taken])
            values = np.round(rng.lognormal(10.5, 1, size)).astype(np.int64) + 1
            target = int(rng.choice(values, taken, replace=False).sum())
            own = timed(hv.subset_sum, values, target, eps=0)
            assert own.answer.value == target
            theirs = [
                peers.library("OR-Tools", peers.Model(values, values, target), arguments.seconds),
                timed(
                    lambda v=values, t=target, k=taken: len(dpss.find_subset(v.tolist(), t, k)),
                    seconds=arguments.seconds,
                ),
                timed(big_integer_bitset, values.tolist(), target, seconds=arguments.seconds),
            ]
            yield f"{size:,}", f"{taken} of them", shown(own), *(ratio(peer, own) for peer in theirs)

    print_table(
        ["amounts", "target", "time", "speed-up on OR-Tools", "on `dpss`", "on a big-integer bitset"], rows()
    )


def many_parts(arguments: argparse.Namespace) -> None:
    """More parts, default eps, beside `prtpy`"""
    inputs = {"10^5 lengths": np.round(np.random.default_rng(0).lognormal(6, 1, 10**5)).astype(np.int64) + 1}
    if arguments.durations:
        inputs["test durations"] = np.array(list(json.loads(arguments.durations.read_text()).values()))

    def rows():
        for name, values in inputs.items():
            for parts in (4, 8, 64):
                own = timed(hv.partition, values, parts)
                theirs = [
                    measure(lambda m=m, v=values, k=parts: prtpy_sums(m, v.tolist(), k), arguments.seconds)
                    for m in ("kk", "greedy", "multifit")
                ]
                excess = [
                    peer.failure or f"{(max(peer.answer) - own.answer.value) / own.answer.value:+.1e}"
                    for peer in theirs
                ]
                yield name, parts, shown(own), own.answer.status, ratio(theirs[0], own), *excess

    print_table(
        [
            "input",
            "parts",
            "time",
            "status",
            "speed-up on Karmarkar-Karp",
            "its largest sum, over ours",
            "greedy's",
            "Multifit's",
        ],
        rows(),
    )


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--durations", type=Path, help="a JSON map from test names to seconds")


if __name__ == "__main__":
    run_sections(__doc__, [differencing, reach, exact, cents, many_parts], add_flags)
