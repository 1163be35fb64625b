"""A large neighbourhood search: short searches of small, random cores around the best selection."""

import numpy as np

from haversack.search.constraints.branching import Branching
from haversack.search.constraints.core import Core
from haversack.search.constraints.side import PARENT_SHARE, Side
from haversack.search.constraints.tabu import search_by_tabu
from haversack.search.knapsack.problem import Copies

FURTHEST = 8  # copies from the best selection
FLOOR_SHARE = 0.5  # of the dearest cost in a core, that is added to all so that the noise can shuffle the cheapest

# Each search gets this share of the work so far, within these limits.
WORK_SHARE, LEAST_WORK = 1 / 8, 100_000
MOST_TREE_WORK, MOST_TABU_WORK = 1_500_000, 1_000_000

FIRST_TREE_SIZE, LEAST_TREE_SIZE = 12, 4  # the first is beyond the number of rows
TREE_NOISE, TABU_NOISE = 1.0, 0.7
TABU_SIZES, SEVERITIES = (24, 40), (2, 12)  # the sizes are beyond the number of rows

FAVOUR = 3  # times the other's work, for the kind of search that last found a better selection


class Neighbours:
    """Tabu searches and trees take turns."""

    def __init__(self, root: Side) -> None:
        self._root, self._best, self._rows = root, root.best, len(root.program.matrix)
        self._random = np.random.default_rng(root.best.run.seed)
        self._tree_size = FIRST_TREE_SIZE + self._rows
        self._charged = {self._by_tabu: 0.0, self._by_tree: 0.0}
        self._favoured = self._by_tabu
        self.work = 0

    def search(self, sides: list[Side]) -> int:
        """One core, by the prices of one of the sides. Returns the work."""
        side = sides[self._random.integers(len(sides))]
        search, value = min(self._charged, key=self._charged.__getitem__), self._best.value
        work = search(side, side.base if self._best.copies is None else self._best.copies)
        self._charged[search] += work / (FAVOUR if search == self._favoured else 1)
        if self._best.value > value:
            self._favoured = search
        self.work += work
        return work

    def _by_tree(self, side: Side, base: Copies) -> int:
        """The cores grow while their searches end in time, and shrink while they do not."""
        core = self._random_core(side, base, self._tree_size, TREE_NOISE)
        tree = Branching(core)
        tree.search(self._allowance(core, MOST_TREE_WORK), proving=False)
        self._tree_size = max(self._tree_size + (1 if tree.done else -1), LEAST_TREE_SIZE)
        return core.work

    def _by_tabu(self, side: Side, base: Copies) -> int:
        core = self._random_core(side, base, self._rows + int(self._random.integers(*TABU_SIZES)), TABU_NOISE)
        severity = float(np.exp(self._random.uniform(*np.log(SEVERITIES))))
        work, seed = self._allowance(core, MOST_TABU_WORK), int(self._random.integers(1 << 62))
        search_by_tabu(core, base, self._root.vertex.prices, severity, work, seed)
        return core.work

    def _allowance(self, core: Core, most: int) -> int:
        """Never less than it took to set the core up."""
        return max(min(int(self.work * WORK_SHARE), most), LEAST_WORK, core.work)

    def _random_core(self, side: Side, base: Copies, size: int, noise: float) -> Core:
        program = side.program
        size = min(size, len(program))
        losses = side.losses_from(base) + PARENT_SHARE * self._root.costs.clip(0)
        floor = FLOOR_SHARE * np.partition(losses, size - 1)[size - 1] + np.finfo(float).tiny
        costs = (losses + floor) * np.exp(noise * self._random.standard_normal(len(losses)))
        items = side.cheapest(size, costs, base)
        ranges = np.clip([base[items] - FURTHEST, base[items] + FURTHEST], 0, program.counts[items])
        core = Core(program, self._best, base, items, ranges, [self._root.vertex.limits[-1]])
        core.work += 4 * len(program)
        return core
