"""The rows that ``-o`` writes."""

from typing import Any

import numpy as np

from haversack.io.items import Dataset
from haversack.io.table import key
from haversack.model.results import Split
from haversack.problems.curve import Curve


def result_rows(dataset: Dataset, result: Any) -> tuple[list[str], list[list[Any]]]:
    """The chosen rows with all their columns; for a split, every row with its part; for a curve, its steps."""
    if isinstance(result, Curve):
        header = [dataset.column_names[role] if dataset.table.named else role for role in ("weight", "profit")]
        return header, list(map(list, zip(result.weights.tolist(), result.profits.tolist(), strict=True)))
    extra: dict[str, Any] = {}
    if isinstance(result, Split):
        items, extra["part"] = np.arange(len(dataset)), np.zeros(len(dataset), np.int64)
        for number, part in enumerate(result.parts, 1):
            extra["part"][part] = number
    else:
        items = result.items
        if dataset.counts is not None:
            extra["copies"] = result.counts[items]

    header = list(dataset.table.header)
    rows: list[list[Any]] = [list(dataset.table.rows[item]) for item in items.tolist()]
    # The numbers that were used are written plainly, whatever their format was.
    for role, column in dataset.numbers.items():
        index = dataset.columns[role]
        header[index] = header[index] if dataset.table.named else role
        for row, number in zip(rows, column.unit.numbers(column.integers[items]).tolist(), strict=True):
            row[index] = number
    for name, cells in extra.items():
        header.append(f"{name} (haversack)" if name in map(key, header) else name)
        for row, cell in zip(rows, cells.tolist(), strict=True):
            row.append(cell)
    return header, rows
