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
