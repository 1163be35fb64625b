"""The default curve: cheap points and bounds for all capacities, then dynamic programming where a gap remains."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from haversack.common.draft import Draft
from haversack.common.witnesses import BLOCK
from haversack.fptas.knapsack.classes import CLASS_OCTAVES
from haversack.fptas.knapsack.scales import approximate_curve
from haversack.fptas.knapsack.scheme import work_at
from haversack.model.integers import NO_ITEMS, Ints, Mask, cell_bytes, distinct, rounded_down, run_starts
from haversack.search.curve.cardinality import cardinality_bound
from haversack.search.curve.front import EXACT, Front
from haversack.search.curve.stretch import OutOfWork, Stretch
from haversack.search.curve.swaps import Swaps
from haversack.search.curve.table import settle_by_table

# The table comes first where it is about as cheap as the swaps. After those it may cost a part of what the
# stretches do, since one very heavy item can widen its band so far that they are quicker.
FIRST_WORK_A_STEP, WORK_A_STEP_AND_ITEM = 120, 0.5
NEAR_ITEMS = 6  # the narrow pass extends points at most this many items short of the greedy prefix
MOST_SWAPS = 1 << 17  # capacities on the grid. Sorts cannot be interrupted, so this keeps them short.
STRETCH_BITS = 2  # a stretch spans a factor of four in profit
# Below this a front has so few points that one stretch settles all the steps, with no other tool.
LOW_PROFIT = 1 << 11
# The scheme takes about as long for a curve as for this many capacities, for each class of profits and at most.
RUNS_PER_CLASS, MOST_RUNS = 2, 16


def trace_curve(profits: Ints, weights: Ints, draft: Draft) -> None:
    """Bring every step of the draft within the run's eps."""
    run = draft.run
    if len(profits) * min(draft.capacity, int(profits.sum()), 2 ** min(len(profits), 62)) > run.proof_work:
        run.stop_proving()
    precision, table_work = EXACT, _scheme_work(profits, run.eps) / 2
    if run.eps:
        # The first buckets are a quarter to a half of eps wide. They narrow where that proves too coarse.
        precision = min(math.ceil(math.log2(run.eps.denominator) - math.log2(run.eps.numerator)) + 2, EXACT)
        settle_by_table(draft, FIRST_WORK_A_STEP, table_work)
        _try(_bound_by_cardinality, draft, precision)
        _try(_swap, draft, precision)
    settle_by_table(draft, WORK_A_STEP_AND_ITEM * len(profits) if run.eps else math.inf, table_work)
    if run.eps:
        _try(_narrow_pass, draft, precision)
    while (short := draft.short_of(run.eps)).any():
        held = run.held
        try:
            with run.outer_stage("envelope"):
                _settle_stretches(draft, short, min(precision, EXACT), _scheme_work(profits, run.eps))
        except OutOfWork:
            run.held = held
            approximate_curve(profits, weights, draft)
            return
        precision += 2


def _try(tool: Callable[[Draft, Mask, int], None], draft: Draft, precision: int) -> None:
    if (short := draft.short_of(draft.run.eps) & (draft.uppers >= LOW_PROFIT)).any():
        with draft.run.outer_stage("envelope"):
            tool(draft, short, precision)


def _scheme_work(profits: Ints, eps: Fraction) -> float:
    if not eps or not len(profits):
        return math.inf
    classes = ((int(profits.max()) // int(profits.min())).bit_length() - 1) // CLASS_OCTAVES + 1
    return min(RUNS_PER_CLASS * classes, MOST_RUNS) * work_at(len(profits), 1 / max(float(eps), 1e-40))


def _bound_by_cardinality(draft: Draft, short: Mask, _: int) -> None:
    with draft.run.stage("cardinality") as stage:
        step = np.flatnonzero(short)[np.count_nonzero(short) // 2]
        bound = cardinality_bound(draft, (int(draft.envelope.weights[step]) + int(draft.ends[step]) + 1) // 2)
        if bound is not None:
            draft.add_bound(bound)
        stage.work = 40 * len(draft.order) + 50_000


def _swap(draft: Draft, short: Mask, _: int) -> None:
    """In the short steps, try capacities so close that the LP bound rises by half of eps from one to the next."""
    relaxation = draft.relaxation
    with draft.run.stage("swaps") as stage:
        low = max(float(draft.envelope.profits[short][0]), float(relaxation.profits.min()), LOW_PROFIT)
        high = float(draft.uppers[short][-1])
        count = min(int(2 * math.log(max(high / low, 1)) / max(float(draft.run.eps), 1e-9)) + 2, MOST_SWAPS)
        draft.run.require(count * (120 + 12 * cell_bytes(relaxation.weights)) + 80 * len(draft.order))
        sums = relaxation.profit_sums.astype(float), relaxation.weight_sums.astype(float)
        capacities = rounded_down(np.interp(np.geomspace(low, high, count), *sums), relaxation.weights)
        capacities = distinct(np.minimum(capacities, draft.capacity))
        capacities = capacities[short[draft.envelope.weights.searchsorted(capacities, "right") - 1]]
        if len(capacities):
            draft.improve(Swaps(draft, capacities))
        stage.work = 5 * count + 30 * len(capacities) + 40 * len(draft.order)


def _narrow_pass(draft: Draft, short: Mask, precision: int) -> None:
    """Good points near the greedy prefixes."""
    relaxation, capacity = draft.relaxation, int(draft.ends[short][-1])

    def near(start: int, weights: Ints, _: Ints) -> Mask:
        return weights >= relaxation.weight_sums[max(start - NEAR_ITEMS, 0)]

    items = np.arange(min(relaxation.prefix(capacity) + BLOCK, len(draft.order)))
    draft.improve(Front(draft, NO_ITEMS, items, (0, capacity), precision, near))


def _settle_stretches(draft: Draft, short: Mask, precision: int, most_work: float) -> None:
    """Find the best points on the short steps, then bound every selection that could beat them by over eps."""
    if draft.run.work > most_work:
        raise OutOfWork
    steps = draft.envelope.weights[short], draft.ends[short], draft.envelope.profits[short]
    # An exact front has no window to gain from stretches.
    octaves = np.frexp(np.maximum(steps[2].astype(float), LOW_PROFIT / 2))[1] // STRETCH_BITS * bool(draft.run.eps)
    cuts = run_starts(octaves)[1:]
    columns = zip(*(np.split(column, cuts) for column in steps), strict=True)
    stretches = [Stretch(draft, firsts, lasts, profits, most_work) for firsts, lasts, profits in columns]
    fronts = [stretch.front(precision) for stretch in stretches]
    draft.improve(*fronts)
    open_steps = np.flatnonzero(draft.short_of(draft.run.eps))
    ends = draft.ends[open_steps]
    for stretch, front in zip(stretches, fronts, strict=True):
        if (own := stretch.covers(ends)).any():
            held = draft.run.held
            is_exact = precision == EXACT or stretch.highest_bound.bit_length() <= precision  # nothing was thinned
            bounding = front if is_exact else stretch.front(precision, relaxed=True)
            draft.lower(open_steps[own], stretch.bounds(bounding, ends[own]))
            draft.run.held = held
