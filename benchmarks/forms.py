"""Counts, quotas and covers beside HiGHS and CP-SAT; a pricing loop; and batches on threads."""

import argparse
import hashlib
import math
import statistics
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from time import perf_counter

import numpy as np

import haversack as hv
from benchmarks import families, peers
from benchmarks.harness import duration, figure, print_table, ratio, run_sections, shown, timed

PRICED_SIZES = (200, 3000, 30_000)
BLOCK = bytes(4 << 20)  # hashing needs no GIL, so it shows what two threads can gain on the machine


def _priced_call(shape: str, form: str, size: int, seed: int) -> tuple[float, hv.Selection]:
    *arguments, keywords = families.price_list(shape, form, size, seed)
    started = perf_counter()
    result = (hv.cover if form == "cover" else hv.knapsack)(*arguments, **keywords, time_limit=10)
    return perf_counter() - started, result


def priced(arguments: argparse.Namespace) -> None:
    """Price lists, by the default call"""

    def rows():
        for name, shapes in (("six", families.PRICE_SHAPES), ("17 more", families.MORE_PRICE_SHAPES)):
            for size in PRICED_SIZES:
                cases = product(shapes, families.PRICED_FORMS, [size], range(3))
                seconds, results = zip(*(_priced_call(*case) for case in cases), strict=True)
                within, proven = sum(each.gap <= 1e-6 for each in results), sum(each.optimal for each in results)
                yield (
                    name,
                    f"{size:,}",
                    len(results),
                    within,
                    proven,
                    *map(duration, (statistics.median(seconds), max(seconds))),
                )

    print_table(["shapes", "n", "inputs", "within 1e-6", "proven", "median", "slowest"], rows())


def priced_peers(arguments: argparse.Namespace) -> None:
    """The six shapes beside the better of HiGHS and CP-SAT at a gap of 1e-6, which get three times our time"""

    def rows():
        for size in PRICED_SIZES:
            speedups = []
            for case in product(families.PRICE_SHAPES, families.PRICED_FORMS, [size], range(arguments.seeds)):
                seconds = min(_priced_call(*case)[0] for _ in range(2))
                profits, prices, budget, keywords = families.price_list(*case)
                sign = -1 if case[1] == "cover" else 1
                gains, sizes = (sign * np.rint(100 * each).astype(np.int64) for each in (profits, prices))
                options = map(keywords.get, ("counts", "groups", "max_items"))
                model = peers.Model(gains, sizes, sign * round(100 * budget), *options, gap=1e-6)
                speedups.append(min(peers.better_of_mip(model, 3 * seconds).seconds / seconds, 3))
            yield f"{size:,}", len(speedups), sum(each > 1 for each in speedups), figure(min(speedups))

    print_table(["n", "inputs", "on which we are ahead", "least speed-up"], rows())


def unbounded(arguments: argparse.Namespace) -> None:
    """Unlimited counts of strongly correlated items, eps 0, ten seeds"""

    def rows():
        for size in (1000, 10_000):
            timings = [
                timed(hv.knapsack, *families.unbounded(size, seed), counts=math.inf, eps=0) for seed in range(10)
            ]
            seconds = [each.seconds for each in timings]
            proven = sum(each.answer.optimal for each in timings)
            yield f"{size:,}", proven, duration(statistics.median(seconds)), duration(max(seconds))

    print_table(["n", "proven", "median", "slowest"], rows())


def quotas(arguments: argparse.Namespace) -> None:
    """Quotas, eps 0"""

    def rows():
        for family, size in product((families.roster, families.bit_widths), (500, 2000, 10_000)):
            pairs = []
            for seed in range(arguments.seeds):
                problem, keywords = family(size, seed)
                own = timed(hv.knapsack, *problem, **keywords, eps=0)
                peer = peers.better_of_mip(peers.Model(*problem, **keywords), arguments.seconds)
                assert own.answer.optimal and (peer.failure or peer.answer == own.answer.value)
                pairs.append((peer, own))
            pairs.sort(key=lambda pair: pair[0].seconds / pair[1].seconds)
            peer, own = pairs[len(pairs) // 2]
            yield (
                family.__name__.replace("_", " "),
                f"{size:,}",
                shown(own),
                shown(peer),
                ratio(peer, own),
                ratio(*pairs[0]),
            )

    print_table(["input", "n", "time", "the better peer", "median speed-up", "least"], rows())


def pricing(arguments: argparse.Namespace) -> None:
    """One call of a pricing loop: 100 items with counts, the median of 20 seeds"""

    def median_time(width: int, noise: float, change) -> str:
        cases = (families.pricing(seed, width, noise) for seed in range(20))
        timings = [timed(hv.knapsack, change(duals), *rest, counts=counts) for duals, *rest, counts in cases]
        return duration(statistics.median(each.seconds for each in timings))

    changes = (lambda duals: duals, lambda duals: duals.round(9), lambda duals: np.append(duals[:-1], 1e-23 / 3))
    print_table(
        ["roll", "spread of the duals", "17 digits", "rounded to 9 places", "with one of 3.3e-24"],
        (
            (f"{width:,}", f"{noise:.0%}", *(median_time(width, noise, change) for change in changes))
            for width, noise in product((1000, 100_000), (0.2, 0.01))
        ),
    )


def _seconds(call, *arguments, **keywords) -> float:
    started = perf_counter()
    result = call(*arguments, **keywords)  # freed after the clock is read
    seconds = perf_counter() - started
    del result
    return seconds


def batch(arguments: argparse.Namespace) -> None:
    """10,000 instances of 50 to 1,000 items through `solve_many`, with coefficients to 10^4"""

    def rows():
        for name in ("uncorrelated", "weakly correlated", "strongly correlated"):
            sizes = np.random.default_rng(0).integers(50, 1000, 200, endpoint=True)
            distinct = [families.pisinger(name, size, 10**4, seed) for seed, size in enumerate(sizes)]
            instances, best, control = distinct * 50, {1: math.inf, 2: math.inf}, {1: math.inf, 2: math.inf}
            for _, threads in product(range(8), best):
                best[threads] = min(best[threads], _seconds(hv.solve_many, instances, threads=threads))
                with ThreadPoolExecutor(threads) as pool:
                    control[threads] = min(
                        control[threads], _seconds(lambda: list(pool.map(hashlib.md5, [BLOCK] * 64)))
                    )
            theirs = math.nan
            if arguments.program:
                theirs = 50 * sum(peers.program(arguments.program, each, 10).seconds for each in distinct)
            yield (
                name,
                duration(best[1]),
                figure(theirs / best[1]),
                duration(best[2]),
                figure(best[1] / best[2]),
                figure(control[1] / control[2]),
            )

    print_table(
        [
            "class",
            "one thread",
            "speed-up on the program",
            "two threads",
            "speed-up on one",
            "the same for hashing",
        ],
        rows(),
    )


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--program", help="an outside solver's command; see peers.program")
    parser.add_argument("--seeds", type=int, default=3, help="for the sections with HiGHS and CP-SAT")


if __name__ == "__main__":
    run_sections(__doc__, [priced, priced_peers, unbounded, quotas, pricing, batch], add_flags)
