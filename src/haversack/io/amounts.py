"""From columns of text to exact numbers, deciding each column's format from all its cells."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from haversack._kernels import columns
from haversack.io.numerals import Numeral, Plain, ambiguity, parse
from haversack.io.table import Table
from haversack.model.errors import InputError
from haversack.model.integers import wide_enough
from haversack.model.numbers import WHOLE, Column, Unit, scale

PLAIN_CELL = "S26"  # holds any float as Python writes it; a cell that fills it counts as cut off


def plain_column(cells: NDArray[Any], name: str) -> Column | None:
    """A column from fixed-width bytes, if all are plain decimals."""
    scaled = columns.scale_text(cells.tobytes(), cells.itemsize)
    if scaled is None:
        return None
    return _whole_if_possible(Column(scaled[0], Unit(Fraction(10) ** scaled[1], Decimal), name), name)


def _whole_if_possible(column: Column, name: str) -> Column:
    """Whole numbers as ``int``, however they were written."""
    factor, denominator = column.unit.size.as_integer_ratio()
    if denominator > 1 or column.magnitude * factor >= 2**127:
        return column
    return Column(wide_enough(column.integers, max(column.magnitude, 1) * factor) * factor, WHOLE, name)


class Amounts:
    """The readings of one column's cells, and the decimal marks under which all are numbers."""

    def __init__(self, table: Table, index: int, cells: list[str], decimal: str | None) -> None:
        self.table, self.name, self.cells = table, f"column {table.header[index]!r}", cells
        self.numerals = [self._numeral(row, cell) for row, cell in enumerate(cells)]
        refusals = {
            mark: next((row for row, each in enumerate(self.numerals) if each.under(mark) is None), None)
            for mark in decimal or ".,"
        }
        self.marks = [mark for mark, row in refusals.items() if row is None]
        if not self.marks:
            rows = sorted(row for row in refusals.values() if row is not None)
            other = f"--decimal {decimal}" if decimal else f"{cells[rows[0]].strip()!r} in {table.place(rows[0])}"
            raise self._error(rows[-1], f"{cells[rows[-1]].strip()!r} has another decimal mark than {other}")
        self.currencies = {each.currency: row for row, each in enumerate(self.numerals) if each.currency}
        if _differ(list(self.currencies)):
            raise self._error(max(self.currencies.values()), f"mixed currencies ({', '.join(self.currencies)})")

    def _error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.table.place(row)}, {self.name}: {cause}")

    def _numeral(self, row: int, cell: str) -> Numeral:
        try:
            numeral = parse(cell)
        except InputError as error:
            raise self._error(row, str(error)) from None
        if numeral is None:
            raise self._error(row, f"{cell.strip()!r:.60} is not a number" if cell.strip() else "the cell is empty")
        return numeral

    def column(self, file_mark: str | None) -> Column:
        """The numbers. ``file_mark`` is the mark that other columns showed, which settles an ambiguous one."""
        doubtful = next((row for row, each in enumerate(self.numerals) if each.by_point != each.by_comma), None)
        mark = self.marks[0]
        if len(self.marks) > 1 and doubtful is not None:
            if file_mark is None and not self._plainly_points():
                raise self._error(doubtful, ambiguity(self.cells[doubtful], self.numerals[doubtful]))
            mark = file_mark or "."
        numbers = np.fromiter((each.under(mark) for each in self.numerals), object, len(self.numerals))
        quick = plain_column(numbers.astype(PLAIN_CELL), self.name) if len(numbers) else None
        return quick or _whole_if_possible(scale(numbers, self.name), self.name)

    def _plainly_points(self) -> bool:
        """Whether 1.234 is just what a program writes, with no sign that the point separates thousands."""
        cells = [cell.strip() for cell in self.cells if not isinstance(cell, Plain)]
        if self.currencies or self.table.delimiter == ";" or any("," in cell for cell in cells):
            return False
        # 750 beside 4.000 is how thousands look. Decimals would be 750.000 or 4.
        mixed = any("." not in cell for cell in cells)
        return not mixed or not (
            self.table.delimiter == "\t" or any("." in cell and cell[-1] == "0" for cell in cells)
        )


def _differ(currencies: list[str]) -> bool:
    """Whether two signs, or two codes, differ. A sign beside a code may well be the same currency."""
    return any(len({each for each in currencies if each.isalpha() == coded}) > 1 for coded in (True, False))


def read_amounts(table: Table, indices: list[int], decimal: str | None) -> tuple[list[Column], str | None]:
    """The numbers in these columns, and the decimal mark if the file shows which it uses."""
    amounts = [Amounts(table, index, [row[index] for row in table.rows], decimal) for index in indices]
    shown = {each.marks[0] for each in amounts if len(each.marks) == 1}
    mark = shown.pop() if len(shown) == 1 else None
    return [each.column(mark) for each in amounts], mark
