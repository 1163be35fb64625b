"""The default curve: greedy prefixes, a narrow pass near them, then proving passes where a gap remains."""

import math
from fractions import Fraction

import numpy as np

from haversack.fptas.knapsack.scales import approximate_curve
from haversack.fptas.knapsack.scheme import WORK_CONSTANT, WORK_PER_ITEM
from haversack.model.draft import Draft
from haversack.model.integers import Ints, Mask, run_starts
from haversack.model.relaxation import Relaxation
from haversack.search.curve.front import BLOCK, Front

EXACT = 127  # a precision that thins nothing
NEAR_ITEMS = 6  # the narrow pass extends points at most this many items short of the greedy prefix
SCALES = 16  # about how many runs of the scheme one curve takes
SCALE_WORK = 5_000_000  # the Python around one of them


def trace_curve(profits: Ints, weights: Ints, draft: Draft) -> None:
    """Bring every step of the draft within the run's eps."""
    run = draft.run
    if len(profits) * min(draft.capacity, int(profits.sum()), 2 ** min(len(profits), 62)) > run.proof_work:
        run.stop_proving()
    # The first buckets are a quarter to a half of eps wide. They narrow where that proves too coarse.
    precision = math.ceil(math.log2(run.eps.denominator) - math.log2(run.eps.numerator)) + 2 if run.eps else EXACT
    if run.eps and draft.short_of(run.eps).any():
        _narrow_pass(draft, min(precision, EXACT))
    while (short := draft.short_of(run.eps)).any():
        if run.eps and run.work > _scheme_work(len(profits), run.eps):
            approximate_curve(profits, weights, draft)
            return
        _proving_pass(draft, short, min(precision, EXACT))
        precision += 2


def _scheme_work(size: int, eps: Fraction) -> float:
    return SCALES * (SCALE_WORK + WORK_PER_ITEM * size + WORK_CONSTANT * max(float(eps), 1e-30) ** -2.2)


def _narrow_pass(draft: Draft, precision: int) -> None:
    """Good points near the greedy prefixes. Often the LP bound then proves most of the curve."""
    relaxation = draft.relaxation
    capacity = int(draft.envelope.last_weights(draft.capacity)[draft.short_of(draft.run.eps)][-1])
    items = slice(relaxation.prefix(capacity) + BLOCK)

    def near(start: int, weights: Ints, _: Ints) -> Mask:
        return weights >= relaxation.weight_sums[max(start - NEAR_ITEMS, 0)]

    columns = relaxation.profits[items], relaxation.weights[items], draft.order[items]
    draft.improve(Front(columns, capacity, precision, near, draft.run))


def _proving_pass(draft: Draft, short: Mask, precision: int) -> None:
    """Bound every selection that could beat a short step by more than eps."""
    envelope, run = draft.envelope, draft.run
    with run.stage("relevance") as stage:
        firsts, lasts = envelope.weights[short], envelope.last_weights(draft.capacity)[short]
        goals = _goals(envelope.profits[short], run.eps)
        capacity = int(lasts[-1])
        useful, first_steps = _useful_items(draft.relaxation, lasts, goals)
        own = Relaxation(draft.relaxation.profits[useful], draft.relaxation.weights[useful])
        earliest = np.minimum.accumulate(first_steps[::-1])[::-1]
        ends, gaps = lasts.astype(float), (goals - own.bounds(lasts)).astype(float)
        targets = goals.astype(float)
        stage.work = 20 * len(draft.order) + 10 * len(lasts)

    def promising(start: int, weights: Ints, profits: Ints) -> Mask:
        # Later items add at most `rate` a unit of weight up to the prefix's weight, and the LP's gain beyond.
        rate = int(own.profits[start]) / int(own.weights[start])
        prefix_profit, prefix_weight = float(own.profit_sums[start]), float(own.weight_sums[start])
        steps = slice(earliest[start], None)
        needed = np.where(
            ends[steps] < prefix_weight,
            targets[steps] - rate * ends[steps],
            gaps[steps] + (prefix_profit - rate * prefix_weight),
        )
        margin = (prefix_profit + targets[-1] - gaps.min(initial=0)) * 2.0**-46
        return profits.astype(float) - rate * weights.astype(float) >= needed.min() + 1 - margin

    items = own.profits, own.weights, draft.order[useful]
    front = Front(items, capacity, precision, promising, run)
    draft.improve(front)
    if precision < EXACT:
        held = run.held
        front = Front(items, capacity, precision, promising, run, relaxed=True)
        run.held = held
    # Within a short step, a selection is either under its goal or stood in for by a point that is no heavier.
    order = np.argsort(front.weights, kind="stable")
    found = np.maximum.accumulate(front.profits[order])
    ends_now = draft.envelope.last_weights(draft.capacity)
    owner = np.minimum(np.searchsorted(lasts, ends_now), len(lasts) - 1)
    inside = (ends_now <= lasts[owner]) & (ends_now >= firsts[owner])
    bounds = np.maximum(found[np.searchsorted(front.weights[order], ends_now, "right") - 1], goals[owner])
    draft.lower(inside, bounds)


def _goals(profits: Ints, eps: Fraction) -> Ints:
    """Bounds that would just prove these profits to be within eps."""
    extra = profits.astype(float) * (float(eps / (1 - eps)) * (1 - 2.0**-40))
    return profits + (
        np.array([int(each) for each in extra], object) if profits.dtype == object else extra.astype(np.int64)
    )


def _useful_items(relaxation: Relaxation, lasts: Ints, goals: Ints) -> tuple[Ints, Ints]:
    """The items that reduced cost lets beat a goal, and for each, the first step at which it might."""
    profits, weights = relaxation.profits.astype(float), relaxation.weights.astype(float)
    breaks = np.minimum(np.searchsorted(relaxation.weight_sums, lasts, "right"), len(profits)) - 1
    bounds = relaxation.bounds(lasts)
    # The break ratio falls from step to step, so with the widest gap so far, an item never stops being useful.
    gaps = np.maximum.accumulate((bounds - goals).astype(float) + bounds.astype(float) * 2.0**-46)
    groups = run_starts(breaks)
    rates = (profits / weights)[breaks[groups]] * (1 - 2.0**-46)
    gaps = np.maximum.reduceat(gaps, groups)
    useful = np.flatnonzero((rates[-1] * weights - profits <= gaps[-1]) & (relaxation.weights <= lasts[-1]))
    profits, weights = profits[useful], weights[useful]
    low, high = np.zeros(len(useful), np.int64), np.full(len(useful), len(groups) - 1)
    for _ in range(len(groups).bit_length()):
        middle = (low + high) // 2
        enough = rates[middle] * weights - profits <= gaps[middle]
        low, high = np.where(enough, low, middle + 1), np.where(enough, middle, high)
    return useful, np.maximum(groups[high], np.searchsorted(lasts, relaxation.weights[useful]))
