"""Splits as the engines take them: two parts as a subset sum of positive values, and more in descending order."""

import numpy as np

from haversack._kernels.numbers import total_at
from haversack.fptas.partition.scheme import approximate_partition
from haversack.model.errors import InputError
from haversack.model.incumbent import Incumbent, OffsetIncumbent, run_engine
from haversack.model.integers import NO_ITEMS, WIDE_LIMIT, Ints, Positions, ascending, complement, sized_for
from haversack.model.numbers import ROUNDABLE, Column
from haversack.model.results import Split, read_only
from haversack.model.run import Run
from haversack.search.packing.bounds import lower_bound
from haversack.search.packing.engine import solve_multiway
from haversack.search.packing.loads import Loads
from haversack.search.sums.engine import solve_sums


def split(column: Column, parts: int, equal_counts: bool, run: Run) -> Split:
    if parts != 2:
        return many_parts(column, parts, equal_counts, run)
    return equal_halves(column, run) if equal_counts else halves(column, run)


def fits_the_engines(column: Column, parts: int, equal_counts: bool) -> bool:
    """Whether `split` can take the column without rounding."""
    if parts == 2 and equal_counts and column.integers.dtype == object:
        return not column.over_wide and _lift(_padded(column.integers))[1] < WIDE_LIMIT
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


def _lift(padded: Ints) -> tuple[int, int]:
    """What to add to each value so that any split with equal counts beats any without, and the total then."""
    total = int(padded.sum())
    lift = total - (len(padded) + 1) * int(padded.min(initial=0)) + 1
    return lift, total + len(padded) * lift


def equal_halves(column: Column, run: Run) -> Split:
    padded, size = _padded(column.integers), len(column.integers)
    least, count = int(padded.min(initial=0)), len(padded) // 2
    lift, total = _lift(padded)
    if total >= WIDE_LIMIT:
        advice = ", or use an eps above 0" if column.unit.kind in ROUNDABLE else ""
        raise InputError(
            f"values: with equal_counts, n times their total must fit 127 bits; round the values{advice}"
        )
    lifted = sized_for(padded, total) + lift
    offset = -count * lift
    best = OffsetIncumbent(run, total // 2, count * least - offset)
    best.show_progress(column.unit, lambda value: value + offset)
    start = ascending(padded)[::2].copy()
    best.offer(total_at(lifted, start), start, "greedy")
    status = "within_eps" if best.settled else run_engine(solve_sums, lifted, total // 2, best, True)
    side = np.sort(best.items[best.items < size])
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
    owners = np.empty(size, np.min_scalar_type(parts))
    owners[order] = loads.owners
    members = np.split(np.argsort(owners, kind="stable"), np.cumsum(np.bincount(owners, minlength=parts))[:-1])
    return concluded_split(column, members, loads.bound, status, loads.engine, run)


def concluded_split(
    column: Column, parts: list[Positions], bound: int, status: str, engine: str, run: Run
) -> Split:
    """The result for these parts, its sums recomputed from them."""
    sums = [int(column.integers[part].sum()) if len(part) else 0 for part in parts]
    return Split.conclude(
        run,
        column.unit,
        min(sums) if len(parts) == 2 else max(sums),
        bound,
        status,
        engine,
        {
            "parts": tuple(map(read_only, parts)),
            "sums": tuple(map(column.unit.number, sums)),
            "difference": column.unit.number(max(sums) - min(sums)),
        },
    )
