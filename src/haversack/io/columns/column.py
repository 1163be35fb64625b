"""From columns of text to exact numbers, deciding each column's format from all its cells."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import cast

import numpy as np

from haversack._kernels.numbers import scan
from haversack.io.columns.cell import Numeral, Plain, ambiguity, parse
from haversack.io.table import Table
from haversack.model.errors import InputError
from haversack.model.integers import wide_enough
from haversack.model.numbers import WHOLE, Column, Unit, scale

_THREE_PLACES = {"bhd", "iqd", "jod", "kwd", "omr", "tnd"}
_SHAPE = bytes.maketrans(b"23456789", b"11111111")  # a leading zero still matters: 0,123 is no thousand
_NOT_DIGITS = bytes(set(range(256)) - set(b"\x000123456789"))
# An exponent, or full-width digits: such a cell's digits are not simply its number's.
_IRREGULAR = re.compile(rb"[eE][-+]?[01]|\xef\xbc")


def scanned_columns(text: str, delimiter: str, names: list[str | None]) -> list[Column] | None:
    """The columns that have a name, if the rows are tidy and those cells all plain decimals."""
    scanned = scan(text, delimiter, np.array([name is not None for name in names]))
    found = []
    for scaled, name in zip(scanned or [None], filter(None, names), strict=False):
        if scaled is None:
            return None
        found.append(_whole_if_possible(Column(scaled[0], Unit(Fraction(10) ** scaled[1], Decimal), name), name))
    return found


def _whole_if_possible(column: Column, name: str) -> Column:
    """Whole numbers as ``int``, however they were written."""
    factor, denominator = column.unit.size.as_integer_ratio()
    if denominator > 1 or column.magnitude * factor >= 2**127:
        return column
    integers = wide_enough(column.integers, max(column.magnitude, 1) * factor)
    return Column(integers if factor == 1 else integers * factor, WHOLE, name)


class Amounts:
    """The readings of one column's cells, and the decimal marks under which all are numbers.

    Cells that differ only in their digits are read alike, so only the first of each such shape is parsed.
    """

    def __init__(self, table: Table, index: int, cells: list[str], decimal: str | None) -> None:
        self.table, self.name, self.cells = table, f"column {table.header[index]!r}", cells
        text = "\0".join(cell + "\1" if type(cell) is Plain else cell.replace("\0", "?") for cell in cells)
        content = text.encode(errors="replace")
        self.digits = content.translate(None, _NOT_DIGITS).decode().split("\0")[: len(cells)]
        first_rows: dict[bytes, int] = {}
        self.models: list[int] = []  # for each cell, the row that it is read like
        for row, shape in enumerate(content.translate(_SHAPE).split(b"\0")[: len(cells)]):
            model = first_rows.get(shape, row)
            if model == row and not _IRREGULAR.search(shape):
                first_rows[shape] = row
            self.models.append(model)
        self.numerals = {row: self._numeral(row) for row in dict.fromkeys(self.models)}

        refusals = {
            mark: next((row for row, each in self.numerals.items() if each.under(mark) is None), None)
            for mark in decimal or ".,"
        }
        self.marks = [mark for mark, row in refusals.items() if row is None]
        if not self.marks:
            rows = sorted(row for row in refusals.values() if row is not None)
            other = f"--decimal {decimal}" if decimal else f"{cells[rows[0]].strip()!r} in {table.place(rows[0])}"
            raise self._error(rows[-1], f"{cells[rows[-1]].strip()!r} has another decimal mark than {other}")
        self.currencies = {each.currency: row for row, each in reversed(self.numerals.items()) if each.currency}
        if _differ(list(self.currencies)):
            raise self._error(max(self.currencies.values()), f"mixed currencies ({', '.join(self.currencies)})")

    def _error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.table.place(row)}, {self.name}: {cause}")

    def _numeral(self, row: int) -> Numeral:
        cell = self.cells[row]
        try:
            numeral = parse(cell)
        except InputError as error:
            raise self._error(row, str(error)) from None
        if numeral is None:
            raise self._error(row, f"{cell.strip()!r:.60} is not a number" if cell.strip() else "the cell is empty")
        return numeral

    def column(self, file_mark: str | None, notices: list[str]) -> Column:
        """The numbers. ``file_mark`` is the mark that other columns showed, which settles an ambiguous one."""
        doubtful = next((row for row, each in self.numerals.items() if each.by_point != each.by_comma), None)
        mark = self.marks[0]
        if len(self.marks) > 1 and doubtful is not None:
            mark = file_mark or self._likely_mark(doubtful, notices)
        forms = {}
        for row, numeral in self.numerals.items():
            sign, digits, exponent = cast(Decimal, numeral.under(mark)).as_tuple()
            forms[row] = "-" * sign, f"e{exponent}"
            self.digits[row] = "".join(map(str, digits))
        texts = [
            forms[model][0] + digits + forms[model][1]
            for model, digits in zip(self.models, self.digits, strict=True)
        ]
        quick = scanned_columns("\n".join([*texts, ""]), ",", [self.name])
        return quick[0] if quick else _whole_if_possible(scale(list(map(Decimal, texts)), self.name), self.name)

    def _likely_mark(self, doubtful: int, notices: list[str]) -> str:
        """The decimal mark of a column whose only separators stand before exactly three digits."""
        cell = self.cells[doubtful].strip()
        separator, other = (".", ",") if "." in cell else (",", ".")
        digits = [
            re.sub(r"[^\d.,]", "", self.cells[row]) for row in self.numerals if type(self.cells[row]) is not Plain
        ]
        bare = any(separator not in each for each in digits)
        padded = [each.endswith("0") for each in digits if separator in each]
        formatted = self.currencies or self.table.delimiter == ";" or self.table.unit == "row"
        advice = "If that is wrong, use --decimal {}"
        # Decimals are written 750.000 and 4.000, or 750 and 4: only thousands give 750 beside 4.000. And money
        # has two places, but for a few dinars.
        money = self.currencies and not self.currencies.keys() & _THREE_PLACES
        if money or (bare and any(padded) and (separator == "," or formatted)):
            notices.append(f"In {self.name}, {cell} was read as thousands. " + advice.format(separator))
            return other
        # A bare 1.234 is what any program writes, unless something here points to a spreadsheet's formatting.
        if separator == "," or formatted or (bare and (any(padded) or self.table.delimiter == "\t")):
            raise self._error(doubtful, ambiguity(cell, self.numerals[doubtful]))
        if all(padded):
            notices.append(f"In {self.name}, {cell} was read with a decimal point. " + advice.format(","))
        return "."


def _differ(currencies: list[str]) -> bool:
    """Whether two signs, or two codes, differ. A sign beside a code may well be the same currency."""
    return any(len({each for each in currencies if each.isalpha() == coded}) > 1 for coded in (True, False))


def read_amounts(
    table: Table, indices: list[int], decimal: str | None, notices: list[str]
) -> tuple[list[Column], str | None]:
    """The numbers in these columns, and the decimal mark if the file shows which it uses."""
    amounts = [Amounts(table, index, [row[index] for row in table.rows], decimal) for index in indices]
    shown = {each.marks[0] for each in amounts if len(each.marks) == 1}
    mark = shown.pop() if len(shown) == 1 else None
    return [each.column(mark, notices) for each in amounts], mark
