"""From columns of text to exact numbers, deciding each column's format from all its cells."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

import numpy as np

from haversack.io.columns.cell import Numeral, ambiguity, is_missing, is_sheet_error, parse
from haversack.io.columns.noise import without_noise
from haversack.io.columns.shapes import Model, Shapes
from haversack.io.columns.units import Measure
from haversack.io.display import in_full
from haversack.io.table import Faulty, Merged, Plain, Table
from haversack.model.errors import InputError
from haversack.model.integers import NARROW_LIMIT, WIDE_LIMIT, Ints, common_divisor, sized_for, wide_enough
from haversack.model.numbers import WHOLE, Column, Unit, decimal_places

_THREE_PLACES = {"bhd", "iqd", "jod", "kwd", "omr", "tnd"}


@dataclass(frozen=True)
class Style:
    """How a column writes its numbers. A number after a flag is read the same way."""

    mark: str | None = None  # the decimal mark, if the file shows which it uses
    measure: Measure = field(default_factory=Measure)
    negative_side: str = "CR"
    keep_digits: bool = True
    currencies: tuple[str, ...] = ()


class Amounts:
    """The readings of one column's cells, and the decimal ``marks`` under which all are numbers."""

    def __init__(
        self, table: Table, index: int, decimal: str | None, blocks: Iterable[Sequence[str]] | None = None
    ) -> None:
        """``blocks`` may take the place of the column's own cells."""
        self.table, self.index, self.name = table, index, f"column {table.header[index]!r}"
        self.shapes = Shapes(table.column_blocks(index) if blocks is None else blocks, self._numeral)
        self.models = sorted(self.shapes.models, key=lambda model: model.row)
        self.marks = self._possible_marks(decimal)
        self.currencies = self._first_with("currency")
        if currencies_differ(list(self.currencies)):
            raise self._error(max(self.currencies.values()).row, f"mixed currencies ({', '.join(self.currencies)})")
        self.units = self._first_with("unit")
        self.measure = self._measure()

    def _error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.table.place(row, self.index)}: {cause}")

    def _numeral(self, row: int, cell: str) -> Numeral:
        try:
            numeral = None if isinstance(cell, Faulty | Merged) else parse(cell)
        except InputError as error:
            raise self._error(row, str(error)) from None
        if numeral is None:
            raise self._error(row, why_no_number(cell))
        return numeral

    def _first_with(self, part: str) -> dict[str, Model]:
        """For each currency, unit or side, the first cell that has it."""
        found: dict[str, Model] = {}
        for model in self.models:
            found.setdefault(getattr(model.numeral, part), model)
        found.pop("", None)
        return found

    def _possible_marks(self, decimal: str | None) -> list[str]:
        refusals = {
            mark: next((model for model in self.models if model.numeral.under(mark) is None), None)
            for mark in decimal or ".,"
        }
        marks = [mark for mark, model in refusals.items() if model is None]
        if not marks:
            first, last = (
                pick(filter(None, refusals.values()), key=lambda model: model.row) for pick in (min, max)
            )
            other = (
                f"--decimal {decimal}" if decimal else f"{first.cell.strip()!r} in {self.table.place(first.row)}"
            )
            raise self._error(last.row, f"{last.cell.strip()!r} has another decimal mark than {other}")
        return marks

    def _measure(self) -> Measure:
        try:
            measure = Measure.of(set(self.units), bool(self.currencies), self.table.header[self.index])
        except InputError as error:
            raise self._error(max(self.units.values()).row, str(error)) from None
        if not measure.allows_none(set(self.units)):
            for row, cell, numeral, _ in self.models:
                if not numeral.unit and (numeral.by_point or numeral.by_comma):
                    other = next(iter(self.units.values())).cell
                    raise self._error(row, f"{cell.strip()!r} has no unit, but {other.strip()!r} has one")
        return measure

    def column(self, file_mark: str | None, keep_digits: bool, notices: list[str]) -> tuple[Column, Style]:
        """The numbers. ``file_mark`` is the mark that other columns showed, which settles an ambiguous one."""
        doubtful = next((each for each in self.models if each.numeral.by_point != each.numeral.by_comma), None)
        shown = self.marks[0] if len(self.marks) == 1 else file_mark
        if shown is None and doubtful is not None:
            shown = self._likely_mark(doubtful, notices)
        negative_side = self._negative_side(notices)
        if explanation := self.measure.explanation(set(self.units)):
            notices.append(f"In {self.name}, {explanation}.")
        if dash := next((model for model in self.models if model.numeral.dash), None):
            notices.append(f"In {self.name}, a dash was read as 0, first in {self.table.place(dash.row)}.")

        steps = [
            model.step(shown or ".")
            * self.measure.factor(model.numeral.unit)
            * (-1 if model.numeral.side == negative_side else 1)
            for model in self.shapes.models
        ]
        style = Style(file_mark or shown, self.measure, negative_side, keep_digits, tuple(self.currencies))
        denominator = math.lcm(*{step.denominator for step in steps})
        places = decimal_places(denominator)
        if places is None:
            unit = Unit(Fraction(1, denominator), Fraction)
            return Column(self._integers(steps, denominator), unit, self.name), style
        scaled = self._integers(steps, 10**places), -places
        return decimal_column(*scaled, self.table, self.index, keep_digits, notices), style

    def _integers(self, steps: list[Fraction], denominator: int) -> Ints:
        multiples = [step.numerator * (denominator // step.denominator) for step in steps]
        largest = max(map(abs, multiples), default=0) * int(self.shapes.digits.max(initial=1))
        kind = np.int64 if largest < NARROW_LIMIT else object
        return self.shapes.digits.astype(kind) * np.array(multiples, kind)[self.shapes.owners]

    def _negative_side(self, notices: list[str]) -> str:
        """A side that only some amounts have is the negative one. If both occur, credits are."""
        sides = self._first_with("side")
        if not sides:
            return "CR"
        unmarked = any(not each.side and (each.by_point or each.by_comma) for _, _, each, _ in self.models)
        if len(sides) == 1 and not unmarked:
            notices.append(f"In {self.name}, every amount is marked {min(sides)}, and was read as it stands.")
            return "DR" if "CR" in sides else "CR"
        notices.append(
            f"In {self.name}, amounts marked {min(sides)} were read as negative, and the others as they stand."
        )
        return min(sides)

    def _likely_mark(self, doubtful: Model, notices: list[str]) -> str:
        """The decimal mark of a column whose only separators stand before exactly three digits."""
        cell, delimiter = doubtful.cell.strip(), self.table.delimiter
        separator, other = (".", ",") if re.search(r"\d\.\d", cell) else (",", ".")
        digits = [re.sub(r"[^\d.,]", "", each.cell) for each in self.models if type(each.cell) is not Plain]
        bare = any(separator not in each for each in digits)
        padded = [each.endswith("0") for each in digits if separator in each]
        formatted = self.currencies or delimiter == ";" or self.table.unit == "row"
        advice = "If that is wrong, use --decimal {}"
        # Decimals are written 750.000 and 4.000, or 750 and 4: only thousands give 750 beside 4.000. Money has two
        # places, but for a few dinars. And where the comma is the decimal mark, it does not also separate cells.
        money = self.currencies and not self.currencies.keys() & _THREE_PLACES and not self.units
        if money or separator == delimiter or (bare and any(padded) and (separator == "," or formatted)):
            notices.append(f"In {self.name}, {cell} was read as thousands. " + advice.format(separator))
            return other
        # A bare 1.234 is what any program writes, unless something here points to a spreadsheet's formatting.
        if separator == "," or formatted or (bare and (any(padded) or delimiter == "\t")):
            raise self._error(doubtful.row, ambiguity(cell, doubtful.numeral))
        if all(padded):
            notices.append(f"In {self.name}, {cell} was read with a decimal point. " + advice.format(","))
        return "."


def why_no_number(cell: str) -> str:
    if isinstance(cell, Faulty):
        return cell.cause
    if isinstance(cell, Merged):
        return (
            "the cell is merged with the one above, and one number cannot stand for several rows; give each its own"
        )
    if is_sheet_error(cell):
        return f"the cell holds the spreadsheet error {cell.strip()}"
    cause = f"{cell.strip()!r:.60} is not a number" if cell.strip() else "the cell is empty"
    return cause + ("; --skip-empty leaves out such rows" if is_missing(cell) else "")


def currencies_differ(currencies: list[str]) -> bool:
    """Whether two signs, or two codes, differ. A sign beside a code may well be the same currency."""
    return any(len({each for each in currencies if each.isalpha() == coded}) > 1 for coded in (True, False))


def decimal_column(
    integers: Ints, exponent: int, table: Table, index: int, keep_digits: bool, notices: list[str]
) -> Column:
    """The numbers ``integers * 10**exponent`` in the fewest places, and as ``int`` if all are whole."""
    name = f"column {table.header[index]!r}"
    meant = integers if keep_digits else without_noise(integers, -exponent, table.in_workbook, table.tiny_is_noise)
    if meant is not integers and len(changed := np.flatnonzero(meant != integers)):
        before, after = (_shortest(int(each[changed[0]]), exponent) for each in (integers, meant))
        others = f", and {len(changed) - 1:,} more likewise" if len(changed) > 1 else ""
        notices.append(f"In {name}, {before} was read as {after}{others}. --keep-digits keeps every digit.")
        integers = sized_for(meant, int(abs(meant).max()))
    if integers.dtype == object or exponent < 0:
        divisor = common_divisor(integers)
        zeros = len(str(divisor)) - len(str(divisor).rstrip("0"))
        if zeros:
            integers, exponent = integers // 10**zeros, exponent + zeros
    column = Column(integers, Unit(Fraction(10) ** exponent, Decimal), name, any_range=True)
    if exponent < 0 or column.magnitude * 10**exponent >= WIDE_LIMIT:
        return column
    integers = wide_enough(column.integers, max(column.magnitude, 1) * 10**exponent)
    return Column(integers * 10**exponent if exponent else integers, WHOLE, name)


def _shortest(integer: int, exponent: int) -> str:
    text = in_full(Decimal(f"{integer}e{exponent}"))
    return text if "e" in text or "." not in text else text.rstrip("0").removesuffix(".")


def read_amounts(
    table: Table, indices: list[int], decimal: str | None, keep_digits: bool, notices: list[str]
) -> list[tuple[Column, Style]]:
    """The numbers in these columns. One that shows its decimal mark settles it for the others."""
    amounts = {index: Amounts(table, index, decimal) for index in dict.fromkeys(indices)}
    shown = {each.marks[0] for each in amounts.values() if len(each.marks) == 1}
    mark = shown.pop() if len(shown) == 1 else None
    read = {index: each.column(mark, keep_digits, notices) for index, each in amounts.items()}
    return [read[index] for index in indices]
