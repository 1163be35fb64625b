"""Splits of very many copies: deal most of them out evenly, and search only on the rest."""

from collections.abc import Callable

import numpy as np

from haversack.model.errors import Interrupted
from haversack.model.integers import Positions, common_divisor
from haversack.model.numbers import Column
from haversack.model.results import Split
from haversack.model.run import DEFAULT_EPS, Run
from haversack.reductions.copies import total
from haversack.reductions.splits import split_details

SEARCHED_COPIES = 1 << 14  # about this many are kept back to even the parts out with, and one of each for each part
LEAST_DEALT = 1 << 18  # fewer save too little


class _TrialRun(Run):
    """A search of limited effort and without reports, which stops when the caller's run does."""

    __slots__ = ("outer",)

    def __init__(self, outer: Run) -> None:
        super().__init__(outer.eps or None, seed=outer.seed, threads=outer.threads)
        self.outer, self.stats, self._memory = outer, outer.stats, outer.free_memory

    def check(self) -> None:
        self.outer.check()


def dealt_split(
    column: Column, counts: Positions, parts: int, run: Run, solve: Callable[[Positions, Run], Split]
) -> Split | None:
    """A split that is proven to be within eps, or that a limit cut short; otherwise None.

    ``solve`` splits the given counts. Its bound says nothing of splits that deal differently, so the proof is
    by the mean sum alone.
    """
    kept = 1 + SEARCHED_COPIES // (parts * max(len(counts), 1))
    dealt = np.maximum(counts // parts - kept, 0)
    if dealt.sum() * parts < max(LEAST_DEALT, counts.sum() // 2):
        return None
    try:
        found = solve(counts - dealt * parts, _TrialRun(run))
    except Interrupted as interrupt:
        found = interrupt.result

    shared_sum, divisor = total(column.integers, dealt), common_divisor(column.integers[counts > 0])
    sums = [shared_sum + sum(column.integers[part].tolist()) for part in found.parts]
    if parts == 2:
        value, bound = min(sums), sum(sums) // (2 * divisor) * divisor
    else:
        value, bound = max(sums), -(-sum(sums) // (parts * divisor)) * divisor
    if found.status in ("time_limit", "memory_limit", "interrupted"):
        status = found.status
    elif abs(value - bound) <= (DEFAULT_EPS if run.proving else run.eps) * abs(value):
        status = "within_eps"
    else:
        return None
    shared = np.repeat(np.arange(len(counts)), dealt)
    members = [np.sort(np.append(shared, part), kind="stable") for part in found.parts]
    details = split_details(column, members, sums) | {"_item_count": len(counts)}
    return Split.conclude(run, column.unit, value, bound, status, found.method, details)
