"""What pickled curves and sets of sums share: a version, and columns as plain data."""

from fractions import Fraction
from typing import Any

from haversack.model.errors import InputError
from haversack.model.numbers import KINDS, Column, Unit

PICKLE_VERSION = 1

State = dict[str, Any]


def check_version(state: State) -> None:
    if state["version"] > PICKLE_VERSION:
        raise InputError(
            f"this result was pickled in version {state['version']} of the format, and this release reads up to "
            f"{PICKLE_VERSION}; upgrade Haversack"
        )


def stored_column(column: Column) -> State:
    return {"integers": column.integers, "unit": column.unit.size, "kind": column.unit.kind.__name__}


def restored_column(state: State) -> Column:
    kind = next(kind for kind in KINDS if kind.__name__ == state["kind"])
    return Column(state["integers"], Unit(Fraction(state["unit"]), kind), "", any_range=True)
