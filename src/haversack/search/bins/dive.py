"""From the LP's fractions to a plan: fix the patterns that it uses most, and solve it again for the rest."""

import math
from itertools import pairwise

import numpy as np

from haversack.search.bins.exchange import tightened
from haversack.search.bins.generation import NEARLY, Relaxation
from haversack.search.bins.greedy import filled
from haversack.search.bins.order import NO_BINS, Counts, Plan
from haversack.search.bins.standing import Best

SHRINK = 0.7  # the local search tries to finish each time that the fractions are down to this share
LIKELY = 0.3  # it starts with one bin of each pattern whose fraction is above this
FINISHING_TRIES, FINISHING_WORK_A_BIN, LEAST_BINS = 100, 3000, 10
NOISE = 0.3
STEP_WORK, WORK_A_PIECE = 30_000, 200


def dive(relaxation: Relaxation, best: Best, random: np.random.Generator) -> None:
    """Aim for the goal. Once that is lost, go on as long as the plan could be the best yet."""
    lp, run = relaxation.lp, relaxation.run
    fixed, counts, bins, next_try = NO_BINS, relaxation.order.counts, best.goal, math.inf
    while counts.any() and not best.settled:
        relaxation.pose(counts)
        for bound in relaxation.rounds(bins - fixed.bins):
            if bound >= lp.value - NEARLY or fixed.bins + bound >= best.value:
                break
        if fixed.bins + lp.value - NEARLY > best.value - 1:
            return
        bins = max(bins, fixed.bins + math.ceil(lp.value - NEARLY))
        with run.outer_stage("dive") as stage:
            whole = np.floor(lp.amounts + NEARLY).astype(np.int64)
            if lp.value < next_try:
                next_try = SHRINK * (lp.value - whole.sum())
                best.offer(Plan.of_all([fixed, _finished(relaxation, whole, bins - fixed.bins, random)]), "dive")
            if not whole.any():
                whole[np.argmax(lp.amounts * random.uniform(1 - NOISE, 1, len(whole)))] = 1
            taken, counts = realised(lp.patterns.repeated(whole), counts)
            fixed = Plan.of_all([fixed, taken])
            stage.work = STEP_WORK + WORK_A_PIECE * len(taken.kinds)
        if not taken.bins:
            return
    if not counts.any():
        best.offer(fixed, "dive")


def _finished(relaxation: Relaxation, whole: Counts, bins: int, random: np.random.Generator) -> Plan:
    """A plan for the counts last posed that keeps the LP's whole bins. It has ``bins`` if a short search finds how."""
    order, lp, run = relaxation.order, relaxation.lp, relaxation.run
    kept, left = realised(lp.patterns.repeated(whole), lp.counts)
    fractions = lp.amounts - whole
    likely = np.argsort(-fractions, kind="stable")[: np.count_nonzero(fractions > LIKELY)]
    rounded, left = realised(lp.patterns.selected(likely)._replace(times=np.ones_like(likely)), left)
    rest = Plan.of_all([rounded, filled(order.with_counts(left), FINISHING_TRIES, run)])
    bins -= kept.bins
    work = FINISHING_WORK_A_BIN * (min(bins, lp.kinds) + LEAST_BINS)
    return Plan.of_all([kept, tightened(order, rest, bins, work, random, run)])


def realised(wanted: Plan, counts: Counts) -> tuple[Plan, Counts]:
    """The bins as far as the counts allow, with the next smaller item for each that is lacking; and what is left."""
    left, patterns = counts.tolist(), []
    pieces = list(zip(wanted.kinds.tolist(), wanted.copies.tolist(), strict=True))
    for (start, stop), times in zip(pairwise(wanted.starts.tolist()), wanted.times.tolist(), strict=True):
        while times and (pattern := _substituted(pieces[start:stop], left)):
            used = min(times, *(left[kind] // copies for kind, copies in pattern.items()))
            for kind, copies in pattern.items():
                left[kind] -= used * copies
            times -= used
            patterns.append((pattern, used))
    return Plan.of_patterns(patterns), np.array(left, np.int64)


def _substituted(pieces: list[tuple[int, int]], left: list[int]) -> dict[int, int]:
    pattern: dict[int, int] = {}
    for kind, lacking in pieces:
        while lacking and kind < len(left):
            if taken := min(lacking, left[kind] - pattern.get(kind, 0)):
                pattern[kind] = pattern.get(kind, 0) + taken
                lacking -= taken
            kind += 1
    return pattern
