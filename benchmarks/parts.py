"""Splits with equal counts beside longest-first with swaps, and splits into very many parts."""

import argparse
import heapq
import math
from collections.abc import Callable

import numpy as np

import haversack as hv
from benchmarks.harness import print_table, run_sections, shown, timed

Family = Callable[[np.random.Generator, int], np.ndarray]


def lognormal(rng: np.random.Generator, size: int) -> np.ndarray:
    return rng.lognormal(7, 1, size).astype(np.int64) + 1


def pareto(rng: np.random.Generator, size: int) -> np.ndarray:
    return (1000 * (1 + rng.pareto(1.5, size))).astype(np.int64)


def giants(rng: np.random.Generator, size: int) -> np.ndarray:
    """Seven values that together weigh about as much as the rest."""
    return np.append(rng.integers(40 * size, 100 * size, 7), rng.integers(1, 1000, size - 7))


def two_tiers(rng: np.random.Generator, size: int) -> np.ndarray:
    return np.where(rng.random(size) < 0.1, rng.integers(90_000, 110_000, size), rng.integers(100, 5000, size))


def mostly_zeros(rng: np.random.Generator, size: int) -> np.ndarray:
    return lognormal(rng, size) * (rng.random(size) < 0.3)


def floats(rng: np.random.Generator, size: int) -> np.ndarray:
    return rng.gamma(2, 1, size)


def wide(rng: np.random.Generator, size: int) -> np.ndarray:
    """Skewed integers of about 90 bits."""
    return (rng.gamma(2, 2**40, size).astype(np.int64).astype(object) << 50) + rng.integers(0, 2**50, size)


def lengths(rng: np.random.Generator, size: int) -> np.ndarray:
    """Token counts of short texts."""
    return rng.gamma(6, 17, size).astype(np.int64).clip(8, 512)


SKEWED: list[Family] = [lognormal, pareto, giants, two_tiers, mostly_zeros, floats, wide]


def longest_first(values: np.ndarray, parts: int, equal_counts: bool) -> list[list[int]]:
    """Each value, largest first, to the lightest part that may take one more."""
    fewest, spare = divmod(len(values), parts) if equal_counts else (len(values), 0)
    lots: list[list[int]] = [[] for _ in range(parts)]
    heap, listed = [(0, part) for part in range(parts)], values.tolist()
    for item in sorted(range(len(listed)), key=listed.__getitem__, reverse=True):
        load, part = heapq.heappop(heap)
        while len(lots[part]) >= fewest + (spare > 0):
            load, part = heapq.heappop(heap)
        spare -= len(lots[part]) == fewest
        lots[part].append(item)
        heapq.heappush(heap, (load + listed[item], part))
    return lots


def with_swaps(values: np.ndarray, lots: list[list[int]]) -> list[list[int]]:
    """Swap a value of the heaviest part with any other, the best swap each time, until none lowers that part.

    Swaps are chosen in floats, to be quick with any numbers.
    """
    order = np.argsort(values.astype(float), kind="stable")
    sizes, owners = values[order].astype(float), np.empty(len(values), np.int64)
    for part, lot in enumerate(lots):
        owners[lot] = part
    owners = owners[order]
    loads = np.bincount(owners, sizes)
    while True:
        heavy = int(loads.argmax())
        own = np.flatnonzero(owners == heavy)
        room = loads[heavy] - loads[owners]
        # For each value, the best to swap it with is next to the one that would even the two parts out.
        above = np.searchsorted(sizes[own], sizes + room / 2)
        mates = own[np.clip([above - 1, above], 0, len(own) - 1)]
        shifts = sizes[mates] - sizes
        gains = np.minimum(shifts, room - shifts)
        row, taken = np.unravel_index(gains.argmax(), gains.shape)
        if gains[row, taken] <= np.spacing(loads[heavy]):
            return [order[owners == part].tolist() for part in range(len(lots))]
        loads[heavy] -= shifts[row, taken]
        loads[owners[taken]] += shifts[row, taken]
        owners[mates[row, taken]], owners[taken] = owners[taken], heavy


def largest_sum(values: np.ndarray, lots: list[list[int]]) -> float:
    listed = values.tolist()
    return max((math.fsum if values.dtype == float else sum)(listed[item] for item in lot) for lot in lots)


def baseline(values: np.ndarray, parts: int) -> float:
    return largest_sum(values, with_swaps(values, longest_first(values, parts, True)))


def solved(values: np.ndarray, parts: int, **keywords: object) -> tuple[float, float, str]:
    """The largest sum, the gap and the status. The parts stay behind, as sending them would take time."""
    result = hv.partition(values, parts, **keywords)
    return max(result.sums), result.gap, result.status


def equal_counts(arguments: argparse.Namespace) -> None:
    """Equal counts of skewed values, default eps, beside longest-first with swaps"""

    def rows():
        for family in SKEWED:
            for size, parts in (
                (100, 2),
                (100, 8),
                (1000, 3),
                (1000, 300),
                (10**4, 64),
                (10**4, 5000),
                (10**5, 16),
            ):
                values = family(np.random.default_rng([size, parts]), size)
                own = timed(solved, values, parts, equal_counts=True, seconds=arguments.seconds)
                peer = timed(baseline, values, parts, seconds=arguments.seconds / 4)
                largest, gap, status = own.answer
                excess = "" if peer.failure else f"{(peer.answer - largest) / largest:+.1e}"
                name = family.__name__.replace("_", " ")
                yield name, f"{size:,}", f"{parts:,}", shown(own), status, f"{gap:.1e}", shown(peer), excess

    print_table(
        ["values", "n", "parts", "time", "status", "gap", "baseline's time", "its largest sum, over ours"], rows()
    )


def large(arguments: argparse.Namespace) -> None:
    """Many values in many parts, default eps, beside longest-first"""

    def rows():
        for family, size, parts in (
            (lengths, 10**5, 20_000),
            (lengths, 10**6, 1000),
            (lengths, 10**6, 200_000),
            (lengths, 10**6, 500_000),
            (floats, 10**6, 100_000),
        ):
            values = family(np.random.default_rng([size, parts]), size)
            for equal in (False, True):
                own = timed(solved, values, parts, equal_counts=equal, seconds=arguments.seconds)
                largest, gap, status = own.answer
                excess = (largest_sum(values, longest_first(values, parts, equal)) - largest) / largest
                counts = "equal" if equal else "any"
                yield (
                    family.__name__,
                    f"{size:,}",
                    f"{parts:,}",
                    counts,
                    shown(own),
                    status,
                    f"{gap:.1e}",
                    f"{excess:+.1e}",
                )

    print_table(
        ["values", "n", "parts", "counts", "time", "status", "gap", "longest-first's largest sum, over ours"],
        rows(),
    )


if __name__ == "__main__":
    run_sections(__doc__, [equal_counts, large])
