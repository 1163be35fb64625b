"""The schemes' slopes of work and time on families that try to defeat them, and the slopes of their cost models."""

import argparse
import math
import random
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

import scipy.fft  # noqa: F401  # or its import would count towards the first transform of each process

import haversack as hv
from benchmarks import hard_knapsacks, hard_sums, models
from benchmarks.harness import GIB, measure, print_table, run_sections, slope

HALVINGS = 5
# A sweep ends with the first eps that takes this share of the cap on time, or before its input outgrows this.
LAST_SHARE, MOST_ITEMS = 0.2, 10**7
FINEST_POWER = 34

Families = Iterable[tuple[str, Callable[[int], Any]]]
KNAPSACK_CALLS = {
    "`knapsack`": lambda problem, **keywords: hv.knapsack(*problem, method="fptas", **keywords),
    "`profit_curve`": lambda problem, **keywords: hv.profit_curve(
        *problem[:2], up_to=problem[2], method="fptas", **keywords
    ),
    "its default method": lambda problem, **keywords: hv.profit_curve(*problem[:2], up_to=problem[2], **keywords),
}
PARTITION_CALLS = {
    "`partition`": partial(hv.partition, method="fptas"),
    "`subset_sums`": partial(hv.subset_sums, method="fptas"),
    "its default method": hv.subset_sums,
}


class Point(NamedTuple):
    power: int  # eps is 2^-power
    items: int
    work: int
    seconds: float


def sweep(call: Callable[..., Any], family: Callable[[int], Any], first: int, seconds: float) -> list[Point]:
    """The finest points that finish, on one thread and within 2 GiB."""

    def prepare(power: int) -> Callable[[], tuple[str, int, int]]:
        problem = family(2**power)

        def solve() -> tuple[str, int, int]:
            result = call(problem, eps=2.0**-power, threads=1, memory_limit=2 * GIB)
            items = len(problem[0] if isinstance(problem, tuple) else problem)
            return result.status, items, sum(stage["work"] for stage in result.stats.values())

        return solve

    points: list[Point] = []
    for power in range(first, FINEST_POWER + 1):
        timing = measure(partial(prepare, power), 2 * seconds)
        if timing.failure or timing.answer[0] not in ("optimal", "within_eps"):
            break
        points.append(Point(power, *timing.answer[1:], timing.seconds))
        growth = points[-1].items / points[-2].items if len(points) > 1 else 1
        if timing.seconds > LAST_SHARE * seconds or points[-1].items * growth > MOST_ITEMS:
            break
    return points[-HALVINGS - 1 :]


def slopes(points: list[Point], against_items: bool) -> tuple[float, float]:
    """Of work and of time, against 1/eps. With ``against_items``, against n where that is the larger."""
    sizes = [max(2**point.power, point.items * against_items) for point in points]
    return slope(sizes, [point.work + 1 for point in points]), slope(sizes, [point.seconds for point in points])


def table(
    families: Families, calls: dict[str, Callable[..., Any]], first: int, target: float, seconds: float
) -> None:
    """Each cell has the slopes of work and time, bold above the target; then that of work in the last two halvings."""
    against_items = calls is PARTITION_CALLS

    def cell(call: Callable[..., Any], family: Callable[[int], Any]) -> str:
        points = sweep(call, family, first, seconds)
        shown = [
            f"**{each:.2f}**" if round(each, 2) > target else f"{each:.2f}"
            for each in slopes(points, against_items)
        ]
        last_two = slopes(points[-3:], against_items)[0]
        return f"{' / '.join(shown)} ({last_two:.1f} at 2^-{points[-1].power})"

    def rows() -> Iterator[tuple[str, ...]]:
        for name, family in families:
            yield name, *(cell(call, family) for call in calls.values())

    print_table(["family", *calls], rows())


def knapsack(arguments: argparse.Namespace) -> None:
    """Knapsack: slopes of work / time"""
    table(hard_knapsacks.FAMILIES.items(), KNAPSACK_CALLS, 2, 2.3, arguments.seconds)


def partition(arguments: argparse.Namespace) -> None:
    """Partition: slopes of work / time"""
    table(hard_sums.FAMILIES.items(), PARTITION_CALLS, 6, 1.25, arguments.seconds)


def search(arguments: argparse.Namespace) -> None:
    """Knapsack: a random sample of all the families"""
    sample = random.Random(arguments.seed).sample(hard_knapsacks.every_family(), arguments.families)
    calls = {"`knapsack`": KNAPSACK_CALLS["`knapsack`"]}
    table(((str(family), family) for family in sample), calls, 2, 2.3, arguments.seconds)


def cost_models(arguments: argparse.Namespace) -> None:
    """Slopes of the predicted work on the worst input, over the ten halvings up to each eps"""
    powers = (20, 30, 40, 50, 60)

    def row(name: str, work: Callable[[float], float]) -> tuple[str, ...]:
        return name, *(f"{math.log2(work(2.0**power) / work(2.0 ** (power - 10))) / 10:.2f}" for power in powers)

    print_table(["", *(f"2^-{power}" for power in powers)], (row(*each) for each in models.MODELS.items()))
    far = math.log2(models.up_to_work(2.0**400) / models.up_to_work(2.0**300)) / 100
    print(f"\nUp to B alone, from 2^-300 to 2^-400: {far:.3f}")


def _options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--families", type=int, default=40, help="how many the search draws")
    parser.add_argument("--seed", type=int, default=0, help="of the search")


if __name__ == "__main__":
    run_sections(__doc__, [knapsack, partition, search, cost_models], _options)
