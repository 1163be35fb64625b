"""One selection that `matches` or `reconcile` found."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

import numpy as np

from haversack.model.integers import Positions
from haversack.model.numbers import Number, Unit, decimal_places
from haversack.model.results import read_only
from haversack.model.sequences import rows_at


@dataclass(frozen=True, eq=False, repr=False)
class Match:
    """Some items, and their sum.

    Attributes
    ----------
    items
        Ascending positions in the caller's input.
    value
        Their sum, in the caller's own numbers.
    difference
        The sum less the target.
    item_count
        How many values were given.
    """

    items: Positions
    value: Number
    difference: Number
    item_count: int

    @classmethod
    def of(cls, items: Positions, total: int, target: Fraction, unit: Unit, item_count: int) -> Self:
        """For a total and a target that are in the unit."""
        return cls(
            read_only(items.astype(np.int64)), unit.number(total), _difference(total - target, unit), item_count
        )

    def take(self, rows: Any) -> Any:
        """Its rows of a list, mapping, array or data frame that has one for each item."""
        return rows_at(rows, [self.items], self.item_count)[0]

    def to_dict(self) -> dict[str, Any]:
        return {"items": self.items.tolist(), "value": self.value, "difference": self.difference}

    def __eq__(self, other: object) -> bool:
        return self.to_dict() == other.to_dict() if isinstance(other, Match) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.items.tobytes(), self.value))

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        read_only(self.items)

    def __repr__(self) -> str:
        return f"Match(items={self.items.tolist()}, value={self.value})"


def _difference(units: Fraction, unit: Unit) -> Number:
    """In the column's type. A target with more digits than the column may need a float, or a longer decimal."""
    if units.denominator == 1:
        return unit.number(units.numerator)
    exact = units * unit.size
    places = decimal_places(exact.denominator)
    if places is None or unit.kind is Fraction:
        return exact
    finer = Unit(Fraction(1, 10**places), float if unit.kind is int else unit.kind)
    return finer.number(int(exact * 10**places))
