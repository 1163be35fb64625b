"""One pass of dynamic programming over a thinned Pareto front, in blocks of items."""

from collections.abc import Callable

import numpy as np

from haversack._kernels import states
from haversack.model.integers import Ints, Mask, Positions, cell_bytes, joined
from haversack.model.run import Run

BLOCK = 32  # the items that one tag can remember


class Front:
    """The points that a pass leaves, and the tags that lead back to their items.

    Before each block, ``active(start, weights, profits)`` says which points later items may still extend; the
    others retire. A ``relaxed`` front has no items: each point bounds the selections that it stands in for.
    """

    def __init__(
        self,
        items: tuple[Ints, Ints, Positions],
        capacity: int,
        precision: int,
        active: Callable[[int, Ints, Ints], Mask],
        run: Run,
        relaxed: bool = False,
    ) -> None:
        profits, weights, self.positions = items
        self.tags: list[Ints] = []  # of the points that each block starts from
        points = [*np.zeros((2, 1), np.result_type(profits, weights)), np.zeros(1, np.uint64)][: 3 - relaxed]
        point_bytes = 8 + 2 * cell_bytes(points[0])
        extend = states.extend_relaxed if relaxed else states.extend
        retired = []
        for start in range(0, len(profits), BLOCK):
            with run.stage("relaxed_front" if relaxed else "front") as stage:
                kept = active(start, points[0], points[1])
                if not kept.any():
                    break
                retired.append([column[~kept] for column in points])
                old_weights, old_profits, *tags = (column[kept] for column in points)
                self.tags += tags
                run.hold(8 * len(old_weights) + len(retired[-1][0]) * point_bytes)
                block = profits[start : start + BLOCK], weights[start : start + BLOCK]
                # The kernel's lists, and the arrays that it returns, share what is free.
                memory = max(run.free_memory - 3 * len(kept) * point_bytes, 0) * 24 // (24 + point_bytes)
                *points, work = extend(old_weights, old_profits, *block, capacity, precision, memory, run.check)
                points = points[: 3 - relaxed]
                stage.work = work + 4 * len(kept) + 10_000
        retired.append(points)
        run.require(2 * point_bytes * sum(len(each[0]) for each in retired))
        self.weights, self.profits, *self.last_tags = map(np.concatenate, zip(*retired, strict=True))
        self.ends = np.cumsum([len(each[0]) for each in retired])

    def items_at(self, point: int) -> Positions:
        tag, items = int(self.last_tags[0][point]), []
        for block in reversed(range(np.searchsorted(self.ends, point, "right"))):
            items.append(block * BLOCK + np.flatnonzero(tag % 2**BLOCK >> np.arange(BLOCK) & 1))
            tag = int(self.tags[block][tag >> BLOCK])
        return self.positions[joined(items)]
