"""The caller's labels of groups, as numbers."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from haversack.model.errors import InputError
from haversack.model.integers import Positions
from haversack.model.sequences import plain_values


def group_numbers(groups: Iterable[Hashable]) -> Positions:
    """A number for each item, the same for equal labels. A missing label gets a number of its own."""
    if type(groups) is np.ndarray and groups.dtype.kind in "iu" and groups.ndim == 1:
        return groups.astype(np.int64)
    first_positions: dict[Hashable, int] = {}
    numbers = []
    for position, label in enumerate(plain_values(groups, "groups")):
        if not isinstance(label, Hashable):
            raise InputError(f"groups[{position}] must be a hashable label, not {type(label).__name__}")
        numbers.append(position if _is_missing(label) else first_positions.setdefault(label, position))
    return np.array(numbers, np.int64)


def _is_missing(label: Any) -> bool:
    try:
        return label is None or bool(label != label) or (isinstance(label, str) and not label.strip())
    except TypeError:
        return True  # pandas.NA has no truth value
