"""A knapsack instance, as `read` returns it and `solve_many` takes it."""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Any

from haversack.model.numbers import Column, Number, Numbers
from haversack.model.results import read_only


class Instance:
    """Items and a capacity.

    Attributes
    ----------
    profits, weights
        From a file: integer arrays, or arrays of ``Decimal`` where a column has fractions. With several
        constraints, ``weights`` is a tuple with such an array for each.
    capacity, labels, counts, groups, name
        None where there are none. With several constraints, ``capacity`` is a tuple.
    capacities
        For several knapsacks, a tuple that takes the place of ``capacity``. Otherwise None.
    parts
        How many parts a ``makespan`` file asks for, or None.
    columns
        The file's column for each role.
    notices
        What the reader skipped or guessed, in sentences.
    """

    parts: int | None = None  # also for one that was pickled without it
    capacities: Sequence[Number] | None = None

    def __init__(
        self,
        profits: Numbers,
        weights: Numbers | Sequence[Numbers],
        capacity: Number | Sequence[Number] | None = None,
        labels: Sequence[str] | Callable[[], Sequence[str] | None] | None = None,
        *,
        counts: Numbers | None = None,
        groups: Sequence[Hashable] | None = None,
        name: str | None = None,
        columns: dict[str, str] | None = None,
        notices: Sequence[str] = (),
        parts: int | None = None,
        capacities: Sequence[Number] | None = None,
    ) -> None:
        # A reader passes scaled columns and a function for the labels: most solves need neither spelled out.
        self._profits, self._weights, self._labels = profits, weights, labels
        self.capacity, self.counts, self.groups, self.name = capacity, counts, groups, name
        self.columns, self.notices, self.parts = columns or {}, list(notices), parts
        self.capacities = capacities

    @cached_property
    def profits(self) -> Any:
        return _spelled_out(self._profits)

    @cached_property
    def weights(self) -> Any:
        return _spelled_out(self._weights)

    @cached_property
    def labels(self) -> Sequence[str] | None:
        return self._labels() if callable(self._labels) else self._labels

    def arguments(self) -> dict[str, Any]:
        """The keyword arguments that pose this instance to `knapsack` or, with ``capacities``, to `multiple_knapsack`."""
        given = {
            "capacity": self.capacity,
            "capacities": self.capacities,
            "counts": self.counts,
            "groups": self.groups,
        }
        items = {name: vars(self).get(name, getattr(self, "_" + name)) for name in ("profits", "weights")}
        return items | {name: value for name, value in given.items() if value is not None}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_labels": self.labels}

    def __repr__(self) -> str:
        size = len(self._profits.integers if isinstance(self._profits, Column) else self.profits)
        room = f"capacity={self.capacity}" if self.capacities is None else f"knapsacks={len(self.capacities)}"
        return f"Instance(items={size}, {room}, name={self.name!r})"


def _spelled_out(numbers: Any) -> Any:
    if isinstance(numbers, tuple) and numbers and isinstance(numbers[0], Column):
        return tuple(map(_spelled_out, numbers))
    return read_only(numbers.unit.numbers(numbers.integers)) if isinstance(numbers, Column) else numbers
