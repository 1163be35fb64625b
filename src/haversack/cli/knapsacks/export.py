"""Each row's knapsack, for ``-o``."""

import math
from typing import Any

import numpy as np

from haversack.cli.export import Added
from haversack.model.integers import Positions
from haversack.model.packing import Packing


def contents(result: Packing, knapsack: int) -> list[tuple[int, int]]:
    """The positions in a knapsack, each with its copies."""
    assert result.bin_patterns is not None
    return result.layout.pieces(result.bin_patterns.item(knapsack))


def left_out(result: Packing, counts: list[Any] | None) -> list[tuple[int, Any]]:
    """The positions that are not all packed, each with the copies that are left: a whole number, or infinity."""
    assert result.left_out is not None and result.counts is not None
    packed = result.counts.tolist()
    return [(item, 1 if counts is None else counts[item] - packed[item]) for item in result.left_out.tolist()]


def placed_in_knapsacks(result: Packing, counts: list[Any] | None) -> tuple[Positions, Added]:
    """In the file's order. A row comes once for each knapsack that has some of it, and with a blank for the rest."""
    entries: list[tuple[int, int | str, int | str]] = [
        (item, knapsack + 1, copies)
        for knapsack in range(len(result.capacity))
        for item, copies in contents(result, knapsack)
    ]
    entries += [(item, "", "inf" if copies == math.inf else copies) for item, copies in left_out(result, counts)]
    entries.sort(key=lambda entry: entry[0])
    positions, knapsacks, copies = np.array(entries, object).reshape(-1, 3).T
    return positions.astype(np.int64), {"knapsack": knapsacks} | ({} if counts is None else {"copies": copies})
