"""Cardinality bounds for values that gather in a few clusters, and the selections that they point to.

Taking k values from a cluster gives a sum between its k smallest and its k largest. If no choice of counts
has the target inside its range, the best range's top is optimal. Otherwise swaps within the clusters, which
keep the counts, close in on the target. One cluster gives the plain cardinality bound.
"""

import math
from functools import reduce

import numpy as np

from haversack.model.incumbent import Standing
from haversack.model.integers import Ints, Positions, cell_bytes, joined, prefix_sums
from haversack.search.sums.differencing import by_pool

MOST_CLUSTERS = 48
# Gaps count as borders when they are this many times the next widest.
BORDER_RATIO = 4
COMBINATION_WORK = 40


def clusterings(values: Ints) -> list[list[slice]]:
    """Up to three ways to cut ascending values at their widest gaps, starting with no cut at all."""
    gaps = np.diff(values).astype(float)
    widest = np.argpartition(-gaps, min(MOST_CLUSTERS, len(gaps) - 1))[: MOST_CLUSTERS + 1]
    widest = widest[np.lexsort((widest, -gaps[widest]))]
    ratios = gaps[widest[:-1]] / (gaps[widest[1:]] + 1)
    counts = [
        0,
        *(int(index) + 1 for index in np.argsort(-ratios, kind="stable")[:2] if ratios[index] > BORDER_RATIO),
    ]
    edges = ([0, *sorted((widest[:count] + 1).tolist()), len(values)] for count in counts)
    return [list(map(slice, each, each[1:])) for each in edges]


class Ranges:
    """The least and greatest sum for each combination of counts from some clusters."""

    def __init__(self, values: Ints, clusters: list[slice], windows: list[range]) -> None:
        self.clusters, self.windows = clusters, windows
        self.lows, self.highs = (
            reduce(
                lambda sums, own: np.add.outer(sums, own).ravel(),
                (
                    prefix_sums(values[part][::way])[each.start : each.stop]
                    for part, each in zip(clusters, windows, strict=True)
                ),
                np.zeros(1, values.dtype),
            )
            for way in (1, -1)
        )

    def counts(self, index: int) -> list[tuple[slice, int]]:
        offsets = np.unravel_index(index, [len(window) for window in self.windows]) if self.windows else ()
        return [(part, window[at]) for part, window, at in zip(self.clusters, self.windows, offsets, strict=True)]


def search_clusters(
    values: Ints, order: Positions, clusters: list[slice], target: int, work: int, keep: int, best: Standing
) -> bool:
    """Try about ``work`` worth of combinations of counts. Returns whether that was all of them.

    ``values`` ascend, and ``order`` holds their positions.
    """
    sides = _affordable_sides(clusters, target / int(values.sum()), work // COMBINATION_WORK)
    if sides is None:
        return False
    exhaustive = all(
        len(window) == part.stop - part.start + 1 for side in sides for part, window in zip(*side, strict=True)
    )
    with best.run.stage("clusters") as stage:
        size = sum(math.prod(map(len, windows)) for _, windows in sides) + len(values)
        best.run.require(size * (32 + 8 * cell_bytes(values)))
        stage.work = size * COMBINATION_WORK // 2
        left, right = (Ranges(values, *side) for side in sides)
        top, pair = _highest_reach(left, right, target)
        if exhaustive:
            best.tighten(min(top, target), "clusters")
        if pair is None:
            return exhaustive
        if top > target:
            pair = _most_central(left, right, target) or pair
        counts = left.counts(pair[0]) + right.counts(pair[1])

    if top <= target:
        best.offer(top, joined(order[part.stop - count : part.stop] for part, count in counts), "clusters")
        return exhaustive
    # Starting from the smallest of each cluster, all the swaps together give the largest.
    taken = joined(np.arange(part.start, part.start + count) for part, count in counts)
    steps = [(part, np.arange(min(count, part.stop - part.start - count))) for part, count in counts]
    outgoing = joined(part.start + step for part, step in steps)
    incoming = joined(part.stop - 1 - step for part, step in steps)
    base = int(values[taken].sum())
    swaps = by_pool(
        values[incoming] - values[outgoing], target - base, keep, best.bound - best.slack - base, best.run
    )
    if swaps is not None:
        taken = joined((np.setdiff1d(taken, outgoing[swaps], assume_unique=True), incoming[swaps]))
    best.offer(int(values[taken].sum()), order[taken], "clusters")
    return exhaustive


def _affordable_sides(
    clusters: list[slice], share: float, most: int
) -> list[tuple[list[slice], list[range]]] | None:
    """The clusters in two sides of at most ``most`` combinations, with counts near their share if need be."""
    by_size = sorted(clusters, key=lambda part: part.start - part.stop)
    width = by_size[0].stop - by_size[0].start + 1
    while width >= 2:
        sides: list[tuple[list[slice], list[range]]] = [([], []), ([], [])]
        for part in by_size:
            size = part.stop - part.start
            first = max(min(round(share * size - (width - 1) / 2), size + 1 - width), 0)
            parts, windows = min(sides, key=lambda side: math.prod(map(len, side[1])))
            parts.append(part)
            windows.append(range(first, min(first + width, size + 1)))
        if all(len(windows) <= 1 or math.prod(map(len, windows)) <= most for _, windows in sides):
            return sides
        width = width * 3 // 4
    return None


def _highest_reach(left: Ranges, right: Ranges, target: int) -> tuple[int, tuple[int, int] | None]:
    """The greatest top among the combinations whose bottom is within the target, and that combination."""
    order = np.argsort(right.lows, kind="stable")
    tops = np.maximum.accumulate(right.highs[order])
    partners = np.searchsorted(right.lows[order], target - left.lows, "right") - 1
    reaches = np.where(partners >= 0, left.highs + tops[partners], -1)
    own = int(reaches.argmax())
    partner = int(order[np.searchsorted(tops, tops[partners[own]])])
    return int(reaches[own]), (own, partner) if partners[own] >= 0 else None


def _most_central(left: Ranges, right: Ranges, target: int) -> tuple[int, int] | None:
    """A combination with the target deep inside its range, where sums are densest."""
    own_middles, middles = (side.lows + (side.highs - side.lows) // 2 for side in (left, right))
    order = np.argsort(middles, kind="stable")
    above = np.searchsorted(middles[order][:-1], target - own_middles)
    partners = order[np.array([above, np.maximum(above - 1, 0)])]
    depths = np.minimum(target - left.lows - right.lows[partners], left.highs + right.highs[partners] - target)
    side, own = np.unravel_index(depths.argmax(), depths.shape)
    return (int(own), int(partners[side, own])) if depths[side, own] >= 0 else None
