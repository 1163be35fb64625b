"""A short way to the answer for the usual arguments: int64 weights, int64 or float64 profits, and few copies.

One kernel call checks and scales them, and another runs the engine's opening. Where that proves an optimum, as it
mostly does, the whole call takes microseconds. Anything else goes the long way, through `Posed`.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from haversack._kernels.knapsack import open_all, usual_core
from haversack.model.results import Selection
from haversack.model.run import Run
from haversack.search.knapsack.core import Core
from haversack.search.knapsack.opening import Effort, core_effort

# A core; the decimal places that float profits were scaled by; and the positions of those that were rounded up.
Usual: TypeAlias = tuple[Core, int | None, Sequence[int]]


def opened_answer(usual: Usual, effort: Effort, run: Run) -> Selection | None:
    """The optimum, if the opening proves one and nobody is waiting to hear of progress."""
    core, places, rounded = usual
    value, bound, weight, items, copies, work, seconds = core.open(effort)
    if value < bound or run.progress is not None or (rounded and (not run.may_round or copies[rounded].any())):
        return None
    stats = {"core": {"seconds": seconds, "work": work}}
    return Selection.proven(value if places is None else value / 10**places, weight, items, copies, "core", stats)


def opened_answers(instances: Sequence[Sequence[Any]], run: Run) -> list[Selection | None]:
    """`opened_answer` for each profits, weights and capacity, all opened in one kernel call without the GIL."""
    usuals = [usual_core(profits, weights, capacity, None, np.ndarray) for profits, weights, capacity in instances]
    cores = [usual[0] for usual in usuals if usual]
    efforts = [core_effort(core.size, run) for core in cores]
    open_all(cores, efforts)
    own_efforts = iter(efforts)
    return [opened_answer(usual, next(own_efforts), run) if usual else None for usual in usuals]
