"""The predicted work of each way to compute a function. Plain floats, so that any eps can be evaluated.

A unit of work is the one that `Run` counts. Profits and budgets may be in any one unit.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

# Measured costs.
UPDATES_PER_WORK = 16  # one item added to one cell
SMAWK_COST = 96  # updates that take as long as one cell of SMAWK
REGRID_COST = 8  # updates that take as long as copying a cell to the next grid
PAIRS_PER_WORK = 48  # in the vector kernel of a merge
CELL_WORK = 8  # one cell of a merge: laid out, put under a hull, and turned into a step
LEAST_BAND = 64  # pairs for each cell of a merge, however well the hulls do
WITH_RECOVERY = 1.6  # times the work of a chain alone
CALL_WORK = 10_000  # the Python around one grid of a chain, or around one merge

# A chain's time goes as 1 / sqrt(what rounding may lose * what changing grids may lose), so they go halves.
ROUNDING_SHARE = 0.5
# What merges get, where the items are split up for them.
MERGE_SHARE = 1 / 3
# A merge loses a step on each input, and one to the tolerance of its band.
STEPS_PER_MERGE = 3
# Allowed for one random partition's bands to miss a pair that matters.
FAILURE_PROBABILITY = 1e-9
TYPICAL_BAND = 1.5  # measured

# How wide a merge's band is, in profit, given an input's top, the largest profit, and the total of one group.
Band: TypeAlias = Callable[[float, float, float], float]


@dataclass(frozen=True)
class Shape:
    """What the work on some items of one class depends on."""

    count: float
    kinds: float  # distinct profits
    smallest: float
    largest: float
    total: float
    most: float  # the function is needed up to this profit
    longest: float  # no selection within that has more items

    def up_to(self, most: float) -> "Shape":
        most = min(most, self.most)
        return replace(self, most=most, longest=min(self.longest, max(most // self.smallest, 1)))

    def grid_size(self, tolerance: float, budget: float) -> float:
        """The grid size (delta) at which the grids in use sum to at most ``budget``.

        There are at most ``spread * size / tolerance + 2`` grids, and no more than distinct profits.
        """
        density = self.largest / self.smallest / max(tolerance, 1e-300)
        size = budget / (1 + math.sqrt(1 + density * budget))
        return min(max(size, budget / self.kinds), self.smallest)

    def passes(self, tolerance: float, leaves: int = 1) -> float:
        """About how many times the chains of some equal leaves, together, update a cell.

        The first copy of each profit visits every cell. A later copy visits only the cells that it may change.
        In a random order, the j-th item of a leaf changes about ``longest / j`` of them.
        """
        kinds = min(self.kinds, 1.5 * (self.largest - self.smallest) / max(tolerance, 1e-300) + 1)
        changing = leaves * self.longest
        later = changing * (1 + math.log(max(self.count / changing, 1)))
        return min(self.count, kinds + later, SMAWK_COST * kinds)


def table_work(passes: float, grids: float, cells: float) -> float:
    """A chain's passes and changes of grid on tables of this mean length, with the recovery of its items."""
    return WITH_RECOVERY * ((passes + REGRID_COST * grids) * cells / UPDATES_PER_WORK + grids * CALL_WORK)


def mean_top(start: float, added: float, most: float) -> float:
    """The mean length, in profit, of a table that grows evenly from ``start`` by ``added``, but not past ``most``."""
    room = max(most - start, 0)
    return start + added / 2 if added <= room else most - room**2 / (2 * added)


def one_grid_work(shape: Shape, budget: float, start: float = 0) -> float:
    """A chain with every profit rounded to the same grid. That suits short selections."""
    size = budget / (shape.longest + 1)
    return table_work(shape.passes(size), 1, mean_top(start, shape.total, shape.most) / size)


def chain_work(shape: Shape, budget: float, start: float = 0) -> float:
    """One chain that begins on a table up to the profit ``start``."""
    return min(one_grid_work(shape, budget, start), many_grids_work(shape, budget, start))


def many_grids_work(shape: Shape, budget: float, start: float = 0, leaves: int = 1, sharing: float = 1) -> float:
    """A chain over a set of grids, or one in each of some equal leaves.

    The grids may sum to ``sharing`` times their budget, where the chains on them never lose all of it at once.
    """
    tolerance, regridding = ROUNDING_SHARE * budget / shape.longest, (1 - ROUNDING_SHARE) * budget * sharing
    size = max(shape.grid_size(tolerance, regridding), 1e-300)
    grids = min(max(regridding / size, leaves), shape.count)
    return table_work(
        shape.passes(tolerance, leaves), grids, mean_top(start, shape.total / leaves, shape.most) / size
    )


def merge_work(left: float, right: float, step: float, band: float = math.inf) -> float:
    """A merge of functions up to these profits, if only splits within a ``band`` of profit are looked at."""
    rows, columns = left / step + 1, right / step + 1
    pairs = min(rows * columns, (rows + columns) * max(band / step, LEAST_BAND))
    return pairs / PAIRS_PER_WORK + (rows + columns) * CELL_WORK + CALL_WORK


def lowest_step(budget: float, depth: int) -> float:
    """The step of the lowest merges in a tree of this depth, whose merges lose ``budget`` together.

    The step doubles from level to level. A merge's inputs are then half a step from its grid at most, so that
    it loses two steps, and only the lowest merges lose three.
    """
    return budget / (2 * depth + 1) / 2 ** (depth - 1)


def hoeffding_reach(squares: float, probability: float) -> float:
    """How far apart a selection's profits in two halves can be, except with this probability.

    Independent fair coins each send a profit to one side or the other. ``squares`` bounds the sum of those
    profits' squares.
    """
    return math.sqrt(2 * squares * max(math.log(2 / probability), 0))


def group_count(shape: Shape, budget: float) -> float:
    """About how many groups (Delta_1) a random partition has to deal out."""
    half = budget * (1 - MERGE_SHARE) / 2
    return min(max(half / max(shape.grid_size(half / shape.longest, half), 1e-300), 1), shape.count)


def least_band(top: float, largest: float, group: float) -> float:
    """The hulls rule out nearly every split, as they do for functions that lie close to them."""
    return 0


def typical_band(top: float, largest: float, group: float) -> float:
    """With correlated items, the hulls leave about the square root of the number of items."""
    return TYPICAL_BAND * math.sqrt(top * largest)


def hoeffding_band(top: float, largest: float, group: float) -> float:
    """The hulls rule out nothing. A merge deals ``top / group`` pairs of groups."""
    return hoeffding_reach(top * group, FAILURE_PROBABILITY)


def tree_work(shape: Shape, budget: float, depth: int, band: Band) -> float:
    """A random partition into ``2^depth`` leaves."""
    if not depth:
        return chain_work(shape, budget)
    work = many_grids_work(shape, budget * (1 - MERGE_SHARE), leaves=2**depth)
    group = shape.total / group_count(shape, budget)
    for height in range(depth):
        merges = 2 ** (depth - 1 - height)
        half = shape.total / merges / 2
        top, step = min(half, shape.most), lowest_step(budget * MERGE_SHARE, depth) * 2**height
        work += merges * merge_work(top, top, step, band(half, shape.largest, group))
    return work


def cheapest_tree(shape: Shape, budget: float, band: Band) -> tuple[float, int]:
    """The least work of a random partition, and the depth that has it."""
    depths = range(int(group_count(shape, budget)).bit_length())
    return min((tree_work(shape, budget, depth, band), depth) for depth in depths)


def least_work(shape: Shape, budget: float) -> float:
    """The work on a function if the hulls do well."""
    return cheapest_tree(shape, budget, least_band)[0]


def scale_budget(budget: float, parts: int) -> float:
    """What one layer of `up_to` may lose at its largest scale. The layers are the chains and each level of merges."""
    # The nodes of a layer use scales that sum to three times the largest at most.
    return budget * (1 - ROUNDING_SHARE) / 3 / parts.bit_length()


def up_to_work(shape: Shape, budget: float, parts: int) -> float:
    """The function up to ``shape.most`` (B), with its grids in a power of two of parts."""
    if parts == 1:
        return chain_work(shape, budget)
    layer = scale_budget(budget, parts)
    chains = many_grids_work(shape, budget, sharing=parts * layer / ((1 - ROUNDING_SHARE) * budget))
    merges = (parts - 1) * merge_work(shape.most, shape.most, layer / STEPS_PER_MERGE)
    return parts.bit_length() * (chains + merges)


def cheapest_parts(shape: Shape, budget: float) -> int:
    counts = (2**power for power in range(int(shape.longest).bit_length()))
    return min(counts, key=lambda parts: up_to_work(shape, budget, parts))
