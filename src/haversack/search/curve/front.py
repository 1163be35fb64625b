"""One pass of dynamic programming over a thinned Pareto front, in blocks of items."""

from collections.abc import Callable

import numpy as np

from haversack._kernels.knapsack import extend, extend_relaxed
from haversack.common.draft import Draft
from haversack.common.envelope import undominated
from haversack.common.witnesses import BLOCK, Witnesses
from haversack.model.integers import Ints, Mask, Positions, cell_bytes

EXACT = 127  # a precision that thins nothing


class Front:
    """Selections of all the ``fixed`` items and some of the ``free``, for the capacities in ``span``.

    Items are indices into the draft's order of efficiency. Before each block, ``active(start, weights,
    profits)`` says which points later items may still extend; the others retire. A ``relaxed`` front has no
    items behind it: each point bounds the selections that it stands in for.
    """

    def __init__(
        self,
        draft: Draft,
        fixed: Positions,
        free: Positions,
        span: tuple[int, int],
        precision: int,
        active: Callable[[int, Ints, Ints], Mask],
        relaxed: bool = False,
    ) -> None:
        run, profits, weights = draft.run, draft.relaxation.profits, draft.relaxation.weights
        earlier_tags: list[Ints] = []  # of the points that each block starts from
        start = np.array([[weights[fixed].sum()], [profits[fixed].sum()]], np.result_type(profits, weights))
        points = [*start, np.zeros(1, np.uint64)][: 3 - relaxed]
        point_bytes = 8 + 2 * cell_bytes(start)
        add_block = extend_relaxed if relaxed else extend
        retired, held = [], run.held
        for first in range(0, len(free), BLOCK):
            with run.stage("relaxed_front" if relaxed else "front") as stage:
                kept = active(first, points[0], points[1])
                if not kept.any():
                    break
                retired.append([column[~kept] for column in points])
                old_weights, old_profits, *tags = (column[kept] for column in points)
                earlier_tags += tags
                run.hold(8 * len(old_weights) + len(retired[-1][0]) * point_bytes)
                block = profits[free[first : first + BLOCK]], weights[free[first : first + BLOCK]]
                # The kernel's lists, and the arrays that it returns, share what is free.
                memory = max(run.free_memory - 3 * len(kept) * point_bytes, 0) * 24 // (24 + point_bytes)
                *points, work = add_block(old_weights, old_profits, *block, span[1], precision, memory, run.check)
                points = points[: 3 - relaxed]
                stage.work = work + 4 * len(kept) + 10_000
        retired.append(points)
        run.require((40 + 2 * point_bytes) * sum(len(each[0]) for each in retired))
        all_weights, all_profits, *tags = map(np.concatenate, zip(*retired, strict=True))
        front = undominated(all_profits, all_weights)
        front = front[max(int(np.searchsorted(all_weights[front], span[0], "right")) - 1, 0) :]
        self.weights, self.profits = all_weights[front], all_profits[front]
        self.witnesses = None
        if not relaxed:
            depths = np.searchsorted(np.cumsum([len(each[0]) for each in retired]), front, "right")
            self.witnesses = Witnesses.of_tags(
                draft.order[fixed], draft.order[free], depths, tags[0][front], earlier_tags
            )
        run.held = held + sum(each.nbytes for each in earlier_tags) + len(front) * (8 + point_bytes)
