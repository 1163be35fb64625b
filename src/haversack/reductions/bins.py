"""The caller's items as the bin-packing engine's order: no spacing, whole numbers, and one kind for each size."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from haversack.model.incumbent import run_engine
from haversack.model.integers import WIDE_LIMIT, Ints, Positions, descending, run_starts, wide_enough
from haversack.model.numbers import ROUNDABLE, WHOLE, Column, Number, exact, too_wide
from haversack.model.packing import Layout, Packing
from haversack.model.results import read_only
from haversack.model.run import Run
from haversack.reductions.copies import total
from haversack.search.bins.engine import opening, solve_bins
from haversack.search.bins.order import NO_SLOT_LIMIT, Counts, Order, Plan, order_of
from haversack.search.bins.placement import placed


class Items(NamedTuple):
    """Sizes from 0 up, and their counts: None for one of each."""

    column: Column
    counts: Counts | None


class _Outcome(NamedTuple):
    plan: Plan
    bound: int
    status: str
    engine: str


def packed(items: Items, capacity: Number, spacing: Number, slots: int | None, run: Run) -> Packing:
    """Pack items that each fit a bin."""
    column, counts = items
    rows, sizes, wanted = _kinds(items)
    unit = column.unit.size
    sizes, room = _without_spacing(sizes, exact(capacity, "capacity") / unit, exact(spacing, "spacing") / unit)
    room = min(room, total(sizes, wanted))
    slots = NO_SLOT_LIMIT if slots is None else min(slots, NO_SLOT_LIMIT)
    # Items of size 0 need no slot of their own, so they wait outside. The engine is stronger without them.
    weightless = int(wanted[-1]) if len(sizes) > 1 and sizes[-1] == 0 and slots >= wanted.sum() else 0
    if weightless:
        sizes, wanted = sizes[:-1], wanted[:-1]
    if room < WIDE_LIMIT:
        outcome = _solved(order_of(sizes, wanted, room, slots), run)
    elif run.may_round and (column.unit.kind in ROUNDABLE or isinstance(spacing, ROUNDABLE)):
        outcome = _solved_roughly(sizes, wanted, room, slots, run)
    else:
        raise too_wide("sizes", ", with their counts and spacing")

    plan = _with_one_more_piece(outcome.plan, len(sizes), weightless) if weightless else outcome.plan
    starts, positions, copies, times = placed(plan, rows, counts)
    loads = Plan(starts, positions, copies, times).totals(wide_enough(column.integers, room))
    layout = Layout(*map(read_only, (starts, positions, copies, times, column.unit.numbers(loads))))
    details = {"capacity": capacity, "spacing": spacing, "item_count": len(column.integers), "layout": layout}
    return Packing.conclude(run, WHOLE, outcome.plan.bins, outcome.bound, outcome.status, outcome.engine, details)


def _kinds(items: Items) -> tuple[Positions, Ints, Counts]:
    """The rows that have copies, largest first; the distinct sizes; and the copies of each."""
    integers, counts = items.column.integers, items.counts
    rows = descending(integers)
    if counts is not None:
        rows = rows[counts[rows] > 0]
    ordered = integers[rows]
    firsts = run_starts(ordered)
    wanted = np.diff(firsts, append=len(rows)) if counts is None else np.add.reduceat(counts[rows], firsts)
    return rows, ordered[firsts], wanted


def _without_spacing(sizes: Ints, capacity: Fraction, spacing: Fraction) -> tuple[Ints, int]:
    """k items have k - 1 spaces between them, so each item gets one space, and the bin one more."""
    room = math.floor((capacity + spacing) * spacing.denominator)
    if not spacing:
        return sizes, room
    return wide_enough(
        sizes, (room + spacing.denominator) * len(sizes)
    ) * spacing.denominator + spacing.numerator, room


def _with_one_more_piece(plan: Plan, kind: int, copies: int) -> Plan:
    """The plan with these copies added to one bin."""
    first, times = plan.once(0), plan.times.copy()
    times[0] -= 1
    pieces = dict(zip(first.kinds.tolist(), first.copies.tolist(), strict=True)) | {kind: copies}
    return Plan.of_all([Plan.of_patterns([(pieces, 1)]), plan.repeated(times)])


def _solved(order: Order, run: Run) -> _Outcome:
    best = opening(order, run)
    run.standing = lambda: (best.value, best.bound)
    status = run_engine(solve_bins, order, best)
    return _Outcome(best.plan, best.bound, status, best.engine)


def _solved_roughly(sizes: Ints, counts: Counts, capacity: int, slots: int, run: Run) -> _Outcome:
    """For a capacity past 128 bits. Sizes rounded up give a plan that fits, and sizes rounded down a true bound."""
    step = 1
    while step * WIDE_LIMIT <= capacity:
        step *= 10  # short decimals lose nothing to such a step
    room = capacity // step

    # An item that rounding up would make too large gets a bin to itself. Only sizes of 0 can join it.
    tight = order_of(np.minimum(-(-sizes // step), room), counts, room, slots)
    loose = order_of(sizes // step, counts, room, slots)
    upper, lower = opening(tight, run), opening(loose, run)
    run.standing = lambda: (upper.value, lower.bound)
    status = run_engine(solve_bins, tight, upper)
    if status in ("within_eps", "best_effort"):
        lower.enough = upper.bound - 1  # the same bound nearly always holds for both
        status = run_engine(solve_bins, loose, lower)
    if status == "within_eps" and lower.bound < upper.value * (1 - run.eps):
        status = "best_effort"
    return _Outcome(upper.plan, lower.bound, status, upper.engine)
