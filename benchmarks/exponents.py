"""How the schemes' time and counted work grow with 1/eps and n, beside the classic schemes; and what each idea buys."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import baselines
from benchmarks.hard_knapsacks import friendly
from benchmarks.harness import GIB, Timing, figure, measure, print_table, run_sections, shown, slope
from benchmarks.schemes import near_equal
from haversack.fptas.knapsack import job
from haversack.fptas.knapsack.scheme import approximate_knapsack
from haversack.fptas.partition import sums
from haversack.fptas.partition.scheme import approximate_partition
from haversack.model.incumbent import Incumbent
from haversack.model.run import Run

KNAPSACK_POWERS, PARTITION_POWERS = range(8, 15), range(12, 23, 2)
Solver = Callable[..., tuple[int, int]]
SWEEPS: dict[str, dict[str, dict[int, Timing]]] = {}  # kept for the plot


def scheme(engine: Callable[..., None], switches: object) -> Solver:
    def solve(*arguments) -> tuple[int, int]:
        *problem, eps = arguments
        best = Incumbent(Run(eps, "fptas", threads=1, memory_limit=2 * GIB), int(problem[0].sum()))
        engine(*problem, best, switches)
        assert best.settled
        return best.value, best.run.work

    return solve


def knapsack_scheme(**switches) -> Solver:
    return scheme(approximate_knapsack, job.Switches(**switches))


def partition_scheme(**switches) -> Solver:
    return scheme(approximate_partition, sums.Switches(**switches))


def partition_by_trees(**switches) -> Solver:
    """Without the leaves that would stand in for an idea that is turned off."""
    return partition_scheme(**{"single_leaf": False, **switches})


def knapsack_family(power: int) -> tuple:
    return tuple(friendly(2**power))


def random_numbers(factor: float, power: int) -> tuple:
    return (np.random.default_rng(power).integers(1, 2**45, int(factor * 2 ** (power / 2))),)


def narrow_numbers(power: int) -> tuple:
    """An odd count within a range so narrow that the sums stay in clusters."""
    size = 2 ** (power // 2) // 4 + 1
    return (2**44 + np.random.default_rng(power).integers(0, 2**44 // size, size),)


def sweep(solver: Solver, family: Callable[[int], tuple], powers: range, seconds: float) -> dict[int, Timing]:
    timings = {}
    for power in powers:
        timings[power] = measure(lambda p=power: partial(solver, *family(p), 2.0**-p), seconds)
        if timings[power].failure:
            break
    return timings


def slopes(timings: dict[int, Timing]) -> tuple[str, str]:
    done = {2**power: timing for power, timing in timings.items() if not timing.failure}
    if len(done) < 2:
        return "n/a", "n/a"
    return tuple(
        f"{slope(list(done), each):.2f}"
        for each in ([t.seconds for t in done.values()], [t.answer[1] for t in done.values()])
    )


def compare(
    title: str, solvers: dict[str, Solver], family: Callable[[int], tuple], powers: range, seconds: float
) -> None:
    results = SWEEPS[title] = {name: sweep(solver, family, powers, seconds) for name, solver in solvers.items()}
    own = next(iter(results.values()))

    def rows():
        for name, timings in results.items():
            for power, timing in timings.items():
                assert (
                    timing.failure or abs(timing.answer[0] - own[power].answer[0]) <= 2.0**-power * timing.answer[0]
                )
            behind = [power for power, timing in timings.items() if timing.seconds < own[power].seconds]
            ahead = [power for power in powers if power > max(behind, default=0)]
            peak = f"peak {max(each.peak_bytes for each in own.values()) >> 20} MiB"
            crossover = peak if timings is own else f"behind from 2^-{ahead[0]}" if ahead else "never behind"
            yield (
                name,
                *(shown(timings[power]) if power in timings else "" for power in powers),
                *slopes(timings),
                crossover,
            )

    print_table([title, *(f"2^-{power}" for power in powers), "slope of time", "of work", ""], rows())


def knapsack(arguments: argparse.Namespace) -> None:
    """Knapsack, by eps"""
    solvers = {"this scheme": knapsack_scheme(), "textbook": baselines.textbook, "Lawler": baselines.lawler}
    compare("Knapsack, n = 1/eps", solvers, knapsack_family, KNAPSACK_POWERS, arguments.seconds)


def partition(arguments: argparse.Namespace) -> None:
    """Partition, by eps"""
    solvers = {
        "this scheme": partition_scheme(),
        "trimmed list": baselines.trimmed_list,
        "1D FFT tree": baselines.fft_tree,
    }
    for factor in (0.25, 4):
        compare(
            f"Partition, n = {factor}/sqrt(eps)",
            solvers,
            partial(random_numbers, factor),
            PARTITION_POWERS,
            arguments.seconds,
        )


def by_size(arguments: argparse.Namespace) -> None:
    """Both schemes, by n"""
    sizes = [10**4, 10**5, 10**6]
    cases = {
        "Knapsack, room for 250, eps 2^-10": lambda size: partial(
            knapsack_scheme(), *near_equal(size, 250 / size), 2.0**-10
        ),
        "Partition, eps 2^-22": lambda size: partial(
            partition_scheme(), np.random.default_rng(0).integers(1, 2**40, size), 2.0**-22
        ),
    }

    def rows():
        for name, prepare in cases.items():
            timings = [measure(partial(prepare, size), 60) for size in sizes]
            yield (
                name,
                *map(shown, timings),
                f"{slope(sizes, [each.seconds for each in timings]):.2f}",
                f"{timings[-1].peak_bytes >> 20} MiB",
            )

    print_table(["", *(f"n {size:,}" for size in sizes), "slope", "peak memory"], rows())


def ideas(arguments: argparse.Namespace) -> None:
    """Time without each idea, over time with it"""
    many = lambda power: tuple(near_equal(8 * 2**power, 1 / 32))  # noqa: E731
    trials = [
        ("exchange cap", "n = 1/eps", knapsack_scheme, "exchange_cap", knapsack_family),
        ("exchange cap", "n = 8/eps", knapsack_scheme, "exchange_cap", many),
        ("random partition", "n = 1/eps", knapsack_scheme, "random_partition", knapsack_family),
        ("band", "n = 1/eps", knapsack_scheme, "band", knapsack_family),
        ("2D layout", "n = 0.25/sqrt(eps)", partition_by_trees, "clustered_layout", partial(random_numbers, 0.25)),
        ("2D layout", "the same n, in a narrow range", partition_by_trees, "clustered_layout", narrow_numbers),
        ("dense range", "n = 0.25/sqrt(eps)", partition_by_trees, "dense_range", partial(random_numbers, 0.25)),
        ("dense range", "n = 4/sqrt(eps)", partition_by_trees, "dense_range", partial(random_numbers, 4)),
        ("single leaves", "n = 0.25/sqrt(eps)", partition_by_trees, "single_leaf", partial(random_numbers, 0.25)),
        ("single leaves", "the same n, in a narrow range", partition_by_trees, "single_leaf", narrow_numbers),
    ]

    def rows(make: Callable[..., Solver], powers: range):
        for idea, items, _, switch, family in (trial for trial in trials if trial[2] is make):
            on, off = (sweep(make(**{switch: state}), family, powers, arguments.seconds) for state in (True, False))
            ratios = {power: off[power].seconds / on[power].seconds for power in off.keys() & on.keys()}
            yield (
                idea,
                items,
                *(("> " * (off[p].failure == "time") + figure(ratios[p]) if p in ratios else "") for p in powers),
            )

    for make, powers in ((knapsack_scheme, KNAPSACK_POWERS), (partition_by_trees, PARTITION_POWERS)):
        print_table(["idea", "items", *(f"2^-{power}" for power in powers)], rows(make, powers))


def plot(arguments: argparse.Namespace) -> None:
    """The plot"""
    if not (arguments.plot and SWEEPS):
        print("Needs --plot, and the section knapsack or partition.")
        return
    from matplotlib.figure import Figure

    picture = Figure(figsize=(4 * len(SWEEPS), 7.6), dpi=110, layout="constrained")
    for (title, results), column in zip(
        SWEEPS.items(), picture.subplots(2, len(SWEEPS), squeeze=False).T, strict=True
    ):
        for (name, timings), marker in zip(results.items(), "os^", strict=True):
            done = {2**power: timing for power, timing in timings.items() if not timing.failure}
            series = [each.seconds for each in done.values()], [each.answer[1] for each in done.values()]
            for axes, heights, fitted in zip(column, series, slopes(timings), strict=True):
                axes.loglog(list(done), heights, marker + "-", ms=4, label=f"{name}: slope {fitted}")
        for axes, height in zip(column, ("seconds", "counted work"), strict=True):
            axes.set_xscale("log", base=2)
            axes.set(xlabel="1/eps", ylabel=height)
            axes.legend(frameon=False, fontsize=8, loc="upper center", bbox_to_anchor=(0.5, -0.2))
        column[0].set_title(title)
    picture.savefig(arguments.plot)


if __name__ == "__main__":
    run_sections(
        __doc__,
        [knapsack, partition, by_size, ideas, plot],
        lambda parser: parser.add_argument("--plot", type=Path),
    )
