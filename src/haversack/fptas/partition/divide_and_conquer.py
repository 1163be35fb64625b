"""Divide and conquer over sorted values from one octave (``lemma:dc``).

Neighbours in sorted order are close, so the low levels of the tree have clustered sums and small layouts.
"""

from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from haversack.fptas.partition.bitset import BITS_PER_WORK
from haversack.fptas.partition.interval_list import IntervalList
from haversack.fptas.partition.leaves import CloseValues, Listed, Rounded, SmallItems
from haversack.fptas.partition.merge import CELL_WORK, PAIR_WORK, Merged
from haversack.fptas.partition.sums import Sums, Switches
from haversack.model.integers import NO_ITEMS, Ints, Positions
from haversack.model.run import Run

NODE_WORK = 30_000  # the Python around one merge
CACHED_BITS, UNCACHED_FACTOR = 1 << 23, 2  # measured: a bitset past this size is that much slower
MOST_LISTED = 20  # items whose sums are listed in one go
PLAIN_WORK = 1 << 26  # a few tenths of a second
CLOSE_WORK = 8  # one item of `CloseValues`


class Shape(NamedTuple):
    """All that the prediction of work needs to know about the values."""

    size: int
    total: int
    smallest: int
    largest: int

    @classmethod
    def of(cls, values: Ints) -> "Shape":
        return cls(len(values), int(values.sum()), int(values[0]), int(values[-1]))


class Tree:
    """The budget and predicted work of a balanced tree with ``2^depth`` leaves."""

    def __init__(self, shape: Shape, most: int, budget: int, depth: int, switches: Switches) -> None:
        self.depth = depth
        self.share = budget // (depth + 1)  # for the leaves, and for each level of merges
        count, total, smallest, largest = shape
        self.reach = most + budget  # the points behind a witness sum to no more than this, on any level
        # Rounding loses less than a step an item, and at most halves the smallest.
        self.longest = min(count, 2 * self.reach // smallest + 1)
        self.step = min(self.share // self.longest + 1, smallest)
        leaf_size = -(-count >> depth)
        listing = PAIR_WORK << leaf_size if leaf_size <= MOST_LISTED else np.inf
        bits = min(total >> depth, most) // self.step
        # Twice the shifts, since finding the items repeats them.
        shifting = leaf_size * min(total >> depth, 2 * most) // (self.step * BITS_PER_WORK)
        shifting = shifting * (UNCACHED_FACTOR if bits > CACHED_BITS else 1) + bits // 16
        self.listed = listing <= shifting
        self.work = (min(listing, shifting) + NODE_WORK) * 2**depth
        for level in range(depth):
            size, top = count / 2**level, min(total >> level, most)
            step = (
                max(
                    self.share * (total >> level) // total
                    if 4 * most >= total
                    else self.share * top // (4 * most + 1),
                    2,
                )
                // 2
            )
            cells = top / step
            if switches.clustered_layout:
                rows, spread = top / smallest + 1, (largest - smallest) / 2**level
                cells = min(cells, rows * (min(size / 8, rows) * spread / step + 2))
            self.work += (min(cells * CELL_WORK, PAIR_WORK * 2 ** min(size, 99)) + NODE_WORK) * 2**level


def cheapest_tree(shape: Shape, most: int, budget: int, switches: Switches) -> Tree:
    trees = (Tree(shape, most, budget, depth, switches) for depth in range(shape.size.bit_length()))
    return min(trees, key=lambda tree: tree.work)


def keeps_to_the_tree(work: float, run: Run) -> bool:
    """``method="fptas"`` asks for the paper's steps, so it takes no shortcut while they are cheap."""
    return run.method == "fptas" and run.work + work <= PLAIN_WORK


def single_leaf(
    values: Ints, positions: Positions, most: int, budget: int, most_work: float, run: Run
) -> Sums | None:
    """The sums without any merge, if neighbours are close or the list of intervals stays short."""
    if CloseValues.error_for(values) <= budget:
        with run.stage("close_values") as stage:
            stage.work = CLOSE_WORK * len(values)
            return CloseValues(values, positions, most)
    return IntervalList.find(SmallItems(NO_ITEMS, NO_ITEMS), values, positions, most, budget, most_work, run)


def sorted_sums(
    values: Ints,
    positions: Positions,
    most: int,
    budget: int,
    run: Run,
    switches: Switches,
    depth: int | None = None,
) -> Sums:
    """The sums of ascending values up to ``most``, with an error of at most ``budget``.

    The tree has ``2^depth`` leaves; by default the number with the least predicted work. The work of a single
    leaf of intervals cannot be predicted, so that is tried first, for as long as the tree would take.
    """
    if depth is not None:
        tree = Tree(Shape.of(values), most, budget, depth, switches)
        return _tree_sums(tree, values, positions, most, budget, run, switches)
    tree = cheapest_tree(Shape.of(values), most, budget, switches)
    if switches.single_leaf and not keeps_to_the_tree(tree.work, run):
        leaf = single_leaf(values, positions, most, budget, tree.work, run)
        if leaf is not None:
            return leaf
    return _tree_sums(tree, values, positions, most, budget, run, switches)


def _tree_sums(
    tree: Tree, values: Ints, positions: Positions, most: int, budget: int, run: Run, switches: Switches
) -> Sums:
    total = int(values.sum())
    edges = [len(values) * leaf >> tree.depth for leaf in range(2**tree.depth + 1)]
    parts = [slice(start, stop) for start, stop in pairwise(edges)]
    nodes: list[Sums] = [
        Listed(values[part], positions[part], most, run)
        if tree.listed
        else Rounded(values[part], positions[part], most, tree.step, run)
        for part in parts
    ]
    error = min(sum(node.error for node in nodes), tree.longest * (tree.step - 1))

    for levels_left in range(tree.depth, 0, -1):
        share = (budget - error) // levels_left
        # Without a limit, nodes share the level's budget by their totals. With one, only a few nodes can
        # contribute much to one sum, so half goes to an error in proportion to the point.
        relative = Fraction(share // 2, tree.reach) if 4 * most < total else Fraction(0)
        fixed = share - share // 2 if relative else share
        parts = [slice(left.start, right.stop) for left, right in zip(parts[::2], parts[1::2], strict=True)]
        merges = []
        for part, left, right in zip(parts, nodes[::2], nodes[1::2], strict=True):
            own = int(values[part].sum())
            period = own // (part.stop - part.start) if switches.clustered_layout else 0
            merges.append(Merged(left, right, most, fixed * own // total, run, period, relative))
        error += min(sum(merge.added for merge in merges), share)
        nodes = list(merges)
    nodes[0].error = error
    return nodes[0]
