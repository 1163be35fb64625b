"""A large neighbourhood search: exact searches of small, random cores around the best selection."""

import numpy as np

from haversack.search.constraints.core import Core
from haversack.search.constraints.side import Side

FIRST_SIZE = 12  # beyond the number of rows
FURTHEST = 8  # copies from the best selection
NOISE = 1.0
LEAST_WORK, CORE_WORK = 100_000, 300_000
FLOOR_SHARE = 0.5


class Neighbours:
    """The cores grow while their searches end in time, and shrink while they do not."""

    def __init__(self, root: Side) -> None:
        self.root = root
        self.size = float(FIRST_SIZE + len(root.program.matrix))
        self.work = 0
        self._random = np.random.default_rng(root.best.run.seed)

    def search(self, side: Side) -> None:
        program, best = side.program, side.best
        base = side.base if best.copies is None else best.copies
        losses = side.losses_from(base) + self.root.costs.clip(0) / 8
        size = min(int(self.size), len(program))
        floor = FLOOR_SHARE * np.partition(losses, size - 1)[size - 1] + 1e-9
        costs = (losses + floor) * np.exp(NOISE * self._random.standard_normal(len(losses)))
        items = side.cheapest(size, costs, base)
        ranges = np.clip([base[items] - FURTHEST, base[items] + FURTHEST], 0, program.counts[items])
        core = Core(program, best, base, items, ranges, [self.root.vertex.limits[-1]])
        core.search(min(max(self.work // 8, LEAST_WORK), CORE_WORK * len(program.matrix)), False)
        self.size = max(self.size + (1 if core.done else -1), 4)
        self.work += core.work
