"""One selection that `matches` or `reconcile` found."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, Self

import numpy as np

from haversack.model.integers import Positions
from haversack.model.numbers import KINDS, Number, Unit, decimal_places, exact, own_number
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


class Target(NamedTuple):
    """A target as it was given and in the unit of some values, which makes their matches."""

    number: Number
    units: Fraction
    unit: Unit
    item_count: int

    @classmethod
    def of(cls, number: Number, unit: Unit, item_count: int) -> Self:
        return cls(own_number(number), exact(number, "target") / unit.size, unit, item_count)

    def match(self, ascending_items: Positions, total: int) -> Match:
        items = read_only(ascending_items.astype(np.int64))
        return Match(items, self.unit.number(total), self._difference(total), self.item_count)

    def _difference(self, total: int) -> Number:
        """In the values' type, unless the target has more digits than they do and a type that comes later."""
        if self.units.denominator == 1:
            return self.unit.number(total - self.units.numerator)
        difference = (total - self.units) * self.unit.size
        kind = next(kind for kind in reversed(KINDS) if kind is self.unit.kind or isinstance(self.number, kind))
        places = decimal_places(difference.denominator)
        if places is None or kind is Fraction:
            return difference
        return Unit(Fraction(1, 10**places), kind).number(int(difference * 10**places))
