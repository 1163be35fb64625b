"""`partition`: the most even split."""

import numpy as np

from haversack._kernels import columns
from haversack.fptas.partition.scheme import approximate_partition
from haversack.model.errors import InputError
from haversack.model.incumbent import Incumbent, OffsetIncumbent, run_engine
from haversack.model.integers import NO_ITEMS, WIDE_LIMIT, Ints, Positions, ascending, complement, sized_for
from haversack.model.numbers import Column, Number, Numbers, scale
from haversack.model.results import Split, read_only
from haversack.model.run import Method, Progress, Run, whole_number
from haversack.search.multiway.bounds import lower_bound
from haversack.search.multiway.engine import solve_multiway
from haversack.search.multiway.loads import Loads
from haversack.search.sums.engine import solve_sums

MOST_PARTS = 10**7  # the result lists every part, empty or not


def partition(
    values: Numbers,
    parts: int = 2,
    *,
    equal_counts: bool = False,
    eps: Number | None = None,
    method: Method = "auto",
    time_limit: float | None = None,
    memory_limit: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Split:
    """Split the values into parts whose sums are as even as possible.

    For two parts the result's ``value`` is the smaller sum, which is maximised; otherwise it is the largest
    sum, which is minimised. More than two parts have no approximation scheme, so the search may end as
    ``"best_effort"``, with its true gap; ``eps=0``, or an ``eps`` with a ``time_limit``, makes it go on.

    Parameters
    ----------
    values
        The numbers. Negative ones are allowed for up to two parts.
    parts
        How many parts. More than there are values leaves some empty.
    equal_counts
        Keep the parts' sizes within one of each other.

    The other keywords are those of `knapsack`. ``method="fptas"`` is for two parts of any sizes.

    Examples
    --------
    >>> partition([8, 7, 6, 5, 4]).sums
    (15, 15)
    """
    run = Run(eps, method, time_limit, memory_limit, seed, threads, progress)
    column, parts = scale(values, "values"), whole_number(parts, "parts", 1)
    if parts > MOST_PARTS:
        raise InputError(f"parts must be at most {MOST_PARTS:,}, not {parts:,}")
    if not isinstance(equal_counts, bool | np.bool_):
        raise InputError(f"equal_counts must be True or False, not {equal_counts!r}")
    if method == "fptas" and (parts != 2 or equal_counts):
        option = "equal_counts" if equal_counts else f"parts={parts}"
        raise InputError(f"method='fptas' does not support {option}; the scheme is for two parts of any sizes")
    if parts != 2:
        return _many_parts(column, parts, bool(equal_counts), run)
    return _equal_halves(column, run) if equal_counts else _halves(column, run)


def _halves(column: Column, run: Run) -> Split:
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
        best.offer(columns.total_at(sizes, smaller), smaller, "greedy")
        best.tighten(best.value, "greedy")
        status = "optimal"
    else:
        status = run_engine(solve_sums, sizes, best.bound, best, True)
    side = integers < 0
    side[nonzero[best.items]] ^= True
    return _split(
        column, [np.flatnonzero(side), np.flatnonzero(~side)], best.bound + offset, status, best.engine, run
    )


def _equal_halves(column: Column, run: Run) -> Split:
    # A zero evens out an odd count. Each value is then lifted by so much that any split with equal counts
    # beats any without.
    integers, size = column.integers, len(column.integers)
    padded = np.append(integers, np.zeros(size % 2, integers.dtype))
    least, count = int(padded.min(initial=0)), len(padded) // 2
    lift = int(padded.sum()) - (len(padded) + 1) * least + 1
    total = int(padded.sum()) + 2 * count * lift
    if total >= WIDE_LIMIT:
        raise InputError("values: with equal_counts, n times their total must fit 127 bits; round the values")
    lifted = sized_for(padded, total) + lift
    offset = -count * lift
    best = OffsetIncumbent(run, total // 2, lambda each: each.value + offset - count * least)
    best.show_progress(column.unit, lambda value: value + offset)
    start = ascending(padded)[::2].copy()
    best.offer(columns.total_at(lifted, start), start, "greedy")
    status = "within_eps" if best.settled else run_engine(solve_sums, lifted, total // 2, best, True)
    side = np.sort(best.items[best.items < size])
    return _split(column, [side, complement(side, size)], best.bound + offset, status, best.engine, run)


def _many_parts(column: Column, parts: int, equal_counts: bool, run: Run) -> Split:
    integers, size = column.integers, len(column.integers)
    if parts == 1:
        return _split(column, [np.arange(size)], int(integers.sum()), "optimal", "greedy", run)
    if column.least < 0:
        position = int(integers.argmin())
        raise InputError(f"values[{position}] is negative, which parts={parts} does not support; two parts do")
    if parts >= size:
        alone = [*np.arange(size).reshape(size, 1), *[NO_ITEMS] * (parts - size)]
        return _split(column, alone, int(integers.max(initial=0)), "optimal", "greedy", run)

    order = ascending(-integers)
    ordered: Ints = integers[order]
    loads = Loads(ordered, parts, lower_bound(ordered, parts, equal_counts), run)
    run.standing = lambda: column.unit.pair(loads.value, loads.bound)
    status = "within_eps" if loads.settled else run_engine(solve_multiway, loads, equal_counts)
    owners = np.empty(size, np.min_scalar_type(parts))
    owners[order] = loads.owners
    members = np.split(np.argsort(owners, kind="stable"), np.cumsum(np.bincount(owners, minlength=parts))[:-1])
    return _split(column, members, loads.bound, status, loads.engine, run)


def _split(column: Column, parts: list[Positions], bound: int, status: str, engine: str, run: Run) -> Split:
    sums = [int(column.integers[part].sum()) if len(part) else 0 for part in parts]
    return Split.conclude(
        run,
        column.unit,
        min(sums) if len(parts) == 2 else max(sums),
        bound,
        status,
        engine,
        parts=tuple(map(read_only, parts)),
        sums=tuple(map(column.unit.number, sums)),
        difference=column.unit.number(max(sums) - min(sums)),
    )
