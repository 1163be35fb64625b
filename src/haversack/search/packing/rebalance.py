"""Improving a split by dividing the heaviest part and one other anew, with the two-way tools."""

from bisect import insort
from collections.abc import Iterator

import numpy as np

from haversack._kernels.numbers import total_at
from haversack.model.integers import NARROW_LIMIT, Ints, Mask, Positions, cell_bytes
from haversack.model.run import Run
from haversack.search.packing.loads import Loads, members_of
from haversack.search.sums.differencing import POOL_SIZE, by_differencing, by_pool

# Up to this many values, equal counts are searched exactly rather than through pairs of values.
EXACT_COUNT_SIZE = 28
WORK_PER_PART = 100  # to list and rank the parts
PAIR_WORK = 10_000  # the Python around one pair of parts
WORK_PER_BYTE = 1  # of the values that are regrouped


def rebalance(loads: Loads, equal_counts: bool, keep: int, work: int) -> None:
    """Repeat until no partner lowers the heaviest part, the split is settled, or ``work`` is spent."""
    run, values = loads.run, loads.values
    setup_work = WORK_PER_BYTE * cell_bytes(values) * len(values) + WORK_PER_PART * loads.parts
    if loads.settled or work < setup_work:
        return
    with run.stage("rebalance") as stage:
        owners = loads.owners.copy()
        members = members_of(owners, loads.parts)
        ranking = sorted(zip(loads.sums.tolist(), range(loads.parts), strict=True))
        stage.work = setup_work
    stop, rank = run.work + work, 0
    try:
        while run.work < stop and ranking[-1][0] > loads.enough and ranking[-1][0] - ranking[rank][0] > 1:
            (heavy_sum, heavy), (light_sum, light) = ranking[-1], ranking[rank]
            with run.stage("rebalance") as stage:
                both = np.sort(np.append(members[heavy], members[light]), kind="stable")
                stage.work = WORK_PER_BYTE * cell_bytes(values) * len(both) + PAIR_WORK
            for side in _divisions(values[both], owners[both] == light, equal_counts, keep, run):
                side_sum = total_at(values[both], np.flatnonzero(side))
                if light_sum < side_sum < heavy_sum:
                    owners[both] = np.where(side, heavy, light)
                    members[heavy], members[light] = both[side], both[~side]
                    del ranking[-1], ranking[rank]
                    insort(ranking, (side_sum, heavy))
                    insort(ranking, (heavy_sum + light_sum - side_sum, light))
                    rank = 0
                    break
            else:
                rank += 1
    finally:
        loads.offer(owners, "rebalance")


def _divisions(values: Ints, lighter: Mask, equal_counts: bool, keep: int, run: Run) -> Iterator[Mask]:
    """One side each of some good splits of values that come largest first. ``lighter`` marks a side of one."""
    size, total = len(values), int(values.sum())
    if not equal_counts:
        yield _marked(_halve(values, keep, run), size)
        return
    # A zero makes up for the value that one side lacks.
    padded = np.append(values, np.zeros(size % 2, values.dtype))
    if len(padded) <= EXACT_COUNT_SIZE and total * (len(padded) + 2) < NARROW_LIMIT:
        # With the total added to every value, only equal counts come near an even split.
        yield _marked(_halve(padded + total + 1, len(padded), run), len(padded))[:size]
        return
    # Neighbours differ little, which gives the finest balance if no value stands out.
    places = np.arange(len(padded))
    yield _one_of_each_pair(padded, places[::2], places[1::2], keep, run)[:size]
    # One side's largest against the other's smallest can shift the most, as a value that stands out needs.
    lighter = np.append(lighter, np.full(size % 2, 2 * lighter.sum() < size))
    own, other = places[lighter], places[~lighter][::-1]
    yield _one_of_each_pair(padded, np.minimum(own, other), np.maximum(own, other), keep, run)[:size]


def _one_of_each_pair(values: Ints, larger: Positions, smaller: Positions, keep: int, run: Run) -> Mask:
    """The lighter side of a good split that parts each value at ``larger`` from its mate at ``smaller``."""
    takes_larger = _marked(_halve(values[larger] - values[smaller], keep, run), len(larger))
    return _marked(np.where(takes_larger, larger, smaller), len(values))


def _halve(values: Ints, keep: int, run: Run) -> Positions:
    half = int(values.sum()) // 2
    # A sample of many values does as well as all, provided that it outweighs any one of them.
    if len(values) > 2 * POOL_SIZE and 2 * int(values.max()) * len(values) <= half * POOL_SIZE:
        chosen = by_pool(values, half, keep, half, run)
        if chosen is not None:
            return chosen
    chosen = by_differencing(values, half, keep, half, run, halving=True)
    assert chosen is not None  # the lighter side of any split qualifies
    return chosen


def _marked(positions: Positions, size: int) -> Mask:
    marks = np.zeros(size, bool)
    marks[positions] = True
    return marks
