"""The curve for small weights: a table with a cell for each capacity, which each item updates only within a band.

The items come in order of efficiency. After each, every cell is within its block's *slack* of the best that the
items so far can do at that capacity. Slacks never fall as capacities rise, so an update keeps that true: it builds
on a lighter cell, whose slack is no greater. Passing over a cell keeps it true if the cell is within its slack of
a bound on every selection that takes the item. That bound is the LP's tangent at the block, less what the item's
profit lacks at the tangent's rate.
"""

import math
from typing import NamedTuple

import numpy as np

from haversack._kernels.curve import BLOCK_CELLS, BandedTable
from haversack.common.bundles import bundle
from haversack.common.draft import Draft
from haversack.common.envelope import Points
from haversack.common.relaxation import Relaxation
from haversack.model.integers import FLOAT_ERROR, Ints, Positions, common_divisor, distinct, run_lengths, run_starts
from haversack.search.knapsack.kinds import has_many_alike
from haversack.search.knapsack.problem import Floats

CELLS_A_STEP, MOST_CELLS = 100, 1 << 25  # with more cells, the tools that keep only the steps are quicker
MOST_PROFIT = 1 << 44  # the cells are floats, and the tangents' rounding must stay well below 1
SLACK_SHARE = 2 / 3  # of eps. The rest lets only some of the cells be listed as steps.
SETUP_WORK = 20_000


class _Lots(NamedTuple):
    """The items as the table takes them, in order of efficiency. Each lot has the next so many of the members."""

    relaxation: Relaxation
    members: Positions
    sizes: Positions


class _Witnesses(NamedTuple):
    """Names the items behind each step."""

    table: BandedTable
    cells: Positions
    lots: _Lots

    def items_at(self, point: int) -> Positions:
        taken = np.zeros(len(self.lots.sizes), bool)
        taken[self.table.items_within(int(self.cells[point]))] = True
        return self.lots.members[taken.repeat(self.lots.sizes)]


def settle_by_table(draft: Draft, work_a_step: float, most_work: float) -> None:
    """Settle all the short steps, if that takes at most so much work for each step that other tools would handle."""
    relaxation = draft.relaxation
    is_wide = relaxation.profits.dtype.hasobject or relaxation.weights.dtype.hasobject
    if is_wide or relaxation.profit_sums[-1] >= MOST_PROFIT or not (short := draft.short_of(draft.run.eps)).any():
        return
    top, unit = int(draft.ends[short][-1]), common_divisor(relaxation.weights)
    steps = _likely_steps(draft, top)
    if top // unit < min(CELLS_A_STEP * steps, MOST_CELLS):
        with draft.run.outer_stage("envelope"):
            _fill(draft, top, unit, int(min(work_a_step * steps, most_work, 2**62)))


def _likely_steps(draft: Draft, top: int) -> float:
    """Each step has a profit of its own, and gains a share of eps. Few of the distinct selections are steps."""
    weights, most_profit, eps = draft.relaxation.weights, draft.relaxation.bound(top), float(draft.run.eps)
    selection_bits = np.log2(run_lengths(run_starts(np.sort(weights)), len(weights)) + 1).sum()
    steps = min(2 ** min(selection_bits / 2, 62), most_profit)
    return min(steps, 2 * (1 + math.log(max(most_profit * eps, 1))) / eps) if eps else steps


def _fill(draft: Draft, top: int, unit: int, most_work: int) -> None:
    """A cell stands for ``unit`` capacities. Nothing comes of it if work or memory runs out."""
    run, table = draft.run, BandedTable()
    with run.stage("table") as stage:
        lots, firsts = _lots(draft, unit), np.arange(0, top // unit + 1, BLOCK_CELLS)
        greedy = draft.relaxation
        reached = greedy.profit_sums[greedy.weight_sums.searchsorted(firsts * unit, "right") - 1]
        losses = np.floor(reached * float(run.eps))
        slacks = np.floor(losses * SLACK_SHARE)
        heights, rates = _tangents(lots.relaxation, firsts)
        profits, weights = lots.relaxation.profits.astype(float), lots.relaxation.weights
        try:
            cells, profits, work = table.fill(
                profits, weights, heights - slacks, rates, losses - slacks, most_work, run.free_memory, run.check
            )
        except MemoryError:
            return
        stage.work = SETUP_WORK + work
    if not len(cells):
        return
    run.hold(table.bytes)
    within = cells <= top // unit
    cells, profits = cells[within], profits[within]

    def bound(capacities: Ints) -> Ints:
        own = np.minimum(capacities, top) // unit
        inside = profits[cells.searchsorted(own, "right") - 1] + losses[own // BLOCK_CELLS].astype(np.int64)
        return np.where(capacities <= top, inside, draft.relaxation.profit_sums[-1])

    draft.improve(Points(profits, cells * unit, _Witnesses(table, cells, lots)))
    draft.add_bound(bound)


def _lots(draft: Draft, unit: int) -> _Lots:
    """One item a lot, or where many are identical, bundles of those."""
    profits, weights = draft.relaxation.profits, draft.relaxation.weights // unit
    if not has_many_alike(profits, weights):
        return _Lots(Relaxation(profits, weights), draft.order, np.ones(len(profits), np.int64))
    together = np.lexsort((profits, weights))
    starts = distinct(np.append(run_starts(profits[together]), run_starts(weights[together])))
    # The sort is stable, so each kind can go to the place of its first item.
    firsts = np.repeat(together[starts], run_lengths(starts, len(together)))
    order = np.argsort(firsts, kind="stable")
    members, starts = together[order], run_starts(firsts[order])
    kinds, sizes = bundle(run_lengths(starts, len(members)))
    samples = members[starts[kinds]]
    return _Lots(Relaxation(profits[samples] * sizes, weights[samples] * sizes), draft.order[members], sizes)


def _tangents(items: Relaxation, firsts: Positions) -> tuple[Floats, Floats]:
    """For each block, a line that no selection is above at its weight: its height at the first cell, and its rate."""
    middles = firsts + BLOCK_CELLS // 2
    partial = np.minimum(items.weight_sums.searchsorted(middles, "right"), len(items.profits)) - 1
    rates = items.profits[partial] / items.weights[partial]
    heights = items.profit_sums[partial] + rates * (firsts - items.weight_sums[partial])
    # Rounding errors, here and in the kernel, are relative to the largest terms.
    return heights + FLOAT_ERROR * (items.profit_sums[-1] + rates * (firsts + 2.0 * BLOCK_CELLS)), rates
