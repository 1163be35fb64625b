"""The rows that ``-o`` writes."""

from typing import Any

import numpy as np

from haversack.cli.cutting_list import offcut
from haversack.io.columns.units import Quantity
from haversack.io.items import Items
from haversack.io.table import key
from haversack.model.integers import Positions, joined, run_lengths, run_numbers, run_starts
from haversack.model.numbers import Unit
from haversack.model.packing import Packing
from haversack.model.results import Selection, Split

Added = dict[str, Any]  # arrays by the names of the columns that they become


def result_rows(items: Items, result: Any) -> tuple[list[str], list[list[Any]]]:
    """The chosen rows with all their columns; every row with its part or bin; a cutting list; or a curve's steps."""
    if not isinstance(result, Selection | Split | Packing):  # a curve
        header = [items.column_names[role] if items.table.named else role for role in ("weight", "profit")]
        return header, list(map(list, zip(result.weights.tolist(), result.profits.tolist(), strict=True)))
    if isinstance(result, Split):
        return rows_with(items, *_placed_in_parts(result, items.counts is not None))
    if isinstance(result, Packing) and items.counts is None:
        return rows_with(items, *_placed_in_bins(result))
    if isinstance(result, Packing):
        return rows_with(items, *_cutting_list(result, items.numbers["size"].unit))
    return rows_with(items, result.items, {} if items.counts is None else {"copies": result.counts[result.items]})


def tally(part: Positions) -> tuple[Positions, Positions]:
    """Each position of a part once, and its copies."""
    starts = run_starts(part)
    return part[starts], run_lengths(starts, len(part))


def _placed_in_parts(result: Split, has_counts: bool) -> tuple[Positions, Added]:
    """In the file's order. A row comes once for each part that has copies of it."""
    held, copies = zip(*map(tally, result.parts), strict=True)
    positions, numbers = joined(held), np.arange(1, len(held) + 1).repeat(list(map(len, held)))
    order = np.argsort(positions, kind="stable")
    return positions[order], {"part": numbers[order]} | ({"copies": joined(copies)[order]} if has_counts else {})


def _placed_in_bins(result: Packing) -> tuple[Positions, Added]:
    """In the file's order. Without counts, each pattern is one bin."""
    layout = result.layout
    order = np.argsort(layout.positions)
    return layout.positions[order], {"bin": run_numbers(layout.starts[:-1], len(order))[order] + 1}


def _cutting_list(result: Packing, unit: Unit) -> tuple[Positions, Added]:
    """Pattern by pattern, a row for each item in it."""
    layout = result.layout
    patterns = run_numbers(layout.starts[:-1], len(layout.positions))
    offcuts = np.array([offcut(result, pattern, unit) for pattern in range(len(layout.times))], object)
    return layout.positions, {
        "pattern": patterns + 1,
        "times": layout.times[patterns],
        "copies": layout.copies,
        "load": layout.loads[patterns],
        "offcut": offcuts[patterns],
    }


def rows_with(items: Items, chosen: Positions, extra: Added) -> tuple[list[str], list[list[Any]]]:
    """The rows at these positions, which may repeat, and more columns after the file's own."""
    header = list(items.table.header)
    distinct, places = np.unique(chosen, return_inverse=True)
    found = items.table.rows_at(distinct)
    rows: list[list[Any]] = [list(found[place]) for place in places.tolist()]
    # The numbers that were used are written plainly, whatever their format was, unless that would lose a unit.
    for role, column in items.numbers.items():
        index = items.columns[role]
        header[index] = header[index] if items.table.named else role
        if items.styles[role].measure.quantity is Quantity.NUMBER:
            for row, number in zip(rows, column.unit.numbers(column.integers[chosen]).tolist(), strict=True):
                row[index] = number
    for name, cells in extra.items():
        header.append(f"{name} (haversack)" if name in map(key, header) else name)
        for row, cell in zip(rows, cells.tolist(), strict=True):
            row.append(cell)
    return header, rows
