"""A caller's knapsack with a row of weights for each capacity, to the `Program` of `search.constraints` and back."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from haversack.model.errors import InfeasibleError, InputError, Interrupted, UndecidedError
from haversack.model.incumbent import run_engine
from haversack.model.integers import NARROW_LIMIT, Ints, common_divisor, wide_enough
from haversack.model.numbers import Column, Number
from haversack.model.results import Selection, read_only
from haversack.model.run import Run
from haversack.reductions.copies import UNLIMITED, narrowed, sized_for_copies, total
from haversack.reductions.identical import Identical
from haversack.reductions.layout import Layout
from haversack.reductions.posed import Posed
from haversack.reductions.quotas import NO_LIMIT, Quotas
from haversack.reductions.reduction import Knapsack, Search, tidied
from haversack.reductions.useful import at_most
from haversack.search.constraints.engine import solve_program
from haversack.search.constraints.program import Best, Program
from haversack.search.knapsack.engine import solve
from haversack.search.knapsack.problem import Copies, Problem

WIDEST_BITS = 120  # of a column's total; wider ones are rounded


def constrained_answer(
    run: Run, profits: Column, rows: list[Column], capacities: list[int], counts: Ints | None, quotas: Quotas | None
) -> Selection:
    """Solve it. ``capacities`` are in the units of their rows."""
    if len(rows) == 1:
        return _by_one_row(Posed("knapsack", run, profits, rows[0], capacities[0], counts, quotas), rows)
    counts = _useful_counts(profits.integers, rows, capacities, counts, quotas)
    if quotas is not None:
        quotas.require_possible(counts)
    binding = [
        place for place, row in enumerate(rows) if total(np.maximum(row.integers, 0), counts) > capacities[place]
    ]
    for place in binding:
        _require_room(rows[place], place, capacities[place], counts, quotas)
    if len(binding) < 2:
        place = binding[0] if binding else 0
        return _by_one_row(Posed("knapsack", run, profits, rows[place], capacities[place], counts, quotas), rows)

    weights, limits = [rows[place].integers for place in binding], [capacities[place] for place in binding]
    search = _Search(run, profits.integers, weights, limits, counts, quotas)
    best = search.best

    def standing() -> tuple[Number, Number]:
        value, bound = profits.unit.pair(best.value, best.bound)
        return -np.inf if best.copies is None else value, bound

    run.standing = standing
    status = "optimal" if best.settled else run_engine(solve_program, search.program, best, search.one_row)
    if best.copies is None:
        raise _without_answer(best.settled, status, quotas)
    copies = search.restored(best.copies)
    details = {
        "items": read_only(copies.nonzero()[0]),
        "counts": read_only(copies),
        "weight": _totals(rows, copies),
    }
    return Selection.conclude(run, profits.unit, best.value, best.bound, status, best.engine, details)


def _totals(rows: list[Column], copies: Ints) -> tuple[Number, ...]:
    return tuple(row.unit.number(total(row.integers, copies)) for row in rows)


def _by_one_row(posed: Posed, rows: list[Column]) -> Selection:
    """The answer of the usual engine, where the other rows cannot be exceeded."""
    try:
        result = posed.answer()
    except Interrupted as interrupt:
        raise Interrupted(replace(interrupt.result, weight=_totals(rows, interrupt.result.counts))) from None
    return replace(result, weight=_totals(rows, result.counts))


def _without_answer(is_proven: bool, status: str, quotas: Quotas | None) -> BaseException:
    rules = "all the capacities" + (" and the quotas" if quotas is not None else "")
    if is_proven:
        return InfeasibleError(f"no selection keeps {rules} at once")
    if status == "interrupted":
        return KeyboardInterrupt()
    advice = "eps=0 searches to the end" if status == "best_effort" else f"allow more than this {status}"
    return UndecidedError(f"no selection that keeps {rules} was found, nor ruled out; {advice}")


def _useful_counts(
    profits: Ints, rows: list[Column], capacities: list[int], counts: Ints | None, quotas: Quotas | None
) -> Copies:
    """Finite counts that leave the optimum, and whether there is one, as they were. See `useful.useful_counts`."""
    counts = np.ones(len(profits), np.int64) if counts is None else counts
    needed: Ints | int = 0
    if quotas is not None:
        most = np.minimum(quotas.most[quotas.groups], quotas.max_items)
        counts = at_most(counts, most, most < NO_LIMIT)
        needed = np.maximum(quotas.least[quotas.groups], quotas.min_items)
    useless = profits <= 0
    for row in rows:
        if row.least < 0:
            useless &= row.integers >= 0
    counts = at_most(counts, needed, useless)
    # A row that limits the copies of an item may let another row, in which that item makes room, limit others.
    waiting = list(zip(rows, capacities, strict=True))
    for _ in rows:
        endless = counts == UNLIMITED
        is_ready = [row.least >= 0 or not (endless & (row.integers < 0)).any() for row, _ in waiting]
        for (row, capacity), ready in zip(waiting, is_ready, strict=True):
            if ready:
                counts = _fitting(row, capacity, counts, needed)
        waiting = [each for each, ready in zip(waiting, is_ready, strict=True) if not ready]
        if not waiting:
            break
    if (endless := counts == UNLIMITED).any():
        raise InputError(
            f"counts[{int(endless.argmax())}] is infinite, but no capacity limits the copies of that item by itself; "
            "give it a finite count"
        )
    counts = narrowed(counts)
    if counts.dtype.hasobject or int(counts.sum()) >= NARROW_LIMIT // 4:
        raise InputError("with several constraints, the usable counts must total less than 2^60")
    return counts


def _fitting(row: Column, capacity: int, counts: Ints, needed: Ints | int) -> Ints:
    """No more copies than fit the row, unless a minimum needs them."""
    weights = row.integers
    room = max(capacity - (total(np.minimum(weights, 0), counts) if row.least < 0 else 0), 0)
    fitting = room // np.maximum(wide_enough(weights, room), 1)
    return at_most(counts, np.maximum(fitting, needed), weights > 0)


def _require_room(row: Column, place: int, capacity: int, counts: Copies, quotas: Quotas | None) -> None:
    if capacity >= 0 and (quotas is None or not quotas.has_minimums):
        return
    weights = row.integers
    lightest = np.where(weights < 0, counts, 0) if quotas is None else quotas.lightest(weights, counts)
    if (least := total(weights, lightest)) > capacity:
        which = "the lightest one" if quotas is None else "the lightest one that keeps the quotas"
        raise InfeasibleError(
            f"no selection is within capacity[{place}], not even {which}, which totals {row.unit.number(least)}"
        )


class _Search:
    """A knapsack with finite counts as a `Program`, with its best answer."""

    def __init__(
        self,
        run: Run,
        profits: Ints,
        weights: list[Ints],
        capacities: list[int],
        counts: Copies,
        quotas: Quotas | None,
    ) -> None:
        self._kinds = kinds = Identical([profits, *weights, *([] if quotas is None else [quotas.groups])], counts)
        counts, profits = kinds.counts, profits[kinds.firsts]
        weights = [row[kinds.firsts] for row in weights]
        if quotas is not None:
            quotas = quotas._replace(groups=quotas.groups[kinds.firsts])
        self._exact, self._quotas = (profits, weights, capacities), quotas

        # A sum is a multiple of what its terms share. Columns that are too wide lose more: profits up, weights down.
        steps = [_step(column, counts) for column in (profits, *weights)]
        is_rounded = any(lossy for _, lossy in steps)
        own_profits = -(-profits // steps[0][0])
        rows = [row // step for row, (step, _) in zip(weights, steps[1:], strict=True)]
        limits = [capacity // step for capacity, (step, _) in zip(capacities, steps[1:], strict=True)]

        self._divided = own_profits, rows, limits
        self._layout: Layout | None = None
        if quotas is None:
            own_profits, *rows = (sized_for_copies(column, counts, "") for column in (own_profits, *rows))
            problem = Problem(own_profits, rows[0], limits[0], None if (counts == 1).all() else counts)
            start = np.zeros(len(counts), np.int64)
        else:
            quotas = _laid_out(quotas, counts)
            self._layout = layout = Layout(own_profits, rows[0], limits[0], counts, quotas)
            problem = layout.problem
            shares = np.array([1 / max(abs(limit), 1) for limit in limits]) @ np.array(rows, float)
            start = layout.laid_out(quotas.lightest(shares, counts))
            rows = [layout.column(row, "") for row in rows]
        self.program = Program(problem, rows, limits)
        extent = total(np.minimum(profits, 0), counts), total(np.maximum(profits, 0), counts)
        self.best = Best(run, self._worth, extent, steps[0][0], is_rounded)
        self.best.offer(start, "greedy")

    def _worth(self, copies: Copies) -> int | None:
        if not all(limit.low <= limit.total(copies) <= limit.high for limit in self.program.problem.limits):
            return None
        copies = copies if self._layout is None else self._layout.restored(copies)
        profits, weights, capacities = self._exact
        fits = all(total(row, copies) <= capacity for row, capacity in zip(weights, capacities, strict=True))
        return total(profits, copies) if fits else None

    def one_row(self, row: int, work: int) -> bool:
        """Ask the knapsack engine about one row alone. Its bound holds for all, and its answer may keep them."""
        (profits, rows, limits), best = self._divided, self.best
        search = Search(
            tidied(Knapsack(profits, rows[row], limits[row], self._kinds.counts, self._quotas)), best.run
        )
        held = best.run.held
        try:
            with suppress(MemoryError), best.run.allowing(work):
                if not search.best.settled:
                    solve(search.problem, search.best)
        finally:
            best.run.held = held
            best.offer(
                search.copies if self._layout is None else self._layout.laid_out(search.copies), search.engine
            )
            best.tighten(search.bound, search.engine)
        return search.best.settled

    def restored(self, copies: Copies) -> Copies:
        """Of the caller's items."""
        return self._kinds.restored(copies if self._layout is None else self._layout.restored(copies))


def _step(column: Ints, counts: Copies) -> tuple[int, bool]:
    """What to divide a column by, and whether that loses anything."""
    divisor = common_divisor(column)
    if not column.dtype.hasobject:
        return divisor, False
    excess = (total(abs(column), counts) // divisor).bit_length() - WIDEST_BITS
    return divisor << max(excess, 0), excess > 0


def _laid_out(quotas: Quotas, counts: Copies) -> Quotas:
    """The quotas without the groups that no selection breaks, and with none that allows more than it has."""
    available = quotas.totals(counts)
    idle = (quotas.least == 0) & (available <= quotas.most)
    most = np.minimum(quotas.most, available)
    most[0] = NO_LIMIT
    return quotas._replace(groups=np.where(idle[quotas.groups], 0, quotas.groups), most=most)
