"""The sums of all the classes, as a few sets that remain to be merged.

Each set and each merge takes a share of the budget, and so needs a finer grid. Classes that one leaf or one
lattice can take together need no shares, so they are pooled.
"""

import math
from collections.abc import Sequence

import numpy as np

from haversack.fptas.partition.class_sums import class_sums, lattice_sums, search_limit, spacing_of
from haversack.fptas.partition.divide_and_conquer import Shape, cheapest_tree, keeps_to_the_tree, single_leaf
from haversack.fptas.partition.leaves import CloseValues
from haversack.fptas.partition.merge import CELL_WORK
from haversack.fptas.partition.reduction import Reduction, ValueClass
from haversack.fptas.partition.sums import Sums, Switches
from haversack.model.run import Run

# Of the budget, for the sets; the merges get what they leave.
CLASS_SHARE, UNMERGED_SHARE = 0.5, 0.9
# Classes have dense ranges, which spare most of their merges, from about this many times 1 / sqrt(eps) items.
DENSE_COUNT = 1 / 8


def sums_of_classes(
    reduction: Reduction, most: int, budget: int, unmerged: int, run: Run, switches: Switches
) -> list[Sums]:
    """Sets, narrowest first, whose errors leave some of the budget for merging all but ``unmerged`` of them."""
    classes = sorted(reduction.classes, key=lambda each: each.total)
    if len(classes) > 1 and switches.single_leaf:
        work = _work_apart(classes, most, budget, unmerged, switches)
        if not keeps_to_the_tree(work, run) and (
            pooled := _pooled_sums(reduction, most, budget, work, run, switches)
        ):
            return [pooled]
    spare, claims = _spare(classes, budget, unmerged), _claims(classes)
    sets = []
    for index, (values, nodes) in enumerate(classes):
        sets.append(class_sums(values, nodes, most, spare * claims[index] // sum(claims[index:]), run, switches))
        spare -= sets[-1].error
    return sets


def _spare(classes: Sequence[ValueClass], budget: int, unmerged: int) -> int:
    return int(budget * (CLASS_SHARE if len(classes) > unmerged else UNMERGED_SHARE))


def _claims(classes: Sequence[ValueClass]) -> list[int]:
    """A class costs its total over its share, so shares by the square root minimise the sum."""
    return [math.isqrt(each.total) for each in classes]


def _pooled_sums(
    reduction: Reduction, most: int, budget: int, work_apart: float, run: Run, switches: Switches
) -> Sums | None:
    """All classes as one set, if that takes no more work than is predicted for them apart.

    ``method="fptas"`` pools them only for a certificate. One list of all the sums would replace the scheme.
    """
    # Doubled items shorten a list's work, but they lie further from their neighbours and from a lattice.
    items = reduction.rounded
    total, share = items.total, int(budget * UNMERGED_SHARE)
    work = search_limit(work_apart, total, budget)
    if CloseValues.error_for(items.values) <= share:
        return single_leaf(*items, most, share, work, run)
    few = len(items.values) ** 2 * budget < DENSE_COUNT**2 * total
    spacing_limit = min(work, total / (budget + 1)) if few else work
    spacing = spacing_of(items.values, share, spacing_limit, run) if switches.dense_range else None
    if spacing is not None and (sums := lattice_sums(*items, spacing, most, share, work, run, switches)):
        return sums
    return None if run.method == "fptas" else single_leaf(*_pooled(reduction.classes), most, share, work, run)


def _pooled(classes: Sequence[ValueClass]) -> ValueClass:
    """The classes' members in ascending order. Unlike those of one class, they may repeat and span octaves."""
    values, nodes = map(np.concatenate, zip(*classes, strict=True))
    order = np.argsort(values, kind="stable")
    return ValueClass(values[order], nodes[order])


def _work_apart(classes: Sequence[ValueClass], most: int, budget: int, unmerged: int, switches: Switches) -> float:
    """The predicted work of a tree for each class, and of their merges by FFT."""
    spare, claims = _spare(classes, budget, unmerged), _claims(classes)
    shares = [spare * claim // sum(claims) for claim in claims]
    trees = (
        cheapest_tree(Shape.of(each.values), most, share, switches)
        for each, share in zip(classes, shares, strict=True)
    )
    # Merges share by the square root of their lengths too, and each loses two cells.
    lengths = np.minimum(np.cumsum([each.total for each in classes]), most)[1 : len(classes) + 1 - unmerged]
    cells = 2 * np.sqrt(lengths).sum() ** 2 / (budget - spare + 1)
    return sum(tree.work for tree in trees) + CELL_WORK * cells
