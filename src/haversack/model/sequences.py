"""The caller's containers: lists, mappings, arrays, tensors, Arrow columns and data frames."""

from collections.abc import Iterable, Mapping, Set
from itertools import pairwise
from typing import Any

import numpy as np

from haversack.model.errors import InputError
from haversack.model.integers import Positions


def plain_values(values: Any, name: str) -> list[Any]:
    """The values by position, as Python's own objects. A tensor's elements would compare by identity."""
    if isinstance(values, Mapping):
        values = values.values()
    if isinstance(values, str | bytes | Set) or not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
        raise InputError(f"{name} must be a sequence of labels, not {type(values).__name__}")
    if hasattr(values, "columns"):
        raise InputError(f"{name} must be one column, not a whole {type(values).__name__}")
    for method in ("to_pylist", "tolist", "to_list"):
        if hasattr(values, method):
            values = getattr(values, method)()
            break
    return [each if type(each) in (str, int) else _plain_value(each) for each in values]


def _plain_value(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(_plain_value, value))
    if hasattr(value, "as_py"):
        return value.as_py()
    if hasattr(value, "numpy") and not hasattr(value, "tolist"):
        value = np.asarray(value.numpy())
    return value.tolist() if hasattr(value, "tolist") else value


def same_order(**columns: Any) -> None:
    """Refuse mappings whose values, taken in order, would be paired with those of other keys."""
    mappings = [(name, each) for name, each in columns.items() if isinstance(each, Mapping)]
    for (name, first), (other_name, other) in pairwise(mappings):
        if list(first) != list(other) and not first.keys().isdisjoint(other) and len(first) == len(other):
            own, theirs = next(pair for pair in zip(first, other, strict=True) if pair[0] != pair[1])
            raise InputError(
                f"{name} has the key {own!r:.40} where {other_name} has {theirs!r:.40}. A mapping stands for its "
                f"values in order, so give both the same order: [{other_name}[key] for key in {name}]"
            )


def same_index(**columns: Any) -> None:
    """Refuse pandas columns that have the same labels in different orders, since items are paired by position."""
    indexed = [(name, each.index) for name, each in columns.items() if hasattr(each, "iloc")]
    for (name, first), (other_name, other) in pairwise(indexed):
        if not first.equals(other) and len(first) == len(other) and first.isin(other).all():
            raise InputError(
                f"{name} and {other_name} have the same index in different orders, but items are paired by "
                "position. Align them with reindex, or pass to_numpy() if the order is meant"
            )


def is_sequence(value: Any) -> bool:
    """Whether it holds several values, and is not one number or text."""
    return hasattr(value, "__len__") and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0


def require_one_row(table: Any, name: str, limits_name: str) -> None:
    """Refuse rows of numbers where there is a single limit."""
    if isinstance(table, list | tuple) or (isinstance(table, np.ndarray) and table.ndim):
        has_rows = len(table) > 0 and is_sequence(table[0])
    else:
        has_rows = hasattr(table, "columns")
    if has_rows:
        raise InputError(
            f"{name} must be one-dimensional for one {limits_name}; "
            f"for several constraints, give a {limits_name} for each row"
        )


def named_rows(table: Any, name: str, limits: Any, limits_name: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """A row of a table for each limit, and the limits, under the names that errors give them.

    A data frame has a column for each limit. Where both have the same labels, those pair them.
    """
    if hasattr(table, "columns"):
        table = {label: table[label] for label in getattr(table, "column_names", table.columns)}
    if hasattr(limits, "keys") and isinstance(table, Mapping):
        labels = list(limits.keys())
        if table.keys() >= set(labels):
            table = {label: table[label] for label in labels}
        elif not table.keys().isdisjoint(labels) or all(isinstance(label, str) for label in [*labels, *table]):
            missing = next(label for label in labels if label not in table)
            raise InputError(f"{limits_name} has the label {missing!r:.40}, which {name} lacks")
    if isinstance(table, Set) or not is_sequence(table) or isinstance(limits, Set):
        raise InputError(f"{limits_name} is a sequence, so {name} must be one too, with a row for each, in order")
    rows = list(table.values() if isinstance(table, Mapping) else table)
    ends = list(limits) if isinstance(limits, np.ndarray) else plain_values(limits, limits_name)
    if not all(is_sequence(row) or hasattr(row, "integers") for row in rows):
        raise InputError(
            f"{limits_name} is a sequence, so {name} needs a row for each of its limits. "
            "For several knapsacks, use multiple_knapsack"
        )
    if len(rows) != len(ends) or not rows:
        is_turned = bool(rows) and is_sequence(rows[0]) and len(rows[0]) == len(ends)
        advice = "; transpose it" if is_turned else ""
        raise InputError(
            f"{name} has {len(rows)} rows and {limits_name} {len(ends)} limits, but it needs a row for each, "
            f"and at least one{advice}"
        )
    return (
        {f"{name}[{place}]": row for place, row in enumerate(rows)},
        {f"{limits_name}[{place}]": end for place, end in enumerate(ends)},
    )


def rows_at(rows: Any, lots: Iterable[Positions], size: int) -> list[Any]:
    """For each lot of positions, those rows in a container of the same kind, or in a list."""
    if isinstance(rows, set | frozenset) or not hasattr(rows, "__len__") or getattr(rows, "ndim", 1) == 0:
        raise InputError(f"rows must be a list, a mapping, an array or a data frame, not {type(rows).__name__}")
    if len(rows) != size:
        raise InputError(f"rows has {len(rows)} entries, but the result is for {size} items")
    if isinstance(rows, Mapping):
        pairs = list(rows.items())
        return [dict(pairs[position] for position in lot.tolist()) for lot in lots]
    if hasattr(rows, "iloc"):  # pandas, whose own indexing goes by label
        return [rows.iloc[lot] for lot in lots]
    if type(rows).__module__.startswith("pyarrow"):
        return [rows.take(lot) for lot in lots]
    if hasattr(rows, "shape"):
        return [rows[lot.copy()] for lot in lots]  # some libraries warn of an index that is read-only
    listed = list(rows)
    return [[listed[position] for position in lot.tolist()] for lot in lots]
