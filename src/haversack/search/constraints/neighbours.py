"""A large neighbourhood search: short searches of small, random cores around the best selection."""

import numpy as np
from numpy.typing import NDArray

from haversack.search.constraints.branching import Branching
from haversack.search.constraints.core import Core
from haversack.search.constraints.side import PARENT_SHARE, Side
from haversack.search.constraints.tabu import search_by_tabu
from haversack.search.knapsack.problem import Copies, Floats

FURTHEST = 8  # copies from the best selection
NEGLIGIBLE = 1e-9  # of the mean profit
FLOOR_SHARE = 0.5  # of the dearest cost in a core, that is added to all so that the noise can shuffle the cheapest

# Each search gets this share of the work so far, within these limits.
WORK_SHARE, LEAST_WORK = 1 / 8, 100_000
MOST_TREE_WORK, MOST_TABU_WORK = 1_500_000, 1_000_000

FIRST_TREE_SIZE, LEAST_TREE_SIZE = 12, 4  # the first is beyond the program's width
TREE_NOISE, TABU_NOISE = 1.0, 0.7
TABU_SIZES, SEVERITIES = (24, 40), (2, 12)  # the sizes are beyond the program's width

# Where items use less than this share of the rows, some cores gather around one item, or theirs would not compete.
SPARSE, LOCAL_SHARE, HOPS = 0.3, 0.75, 2
STRAY_PATHS = 0.01  # that an item with none is granted

FAVOUR = 3  # times the other's work, for the kind of search that last found a better selection


class Neighbours:
    """Tabu searches and trees take turns."""

    def __init__(self, root: Side) -> None:
        self._root, self._best, self._rows = root, root.best, root.program.width
        self._random = np.random.default_rng(root.best.run.seed)
        self._tree_size = FIRST_TREE_SIZE + self._rows
        self._charged = {self._by_tabu: 0.0, self._by_tree: 0.0}
        self._favoured = self._by_tabu
        self.work = 0
        self._negligible = NEGLIGIBLE * (np.abs(root.lp.values).mean() + 1)
        uses = root.program.floats[: root.program.constraints] != 0
        self._uses = uses.astype(np.float32) if uses.mean() < SPARSE else None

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
        losses = side.losses_from(base) + PARENT_SHARE * self._root.costs.clip(0)
        # However many items lose nothing, others get their chance.
        lossless = int(np.count_nonzero(losses <= self._negligible))
        rank = min(max(size, lossless + size // 2), len(program) - 1)
        floor = FLOOR_SHARE * np.partition(losses, rank)[rank] + self._negligible
        costs = (losses + floor) * np.exp(noise * self._random.standard_normal(len(losses)))
        if self._uses is not None and self._random.random() < LOCAL_SHARE:
            costs /= self._nearness(self._uses)
        items = side.cheapest(size, costs, base)
        ranges = np.clip([base[items] - FURTHEST, base[items] + FURTHEST], 0, program.counts[items])
        core = Core(program, self._best, base, items, ranges, [self._root.vertex.limits[-1]])
        core.work += 4 * len(program)
        return core

    def _nearness(self, uses: NDArray[np.float32]) -> Floats:
        """For each item, the square of the number of short paths to it from a random one, through shared rows."""
        paths = np.zeros(uses.shape[1], np.float32)
        paths[self._random.integers(len(paths))] = 1
        for _ in range(HOPS):
            paths = (uses @ paths) @ uses
        return (STRAY_PATHS + paths.astype(float)) ** 2
