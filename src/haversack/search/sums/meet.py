"""Meet in the middle: the best of all 2^n subsets in about 2^(n/2) time and 2^(n/4) memory."""

import numpy as np

from haversack._kernels.sums import meet
from haversack.fptas.partition.leaves import every_sum, subset_with_sum
from haversack.model.integers import Ints, Positions, cell_bytes, distinct, joined
from haversack.model.run import Run


def meeting_work(size: int) -> float:
    return 3 * 2 ** min(size / 2, 200)


def affordable_size(work: float) -> int:
    """How many values can meet for this much work."""
    return int(2 * np.log2(max(work / 3, 1)))


def best_subset(values: Ints, target: int, known: int, enough: int, run: Run) -> Positions | None:
    """Indices of the values with the largest sum up to ``target``, or of any that reach ``enough``.

    Returns None if no sum is above ``known``.
    """
    total = int(values.sum())
    if target < 0 or known >= min(target, total):
        return None
    if total <= target:
        return np.arange(len(values))
    with run.stage("meet_in_the_middle") as stage:
        # Dealing the sorted values keeps the four lists alike in range.
        order = np.argsort(values, kind="stable")
        quarters = [order[start::4] for start in (0, 2, 1, 3)]
        run.require((1 << 20) + (800 + 4 * cell_bytes(values) << len(quarters[0])))
        tables = [every_sum(values[quarter]) for quarter in quarters]
        a, b, c, d = map(distinct, tables)
        best, left, work = meet(a, b, c, d, target, max(known, -1), max(min(enough, target), 0), run.check)
        stage.work = work + 30_000
        if left < 0:
            return None
        sums = (*_split(a, b, left), *_split(c, d, best - left))
        return joined(
            quarter[subset_with_sum(table, own)] for quarter, table, own in zip(quarters, tables, sums, strict=True)
        )


def _split(first: Ints, second: Ints, total: int) -> tuple[int, int]:
    rests = total - first.astype(np.result_type(first, second))
    own = int(first[(second[np.searchsorted(second[:-1], rests)] == rests).argmax()])
    return own, total - own
