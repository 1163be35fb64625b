"""The rows that ``-o`` writes."""

from typing import Any

import numpy as np

from haversack.io.columns.units import Quantity
from haversack.io.items import Items
from haversack.io.table import key
from haversack.model.results import Split
from haversack.problems.curve import Curve


def result_rows(items: Items, result: Any) -> tuple[list[str], list[list[Any]]]:
    """The chosen rows with all their columns; for a split, every row with its part; for a curve, its steps."""
    if isinstance(result, Curve):
        header = [items.column_names[role] if items.table.named else role for role in ("weight", "profit")]
        return header, list(map(list, zip(result.weights.tolist(), result.profits.tolist(), strict=True)))
    extra: dict[str, Any] = {}
    if isinstance(result, Split):
        chosen, extra["part"] = np.arange(len(items)), np.zeros(len(items), np.int64)
        for number, part in enumerate(result.parts, 1):
            extra["part"][part] = number
    else:
        chosen = result.items
        if items.counts is not None:
            extra["copies"] = result.counts[chosen]

    header = list(items.table.header)
    rows: list[list[Any]] = items.table.rows_at(chosen)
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
