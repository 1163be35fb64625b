"""The default knapsack engine beside its peers: the whole call on NumPy input, one thread, items recovered."""

import argparse
import csv
import random
import re
import runpy
from collections.abc import Callable
from pathlib import Path
from time import perf_counter

import numpy as np

import haversack as hv
from benchmarks import families, peers
from benchmarks.families import PISINGER_CLASSES, Problem
from benchmarks.harness import (
    GIB,
    Timing,
    duration,
    figure,
    geometric_mean,
    print_table,
    ratio,
    run_sections,
    shown,
    timed,
)

PISINGER_SEEDS = (19, 48, 81)
EASY_SAMPLE = 150
PISINGER_KINDS = dict(zip((1, 2, 3, 4, 5, 6, 9, 11, 12, 13, 14, 15, 16), PISINGER_CLASSES, strict=True))
POINTS: dict[str, list[tuple[float, float]]] = {}  # the outside program's seconds and ours, for the plot


def ours(problem: Problem, seconds: float, eps: float = 0) -> Timing:
    def call() -> tuple[int, int]:
        result = hv.knapsack(*problem, eps=eps, threads=1, memory_limit=2 * GIB)
        assert result.gap <= eps
        return result.value, result.bound

    return timed(call, seconds=seconds)


def agreed(own: Timing, peer: Timing) -> Timing:
    """The peer's timing, once its optimum is seen to lie between our value and bound."""
    if not own.failure and not peer.failure and not own.answer[0] <= peer.answer <= own.answer[1]:
        print(f"DISAGREEMENT: our value and bound are {own.answer}, and the peer's optimum is {peer.answer}")
    return peer


def against_program(
    arguments: argparse.Namespace, problem: Problem, series: str, seconds: float
) -> tuple[Timing, Timing]:
    own = ours(problem, max(seconds, 60))
    peer = (
        agreed(own, peers.program(arguments.program, problem, seconds))
        if arguments.program
        else Timing(np.nan, failure="n/a")
    )
    if not peer.failure:
        POINTS.setdefault(series, []).append((peer.seconds, own.seconds))
    return own, peer


def from_file(path: Path) -> Problem:
    instance = hv.read(path)
    return Problem(instance.profits, instance.weights, instance.capacity)


def mean(timings: list[Timing]) -> Timing:
    """The geometric mean, which is a lower limit if any ran out of time."""
    return Timing(
        geometric_mean(each.seconds for each in timings),
        failure="time" if any(each.failure == "time" for each in timings) else None,
    )


def classes(arguments: argparse.Namespace) -> None:
    """Pisinger's 13 classes, coefficients to 10^4"""
    speedups, series = [], "kplib" if arguments.kplib else "Pisinger's classes"

    def rows():
        for number, name in enumerate(PISINGER_CLASSES):
            cells, ratios = [], []
            for size in arguments.sizes:
                if arguments.kplib:
                    files = sorted(
                        path
                        for path in arguments.kplib.rglob("*.kp")
                        if re.search(rf"(^|/){number:02}\D.*n{size:05}", str(path.relative_to(arguments.kplib)))
                    )
                    problems = map(from_file, files)
                else:
                    problems = (families.pisinger(name, size, 10**4, seed) for seed in range(arguments.seeds))
                own, peer = (
                    mean(list(each))
                    for each in zip(
                        *(against_program(arguments, each, series, arguments.seconds) for each in problems),
                        strict=True,
                    )
                )
                cells += [shown(own), ratio(peer, own)]
                ratios.append(peer.seconds / own.seconds)
            speedups.append(geometric_mean(ratios))
            yield name, *cells, figure(speedups[-1])
        yield "geometric mean", *[""] * 2 * len(arguments.sizes), figure(geometric_mean(speedups))

    print_table(
        ["class", *(each for size in arguments.sizes for each in (f"n {size:,}", "speed-up")), "all"], rows()
    )


def _rebuilt(folder: Path) -> tuple[Callable[..., Problem], dict[tuple[int, ...], int]]:
    """A function from class, size, range and seed to one of Pisinger's instances, and their published optima."""
    rebuild = runpy.run_path(str(folder / "knappi.py"))["instance"]
    lines = map(str.split, (folder / "knappi-optima.txt").read_text().splitlines())
    return lambda *key: Problem(*rebuild(*key)), {
        tuple(map(int, name.split("_")[1:])): int(value) for name, value in lines
    }


def pisinger(arguments: argparse.Namespace) -> None:
    """Three seeds of each of Pisinger's 318 series"""
    if not arguments.pisinger:
        print("Needs --pisinger.")
        return
    rebuild, optima = _rebuilt(arguments.pisinger)
    everything: list[tuple[float, float]] = []

    def row(name: object, pairs: list[tuple[float, float]]) -> tuple[object, ...]:
        speedups = [theirs / own for own, theirs in pairs]
        slow = min((theirs / own for own, theirs in pairs if own > 1e-3), default=np.nan)
        times = (duration(geometric_mean(each)) for each in zip(*pairs, strict=True))
        return (
            name,
            len(pairs),
            *times,
            figure(geometric_mean(speedups)),
            sum(each < 1 for each in speedups),
            figure(slow),
        )

    def rows():
        for kind in sorted({key[0] for key in optima}):
            keys = [key for key in optima if key[0] == kind and key[3] in PISINGER_SEEDS]
            timings = [
                against_program(arguments, rebuild(*key), "Pisinger's instances", arguments.seconds) for key in keys
            ]
            assert all(own.answer == (optima[key],) * 2 for key, (own, _) in zip(keys, timings, strict=True))
            pairs = [(own.seconds, peer.seconds) for own, peer in timings if peer.failure in (None, "time")]
            everything.extend(pairs)
            yield row(f"{kind}, {PISINGER_KINDS[kind]}", pairs)
        yield row("all", everything)

    print_table(
        ["class", "instances", "time", "program", "speed-up", "slower on", "least, where we take over 1 ms"], rows()
    )


def pisinger_all(arguments: argparse.Namespace) -> None:
    """All of Pisinger's instances"""
    if not arguments.pisinger:
        print("Needs --pisinger.")
        return
    rebuild, optima = _rebuilt(arguments.pisinger)
    right, seconds = 0, []
    for key, optimum in optima.items():
        problem, started = rebuild(*key), perf_counter()
        result = hv.knapsack(*problem, eps=0, threads=1)
        seconds.append(perf_counter() - started)
        right += result.value == result.bound == optimum
    row = f"{len(optima):,}", f"{right:,}", duration(sum(seconds)), duration(max(seconds))
    print_table(["instances", "proven and equal", "total time", "slowest"], [row])


def libraries(arguments: argparse.Namespace) -> None:
    """OR-Tools, CP-SAT and HiGHS, n 1,000"""
    problems = {name: families.pisinger(name, 1000, 10**4, 0) for name in PISINGER_CLASSES}
    problems |= {
        "Jooken, n 400": families.jooken(400, 10**8, 10, 0.1, 1e-4, 100, 0),
        "Todd, n 40": families.todd(40),
        "Avis, n 101": families.avis(101),
    }
    speedups: dict[str, list[float]] = {name: [] for name in peers.LIBRARIES}

    def rows():
        for name, problem in problems.items():
            own = ours(problem, 60)
            theirs = [
                agreed(own, peers.library(peer, peers.Model(*problem), arguments.seconds)) for peer in speedups
            ]
            for ratios, peer in zip(speedups.values(), theirs, strict=True):
                ratios.append(peer.seconds / own.seconds)
            yield name, shown(own), *(ratio(peer, own) for peer in theirs)
        yield "geometric mean", "", *(f"> {figure(geometric_mean(ratios))}" for ratios in speedups.values())

    print_table(["class", "time", *(f"speed-up on {name}" for name in speedups)], rows())


def extremes(arguments: argparse.Namespace) -> None:
    """Ten million items, and fifty"""
    huge = families.pisinger("uncorrelated", 10**7, 10**7, 0, 0.5)
    ratios = huge.profits / huge.weights
    own, sort = ours(huge, 60, 1e-6), timed(np.argsort, ratios)
    memory = f"peak memory {own.peak_bytes / (2 * huge.profits.nbytes):.2f} times the input"
    rows = [
        (
            "10^7 uncorrelated items, eps 1e-6",
            shown(own),
            f"`np.argsort`: {shown(sort)}",
            f"{ratio(sort, own)}; {memory}",
        )
    ]
    for name in PISINGER_CLASSES[:2]:
        problems = [families.pisinger(name, 50, 1000, seed) for seed in range(20)]
        own, peer = map(
            mean,
            zip(
                *(
                    (ours(each, 60), peers.library("OR-Tools", peers.Model(*each), arguments.seconds))
                    for each in problems
                ),
                strict=True,
            ),
        )
        rows.append((f"50 items, {name}", shown(own), f"OR-Tools: {shown(peer)}", ratio(peer, own)))
    print_table(["work", "time", "peer", "speed-up"], rows)


def _published(folder: Path) -> list[tuple[Path, int, float]]:
    """Each instance of Jooken et al.'s repository, its optimum (-1 if open) and their seconds for COMBO."""
    with open(folder / "optima.csv") as file:
        optima = {row["name"]: int(row["optimum"]) for row in csv.DictReader(file)}
    homes = {name: folder / "problemInstances" / name for name in sorted(optima)}
    return [
        (home / "test.in", optima[name], float((home / "time.out").read_text()) if optima[name] >= 0 else np.inf)
        for name, home in homes.items()
    ]


def jooken(arguments: argparse.Namespace) -> None:
    """Jooken instances that take the program 1 to 60 s"""
    if arguments.jooken:
        # The published times only shorten the list; which instances count is measured here.
        paths = [path for path, _, seconds in _published(arguments.jooken) if 1 <= seconds <= 60]
        problems = map(from_file, random.Random(0).sample(paths, arguments.sample))
    else:
        problems = (
            families.jooken(800, 10**8, 6 + 4 * (seed % 2), 0.2, 10.0 ** -(2 + seed % 3), 200, seed)
            for seed in range(arguments.sample)
        )
    pairs = [against_program(arguments, problem, "Jooken et al.", 60) for problem in problems]
    kept = [(own, peer) for own, peer in pairs if not arguments.program or (not peer.failure and peer.seconds >= 1)]
    own, peer = (mean(list(each)) for each in zip(*kept, strict=True))
    least = figure(min(theirs.seconds / mine.seconds for mine, theirs in kept))
    print_table(
        ["instances", "time", "program", "speed-up", "least"],
        [(f"{len(kept)} of {len(pairs)}", shown(own), shown(peer), ratio(peer, own), least)],
    )


def jooken_easy(arguments: argparse.Namespace) -> None:
    """Jooken instances with a published time of under a second"""
    if not (arguments.jooken and arguments.program):
        print("Needs --jooken and --program.")
        return
    paths = [path for path, _, seconds in _published(arguments.jooken) if seconds < 1]
    sample = random.Random(0).sample(paths, EASY_SAMPLE)
    pairs = [against_program(arguments, from_file(path), "Jooken et al.", 60) for path in sample]
    own, peer = (mean(list(each)) for each in zip(*pairs, strict=True))
    least = figure(min(theirs.seconds / mine.seconds for mine, theirs in pairs))
    row = f"{len(sample)} of {len(paths):,}", shown(own), shown(peer), ratio(peer, own), least
    print_table(["instances", "time", "program", "speed-up", "least"], [row])


def jooken_all(arguments: argparse.Namespace) -> None:
    """All the instances of Jooken et al."""
    if not arguments.jooken:
        print("Needs --jooken.")
        return

    def solve_all(listed: list[tuple[Path, int, float]]) -> list[tuple[bool, bool, float]]:
        results = (
            (hv.knapsack(*from_file(path), eps=0, threads=1, memory_limit=2 * GIB), known)
            for path, known, _ in listed
        )
        return [
            (each.optimal, each.value == known, sum(stage["seconds"] for stage in each.stats.values()))
            for each, known in results
        ]

    def rows():
        for name, is_open in (("with a published optimum", False), ("left open by COMBO", True)):
            timing = timed(
                solve_all, [each for each in _published(arguments.jooken) if (each[1] < 0) == is_open], seconds=7200
            )
            proven, equal, seconds = zip(*timing.answer, strict=True)
            yield (
                name,
                len(proven),
                sum(proven),
                "n/a" if is_open else sum(equal),
                shown(timing),
                duration(max(seconds)),
                f"{timing.peak_bytes / GIB:.2f} GiB",
            )

    print_table(["instances", "count", "proven", "equal to it", "total time", "slowest", "peak memory"], rows())


def jooken_limited(arguments: argparse.Namespace) -> None:
    """A sample of Jooken's instances, with `max_items` at half the items of the plain answer"""
    if not arguments.jooken:
        print("Needs --jooken.")
        return
    problems = [
        from_file(path) for path, _, _ in random.Random(0).sample(_published(arguments.jooken), arguments.sample)
    ]
    limits = [max(len(hv.knapsack(*problem).items) // 2, 1) for problem in problems]

    def rows():
        for eps in (None, 0):
            seconds, finished = [], 0
            for problem, limit in zip(problems, limits, strict=True):
                started = perf_counter()
                result = hv.knapsack(*problem, max_items=limit, eps=eps, time_limit=arguments.seconds)
                seconds.append(perf_counter() - started)
                finished += result.status != "time_limit"
            yield "default" if eps is None else eps, len(problems), finished, duration(float(np.median(seconds)))

    print_table(["eps", "instances", f"finished in {arguments.seconds:g} s", "median"], rows())


def losses(arguments: argparse.Namespace) -> None:
    """The instances above on which the program is faster, by our time"""
    pairs = [pair for points in POINTS.values() for pair in points]

    def row(name: str, low: float, high: float) -> tuple[object, ...]:
        factors = [own / theirs for theirs, own in pairs if low <= own < high]
        lost = [factor for factor in factors if factor > 1]
        return name, len(factors), len(lost), figure(geometric_mean(lost)), figure(max(lost, default=np.nan))

    edges = 0, 1e-4, 1e-3, 1e-2, 1e-1, np.inf
    names = "under 0.1 ms", "0.1 to 1 ms", "1 to 10 ms", "10 to 100 ms", "longer"
    header = ["our time", "instances", "lost", "by a factor of", "at most"]
    print_table(header, map(row, names, edges, edges[1:]))


def plot(arguments: argparse.Namespace) -> None:
    """The plot"""
    if not (arguments.plot and POINTS):
        print("Needs --plot, --program and a section that compares with it.")
        return
    from matplotlib.figure import Figure

    axes = Figure(figsize=(7, 5), dpi=120, layout="constrained").subplots()
    for (name, points), marker in zip(POINTS.items(), "os^", strict=False):
        axes.loglog(*zip(*points, strict=True), marker, ms=4, alpha=0.7, mew=0, label=name)
    axes.autoscale_view()
    axes.set_autoscale_on(False)  # the points decide the view, and the lines do not
    for factor, style in ((1, "-"), (10, "--"), (1000, ":")):
        label = "equal" if factor == 1 else f"{factor:,} times as fast"
        axes.axline((factor, 1), (10 * factor, 10), color="grey", lw=0.7, ls=style, label=label)
    axes.set(
        xlabel=f"{arguments.program_name}, seconds", ylabel="Haversack, seconds", title="Time to a proven optimum"
    )
    axes.figure.legend(frameon=False, loc="outside lower center", ncols=3)
    axes.figure.savefig(arguments.plot)


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--program", help="an outside solver's command; see peers.program for what it reads and prints"
    )
    parser.add_argument("--program-name", default="program")
    parser.add_argument("--kplib", type=Path, help="a folder of kplib's files, in place of generated instances")
    parser.add_argument("--pisinger", type=Path, help="a folder with knappi.py and knappi-optima.txt")
    parser.add_argument("--jooken", type=Path, help="a checkout of JorikJooken/knapsackProblemInstances")
    parser.add_argument("--sizes", type=int, nargs="+", default=[1000, 10_000], help="for the section classes")
    parser.add_argument("--seeds", type=int, default=4, help="generated instances a class")
    parser.add_argument("--sample", type=int, default=30, help="instances for the section jooken")
    parser.add_argument("--plot", type=Path)


if __name__ == "__main__":
    run_sections(
        __doc__,
        [
            pisinger,
            pisinger_all,
            classes,
            libraries,
            extremes,
            jooken,
            jooken_easy,
            jooken_all,
            jooken_limited,
            losses,
            plot,
        ],
        add_flags,
    )
