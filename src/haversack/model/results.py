"""What the solvers return."""

from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from haversack.model.errors import Interrupted
from haversack.model.integers import Positions
from haversack.model.numbers import Number, Unit
from haversack.model.run import Run, Stats
from haversack.model.sequences import rows_at


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The fields that every answer has.

    Attributes
    ----------
    value
        The objective, recomputed from the chosen items in the caller's own numbers.
    bound
        A proven limit on the optimum.
    gap
        ``abs(bound - value) / max(abs(bound), abs(value))``, or 0 when both are 0.
    optimal
        Whether ``value == bound``.
    status
        ``"optimal"``, ``"within_eps"``, ``"time_limit"``, ``"memory_limit"``, ``"best_effort"``, or
        ``"interrupted"`` on the result that an `Interrupted` carries.
    method
        The engine that answered.
    stats
        Seconds and work for each stage that ran.
    """

    value: Number
    bound: Number
    gap: float
    optimal: bool
    status: str
    method: str
    stats: Stats

    @classmethod
    def conclude(
        cls, run: Run, unit: Unit, value: int, bound: int, status: str, method: str, details: dict[str, Any]
    ) -> Self:
        """End a solve: build the result from scaled integers, and pass on Ctrl-C if there was one.

        ``status`` applies unless the value meets the bound. ``details`` has the subclass's fields, and is kept.
        """
        optimal = value == bound
        details["value"] = number = unit.number(value)
        details["bound"] = number if optimal else unit.bound(bound, value)
        details["gap"] = 0.0 if optimal else abs(bound - value) / max(abs(bound), abs(value))
        details["optimal"] = optimal
        details["status"] = "optimal" if optimal else status
        details["method"] = method
        details["stats"] = run.stats
        # A frozen dataclass's own __init__ would be a tenth of a small solve.
        result = object.__new__(cls)
        object.__setattr__(result, "__dict__", details)
        if status == "interrupted":
            raise Interrupted(result)
        if run.progress is not None:
            run.standing = lambda: (result.value, result.bound)
            run.report()
        return result

    def to_dict(self) -> dict[str, Any]:
        """The fields by name, with lists in place of arrays."""
        return {field.name: plain(getattr(self, field.name)) for field in fields(self)}

    def __eq__(self, other: object) -> bool:
        """Results are equal when all but their ``stats`` are."""
        if not isinstance(other, Result):
            return NotImplemented
        return self.to_dict() | {"stats": None} == other.to_dict() | {"stats": None}

    def __hash__(self) -> int:
        return hash((self.value, self.bound, self.status))

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        for field in state.values():
            for array in field if isinstance(field, tuple) else (field,):
                if isinstance(array, np.ndarray):
                    read_only(array)

    def _summary(self, detail: str) -> str:
        return f"{type(self).__name__}(value={self.value}, bound={self.bound}, {detail}, status={self.status!r})"


@dataclass(frozen=True, eq=False, repr=False)
class Selection(Result):
    """Chosen items, with the fields of `Result`.

    Attributes
    ----------
    items
        Ascending positions in the caller's input.
    counts
        The copies taken of every item, chosen or not.
    weight
        The total weight (for `cover`, the total amount). With a row of weights for each capacity, a tuple of totals.
    """

    items: Positions
    counts: NDArray[Any]
    weight: Any  # a number, or a tuple of them

    @classmethod
    def proven(
        cls, value: float, weight: int, items: Positions, counts: Positions, method: str, stats: Stats
    ) -> Self:
        """`conclude` for an optimum in the caller's numbers that nobody is watching, in half the time."""
        items.setflags(write=False)
        counts.setflags(write=False)
        result = object.__new__(cls)
        details = {
            "value": value,
            "bound": value,
            "gap": 0.0,
            "optimal": True,
            "status": "optimal",
            "method": method,
            "stats": stats,
            "items": items,
            "counts": counts,
            "weight": weight,
        }
        object.__setattr__(result, "__dict__", details)
        return result

    def take(self, rows: Any) -> Any:
        """The chosen rows of a list, mapping, array or data frame that has one for each item.

        Each comes once; ``counts[items]`` has their copies.
        """
        return rows_at(rows, [self.items], len(self.counts))[0]

    def __repr__(self) -> str:
        return self._summary(f"weight={self.weight}, items={len(self.items)} of {len(self.counts)}")


@dataclass(frozen=True, eq=False, repr=False)
class Split(Result):
    """Items divided into parts, with the fields of `Result`.

    ``value`` is the smaller sum for two parts, and the largest sum otherwise.

    Attributes
    ----------
    parts
        One array of ascending positions for each part. With ``counts``, a position is repeated for each copy.
    sums
        The parts' sums.
    difference
        The largest sum minus the smallest.
    """

    parts: tuple[Positions, ...]
    sums: tuple[Number, ...]
    difference: Number

    # How many items there are, where the parts list copies and so do not tell. Not a field.
    _item_count = None

    def _of_copies(self, parts: list[Positions], item_count: int) -> Self:
        """This split, with parts that list the copies of so many items."""
        result = object.__new__(type(self))
        result.__setstate__(self.__dict__ | {"parts": tuple(parts), "_item_count": item_count})
        return result

    def take(self, rows: Any) -> list[Any]:
        """For each part, its rows of a list, mapping, array or data frame that has one for each item.

        A row comes once for each copy, except from a mapping, which holds a key only once.
        """
        return rows_at(rows, self.parts, self._item_count or sum(map(len, self.parts)))

    def __repr__(self) -> str:
        return self._summary(f"parts={len(self.parts)}, difference={self.difference}")


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """Freeze an array that a result is about to own."""
    array.setflags(write=False)
    return array


def plain(field: Any) -> Any:
    """A copy with lists in place of arrays and tuples."""
    if isinstance(field, np.ndarray):
        return field.tolist()
    if isinstance(field, tuple):
        return [plain(each) for each in field]
    if isinstance(field, dict):
        return {key: plain(each) for key, each in field.items()}
    return field
