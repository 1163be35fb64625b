"""The caller's labels of groups, as numbers."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from haversack.model.errors import InputError
from haversack.model.integers import Positions
from haversack.model.sequences import plain_values


def group_numbers(groups: Iterable[Hashable]) -> tuple[Positions, list[Hashable]]:
    """A number for each item, the same for equal labels, and the label of each number. 0 is for a missing label."""
    if type(groups) is np.ndarray and groups.dtype.kind in "iu" and groups.ndim == 1:
        labels, numbers = np.unique(groups, return_inverse=True)
        return numbers.astype(np.int64) + 1, [None, *labels.tolist()]
    listed = plain_values(groups, "groups")
    try:
        present = [label for label in dict.fromkeys(listed) if not _is_missing(label)]
    except TypeError:
        position = next(position for position, label in enumerate(listed) if not _is_hashable(label))
        kind = type(listed[position]).__name__
        raise InputError(f"groups[{position}] must be a hashable label, not {kind}") from None
    number_of = {label: number for number, label in enumerate(present, 1)}
    return np.array([number_of.get(label, 0) for label in listed], np.int64), [None, *present]


def _is_hashable(label: Any) -> bool:
    try:
        hash(label)
    except TypeError:
        return False
    return True


def _is_missing(label: Any) -> bool:
    try:
        return label is None or bool(label != label) or (isinstance(label, str) and not label.strip())
    except TypeError:
        return True  # pandas.NA has no truth value
