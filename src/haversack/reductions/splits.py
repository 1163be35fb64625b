"""Splits as the engines take them: two parts as a subset sum of positive values, and more in descending order."""

from typing import Any

import numpy as np

from haversack._kernels.numbers import total_at
from haversack.fptas.partition.scheme import approximate_partition
from haversack.model.errors import InputError
from haversack.model.incumbent import Incumbent, OffsetIncumbent, run_engine
from haversack.model.integers import (
    NO_ITEMS,
    WIDE_LIMIT,
    Ints,
    Positions,
    ascending,
    complement,
    joined,
    prefix_sums,
    sized_for,
    wide_enough,
)
from haversack.model.numbers import ROUNDABLE, Column
from haversack.model.results import Split, read_only
from haversack.model.run import Run
from haversack.search.packing.bounds import lower_bound
from haversack.search.packing.engine import open_split, solve_multiway
from haversack.search.packing.loads import Loads, members_of
from haversack.search.sums.engine import FIRST_KEEP, solve_sums

FEW_PARTS = 100  # more are summed in one pass over all the values


def split(column: Column, parts: int, equal_counts: bool, run: Run) -> Split:
    if parts != 2:
        return many_parts(column, parts, equal_counts, run)
    return equal_halves(column, run) if equal_counts else halves(column, run)


def fits_the_engines(column: Column, parts: int, equal_counts: bool) -> bool:
    """Whether `split` can take the column without rounding."""
    if parts == 2 and equal_counts and column.integers.dtype == object:
        return not column.over_wide and _lifted_total(_padded(column.integers)) < WIDE_LIMIT
    return not column.over_wide


def halves(column: Column, run: Run) -> Split:
    # A negative value on one side is its size on the other.
    integers = column.integers
    nonzero = np.arange(len(integers)) if column.least > 0 else np.flatnonzero(integers)
    sizes = integers if column.least > 0 else abs(integers[nonzero])
    offset = 0 if column.least >= 0 else int(integers[integers < 0].sum())
    best = Incumbent(run, column.magnitude // 2)
    best.show_progress(column.unit, lambda value: value + offset)
    if run.method == "fptas":
        status = run_engine(approximate_partition, sizes, best)
    elif sizes.max(initial=0) >= best.bound:
        others = complement(np.flatnonzero(sizes == sizes.max(initial=0))[:1], len(sizes))
        smaller = others if 2 * int(sizes.max(initial=0)) >= column.magnitude else complement(others, len(sizes))
        best.offer(total_at(sizes, smaller), smaller, "greedy")
        best.tighten(best.value, "greedy")
        status = "optimal"
    else:
        status = run_engine(solve_sums, sizes, best.bound, best, True)
    side = integers < 0
    side[nonzero[best.items]] ^= True
    return concluded_split(
        column, [np.flatnonzero(side), np.flatnonzero(~side)], best.bound + offset, status, best.engine, run
    )


def _padded(integers: Ints) -> Ints:
    """A zero evens out an odd count."""
    return np.append(integers, np.zeros(len(integers) % 2, integers.dtype))


def _lifted_total(padded: Ints) -> int:
    """The total once `equal_halves` has lifted the values."""
    above_least = int(padded.sum()) - len(padded) * int(padded.min(initial=0))
    return above_least + len(padded) * (above_least + 1)


def equal_halves(column: Column, run: Run) -> Split:
    """The opening for many parts, and then a subset sum in which only equal counts come near the half."""
    padded, size = _padded(column.integers), len(column.integers)
    if (lifted_total := _lifted_total(padded)) >= WIDE_LIMIT:
        advice = ", or use an eps above 0" if column.unit.kind in ROUNDABLE else ""
        raise InputError(
            f"values: with equal_counts, n times their total must fit 127 bits; round the values{advice}"
        )
    if not size:
        return concluded_split(column, [NO_ITEMS, NO_ITEMS], 0, "optimal", "greedy", run)
    # Both sides hold as many values, so adding the same to all changes neither side's lead.
    least, count = int(padded.min(initial=0)), len(padded) // 2
    order, total = ascending(-padded), int(padded.sum()) - len(padded) * least
    values = sized_for(padded[order] - least, total)
    loads = Loads(values, 2, lower_bound(values, 2, True), run)
    both = total + count * least  # less the larger sum of `values`, the smaller sum of the caller's
    run.standing = lambda: column.unit.pair(both - loads.value, both - loads.bound)
    status = "within_eps" if loads.settled or size <= FIRST_KEEP else run_engine(open_split, loads, True)

    lift = total + 1
    base, start = count * lift, np.flatnonzero(loads.owners == loads.sums.argmin())
    best = OffsetIncumbent(run, base + total - loads.bound, base, base + total - loads.value, start)
    best.engine, offset = loads.engine, count * least - base
    best.show_progress(column.unit, lambda value: value + offset)
    if status == "within_eps" and not best.settled:
        status = run_engine(solve_sums, wide_enough(values, lifted_total) + lift, lifted_total // 2, best, True)
    side = np.sort(order[best.items])
    side = side[side < size]
    return concluded_split(column, [side, complement(side, size)], best.bound + offset, status, best.engine, run)


def many_parts(column: Column, parts: int, equal_counts: bool, run: Run) -> Split:
    integers, size = column.integers, len(column.integers)
    if parts == 1:
        return concluded_split(column, [np.arange(size)], int(integers.sum()), "optimal", "greedy", run)
    if parts >= size:
        alone = [*np.arange(size).reshape(size, 1), *[NO_ITEMS] * (parts - size)]
        return concluded_split(column, alone, int(integers.max(initial=0)), "optimal", "greedy", run)

    order = ascending(-integers)
    ordered: Ints = integers[order]
    loads = Loads(ordered, parts, lower_bound(ordered, parts, equal_counts), run)
    run.standing = lambda: column.unit.pair(loads.value, loads.bound)
    status = "within_eps" if loads.settled else run_engine(solve_multiway, loads, equal_counts)
    owners = np.empty(size, np.int64)
    owners[order] = loads.owners
    return concluded_split(column, members_of(owners, parts), loads.bound, status, loads.engine, run)


def sums_of(column: Column, parts: list[Positions]) -> list[int]:
    if len(parts) <= FEW_PARTS:
        return [int(column.integers[part].sum()) for part in parts]
    lengths = np.fromiter(map(len, parts), np.int64, len(parts))
    sums, filled = np.zeros(len(parts), column.integers.dtype), np.flatnonzero(lengths)
    sums[filled] = np.add.reduceat(column.integers[joined(parts)], prefix_sums(lengths)[filled])
    return sums.tolist()


def concluded_split(
    column: Column, parts: list[Positions], bound: int, status: str, engine: str, run: Run
) -> Split:
    """The result for these parts, its sums recomputed from them."""
    return summed_split(column, parts, sums_of(column, parts), bound, status, engine, run)


def summed_split(
    column: Column, parts: list[Positions], sums: list[int], bound: int, status: str, engine: str, run: Run
) -> Split:
    value = min(sums) if len(parts) == 2 else max(sums)
    return Split.conclude(run, column.unit, value, bound, status, engine, split_details(column, parts, sums))


def split_details(column: Column, parts: list[Positions], sums: list[int]) -> dict[str, Any]:
    return {
        "parts": tuple(map(read_only, parts)),
        "sums": tuple(map(column.unit.number, sums)),
        "difference": column.unit.number(max(sums) - min(sums)),
    }
