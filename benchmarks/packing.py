"""Bin packing on public instances and on sequence lengths, and makespan instances.

A folder of instances has a ``values.csv`` with the columns ``file``, ``value``, ``proven`` and ``published_seconds``.
Rows whose file is not in the folder are skipped.
"""

import argparse
import csv
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

import highspy  # noqa: F401  so that no call's time holds its import
import numpy as np

import haversack as hv
from benchmarks import arc_flow
from benchmarks.harness import duration, figure, geometric_mean, measure, print_table, run_sections, shown, timed

CLASSIC = "FalkenauerT", "FalkenauerU", "Scholl", "Schwerin", "Waescher", "Hard", "Random"
HARD = "AI202", "AI403", "ANI201", "ANI402", "IrnichAA", "IrnichAB", "IrnichBA", "IrnichBB"
LARGER = "AI601", "AI802", "AI1003", "ANI600", "ANI801", "ANI1002"


class Case(NamedTuple):
    """``second`` is the file's second number: the capacity, or the parts."""

    sizes: np.ndarray
    second: int
    value: int
    proven: bool
    published_seconds: float


def cases(folder: Path, prefix: str) -> list[Case]:
    with open(folder / "values.csv", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith(prefix)]
    found = []
    for row in (row for row in rows if (folder / row["file"]).exists()):
        numbers = np.array((folder / row["file"]).read_text().split(), np.int64)
        known = int(row["value"]), row["proven"] == "yes", float(row["published_seconds"])
        found.append(Case(numbers[2:], int(numbers[1]), *known))
    return found


def print_sets(sets: dict[str, list[Case]], solve: Callable[[np.ndarray, int], hv.Result]) -> None:
    """One call for each instance, in this process."""

    def row(name: str, members: list[Case], outcomes: list[tuple[float, int]]) -> list[object]:
        times, gaps = zip(*outcomes, strict=True)
        ours = map(duration, (sum(times), statistics.median(times), max(times)))
        published = duration(sum(case.published_seconds for case in members))
        return [name, f"{gaps.count(0):,} of {len(members):,}", max(gaps), *ours, published]

    def rows() -> Iterator[list[object]]:
        outcomes = defaultdict(list)
        for name, members in sets.items():
            for case in members:
                started = perf_counter()
                result = solve(case.sizes, case.second)
                outcomes[name].append((perf_counter() - started, result.value - result.bound))
                assert result.bound <= case.value and (case.value <= result.value or not case.proven), (
                    name,
                    result,
                )
            yield row(name, members, outcomes[name])
        yield row(
            "all", [case for each in sets.values() for case in each], [*(x for v in outcomes.values() for x in v)]
        )

    print_table(["set", "proven", "largest gap", "total", "median", "slowest", "published total"], rows())


def _print_packings(folder: Path, names: tuple[str, ...]) -> None:
    sets = {name: members for name in names if (members := cases(folder, name + "/"))}
    print_sets(sets, partial(hv.pack, eps=0, time_limit=60))


def classic(arguments: argparse.Namespace) -> None:
    """The classic sets, at eps 0"""
    _print_packings(arguments.packing, CLASSIC)


def hard(arguments: argparse.Namespace) -> None:
    """The hard sets, at eps 0 with 60 s each"""
    _print_packings(arguments.packing, HARD)


def larger(arguments: argparse.Namespace) -> None:
    """A sample of the larger hard instances, at eps 0 with 60 s each"""
    _print_packings(arguments.sample, LARGER)


def makespan(arguments: argparse.Namespace) -> None:
    """Makespan instances, by the default call"""
    ratios = "2", "2.25", "2.5", "2.75", "3"
    print_sets(
        {f"{ratio} values a part": cases(arguments.makespan, f"R{ratio}-") for ratio in ratios}, hv.partition
    )


def _heuristic_bins(case: Case) -> tuple[int, int]:
    """Of first fit decreasing in `prtpy`, and of `binpacking`."""
    import binpacking
    import prtpy

    sizes = case.sizes.tolist()
    by_prtpy = prtpy.pack(algorithm=prtpy.packing.first_fit_decreasing, binsize=case.second, items=sizes)
    return len(by_prtpy), len(binpacking.to_constant_volume(sizes, case.second))


def _bins(sizes: np.ndarray, capacity: int, **keywords: object) -> tuple[int, float]:
    result = hv.pack(sizes, capacity, **keywords)
    return result.value, result.gap


def peers(arguments: argparse.Namespace) -> None:
    """A sample of the classic sets, beside arc-flow models and two heuristic packages"""

    def compared(case: Case) -> tuple[float, bool, bool, int, int]:
        own = timed(_bins, case.sizes, case.second, eps=0, seconds=60)
        exact = [measure(partial(peer, case.sizes, case.second), arguments.seconds) for peer in solvers]
        assert all(timing.failure or timing.answer == own.answer[0] for timing in exact)
        times = [timing.seconds for timing in exact if timing.failure in (None, "time")]
        speed_up = min(times, default=np.nan) / own.seconds
        excess = (bins - own.answer[0] for bins in _heuristic_bins(case))
        return speed_up, *(timing.failure is None for timing in exact), *excess

    def row(name: str, outcomes: list[tuple[float, bool, bool, int, int]]) -> list[object]:
        speed_ups, by_cp_sat, by_highs, *excesses = zip(*outcomes, strict=True)
        assert min(map(min, excesses)) >= 0
        finished = [each for each, *solved in zip(speed_ups, by_cp_sat, by_highs, strict=True) if any(solved)]
        ratios = map(figure, (geometric_mean(speed_ups), geometric_mean(finished), min(finished, default=np.nan)))
        return [name, len(outcomes), sum(by_cp_sat), sum(by_highs), *ratios, *map(sum, excesses)]

    def rows() -> Iterator[list[object]]:
        everything = []
        for name in CLASSIC:
            outcomes = [compared(case) for case in cases(arguments.sample, name + "/")]
            everything += outcomes
            yield row(name, outcomes)
        yield row("all", everything)

    solvers = arc_flow.cp_sat, arc_flow.highs
    header = [
        "set",
        "instances",
        "CP-SAT proves",
        "HiGHS proves",
        "speed-up",
        "where a peer finishes",
        "least there",
    ]
    print_table([*header, "extra bins of `prtpy`", "of `binpacking`"], rows())


def _light_bins(sizes: np.ndarray, capacity: int) -> Callable[[], int]:
    import lightbinpack

    listed = sizes.tolist()
    return lambda: len(lightbinpack.obfd(listed, capacity))


def sequences(arguments: argparse.Namespace) -> None:
    """Sequence lengths at eps 1e-4, beside a stable argsort and `lightbinpack`'s best fit"""
    families: dict[str, Callable[[np.random.Generator, int, int], np.ndarray]] = {
        "short: gamma, mean 100": lambda rng, size, _: rng.gamma(5, 20, size).clip(10, 500),
        "gamma, mean a fifth of the bin": lambda rng, size, capacity: rng.gamma(5, capacity / 25, size),
        "log-normal, cut at the bin": lambda rng, size, capacity: rng.lognormal(np.log(capacity / 5), 0.9, size),
        "normal, about 0.36 of the bin": lambda rng, size, capacity: rng.normal(0.36, 0.1, size) * capacity,
    }

    def rows() -> Iterator[list[object]]:
        shapes = [(name, 10**6, capacity) for name in families for capacity in (512, 2048, 8192)]
        for name, size, capacity in [*shapes, (shapes[0][0], 10**7, 512)]:
            sizes = families[name](np.random.default_rng(0), size, capacity).clip(1, capacity).astype(np.int64)
            own = timed(_bins, sizes, capacity, eps=1e-4, seconds=60)
            sort = timed(lambda sizes=sizes: len(np.argsort(sizes, kind="stable")))
            peer = measure(partial(_light_bins, sizes, capacity))
            (bins, gap), sorts = own.answer, figure(own.seconds / sort.seconds)
            extra = peer.failure or f"{peer.answer - bins:,}"
            yield [
                name,
                f"{size:,}",
                f"{capacity:,}",
                f"{bins:,}",
                f"{gap:.0e}",
                shown(own),
                sorts,
                shown(peer),
                extra,
            ]

    header = ["lengths", "n", "bin", "bins", "gap", "time", "in argsorts", "`lightbinpack`", "its extra bins"]
    print_table(header, rows())


def _add_folders(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--packing", type=Path, help="a folder of bin-packing sets")
    parser.add_argument("--sample", type=Path, help="one with a sample of them")
    parser.add_argument("--makespan", type=Path, help="a folder of makespan instances")


if __name__ == "__main__":
    run_sections(__doc__, [classic, hard, larger, peers, sequences, makespan], _add_folders)
