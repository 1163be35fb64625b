"""One pass of dynamic programming over a thinned Pareto front, in blocks of items."""

from collections.abc import Callable

import numpy as np

from haversack._kernels import states
from haversack.model.integers import Ints, Mask, Positions, cell_bytes, joined
from haversack.model.run import Run

BLOCK = 32  # the items that one tag can remember


class Front:
    """The points that a pass leaves, and the tags that lead back to their items.

    Before each block, ``active(start, weights, uppers)`` says which points later items may still extend; the
    others retire. ``uppers`` holds, for each point, the most profit among the selections it stands in for.
    """

    def __init__(
        self,
        profits: Ints,
        weights: Ints,
        positions: Positions,
        capacity: int,
        precision: int,
        active: Callable[[int, Ints, Ints], Mask],
        run: Run,
    ) -> None:
        self.positions = positions
        self.tags: list[Ints] = []  # of the points that each block starts from
        dtype = np.result_type(profits, weights)
        points = [*np.zeros((3, 1), dtype), np.zeros(1, np.uint64)]
        point_bytes = 8 + 3 * cell_bytes(points[0])
        retired = []
        for start in range(0, len(profits), BLOCK):
            with run.stage("front") as stage:
                kept = active(start, points[0], points[2])
                if not kept.any():
                    break
                retired.append([column[~kept] for column in points])
                old_weights, old_profits, old_uppers, tags = (column[kept] for column in points)
                self.tags.append(tags)
                run.hold(tags.nbytes + len(retired[-1][0]) * point_bytes)
                block = profits[start : start + BLOCK], weights[start : start + BLOCK]
                memory = max(run.free_memory - 3 * len(kept) * point_bytes, 0) * 32 // (32 + 2 * point_bytes)
                *points, work = states.extend(
                    old_weights, old_profits, old_uppers, *block, capacity, precision, memory, run.check
                )
                stage.work = work + 4 * len(kept) + 10_000
        retired.append(points)
        run.require(2 * point_bytes * sum(len(each[0]) for each in retired))
        self.weights, self.profits, self.uppers, self.last_tags = map(np.concatenate, zip(*retired, strict=True))
        self.ends = np.cumsum([len(each[0]) for each in retired])

    def items_at(self, point: int) -> Positions:
        tag, items = int(self.last_tags[point]), []
        for block in reversed(range(np.searchsorted(self.ends, point, "right"))):
            items.append(block * BLOCK + np.flatnonzero(tag % 2**BLOCK >> np.arange(BLOCK) & 1))
            tag = int(self.tags[block][tag >> BLOCK])
        return self.positions[joined(items)]
