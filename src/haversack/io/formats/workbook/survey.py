"""What a sheet holds besides values, and how that changes its cells. Rows and columns count from 0."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import product

from haversack.io import limits
from haversack.io.table import NO_RESULT, Faulty, Merged, Row, Table, is_empty

Cell = tuple[int, int]

_UNCALCULATED = (
    "cell {} has a formula that was never calculated, so the file holds no result for it. "
    "Open the file in a spreadsheet, recalculate it and save it"
)


@dataclass
class Survey:
    rows: int = 0  # up to the last cell that holds something
    columns: int = 0
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    merges: list[tuple[Cell, Cell]] = field(default_factory=list)  # the first cell and the last
    errors: dict[Cell, str] = field(default_factory=dict)
    last_formula: int = -1  # its row
    # Formulas: those without a result, those whose result is 0, and the columns in which one has another.
    uncalculated: list[Cell] = field(default_factory=list)
    zeros: list[Cell] = field(default_factory=list)
    calculated_columns: set[int] = field(default_factory=set)
    # Libraries that write formulas do not calculate them, and some store 0 for each.
    by_library: bool = False

    def reach(self, row: int, column: int) -> None:
        """Take note of a cell that holds something."""
        if row >= self.rows or column >= self.columns:
            self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)
            check_rectangle(self.rows, self.columns)

    def apply(self, rows: list[Row]) -> None:
        """Put in what calamine shows as an empty cell or a 0."""
        placeholders = [cell for cell in self.zeros if self.by_library and cell[1] not in self.calculated_columns]
        for cell in self.uncalculated + placeholders:
            _put(rows, cell, Faulty(NO_RESULT, _UNCALCULATED.format(cell_name(cell))))
        for cell, error in self.errors.items():
            _put(rows, cell, Faulty(error, f"cell {cell_name(cell)} holds the error {error:.40}"))
        filled = [not is_empty(row) for row in rows] if self.merges else []
        width = max(map(len, rows), default=0)
        for (top, left), (bottom, right) in self.merges:
            text = rows[top][left] if top < min(bottom, len(rows)) and left < len(rows[top]) else ""
            # A title that is merged across stays one cell, and a row that only makes merged cells taller stays empty.
            covered = [row for row in range(top, min(bottom + 1, len(rows))) if filled[row]] if text else []
            for cell in product(covered, range(left, min(right + 1, width))) if len(covered) > 1 else ():
                if cell != (top, left):
                    _put(rows, cell, text if isinstance(text, Faulty) else Merged(text))

    def annotate(self, table: Table, height: int) -> None:
        """Tell the table of a sheet with ``height`` rows what its cells do not show."""
        table.in_workbook, table.last_formula = True, self.last_formula + 1
        table.hidden = [row + 1 for rows in self.hidden_rows for row in range(rows.start, min(rows.stop, height))]
        zeros = Counter(column for _, column in self.zeros)
        for index, name in enumerate(table.header):
            remarks = table.remarks.setdefault(index, [])
            if any(index in columns for columns in self.hidden_columns):
                remarks.append(f"The sheet hides the column {name!r}, which was used.")
            mixed = index in self.calculated_columns
            if (zeros[index] and mixed) if self.by_library else (zeros[index] > 1 and not mixed):
                remarks.append(
                    f"In column {name!r}, formulas give 0, as those that were never calculated do. "
                    "If that is wrong, recalculate the file and save it."
                )


def check_rectangle(rows: int, columns: int) -> None:
    """Refuse what would exhaust memory inside calamine, which lays a sheet out in full."""
    limits.check(rows, limits.MAX_ROWS, "rows")
    limits.check(rows * columns, limits.MAX_CELLS, "cells in the rectangle around a sheet's content")


def check_together(surveys: list[Survey]) -> None:
    """For the formats of which calamine lays out every sheet at once."""
    limits.check(
        sum(each.rows * each.columns for each in surveys), limits.MAX_CELLS, "cells in all sheets together"
    )


def cell_name(cell: Cell) -> str:
    letters, number = "", cell[1] + 1
    while number:
        number, letter = divmod(number - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{cell[0] + 1}"


def _put(rows: list[Row], cell: Cell, text: str) -> None:
    row, column = cell
    rows.extend([] for _ in range(row + 1 - len(rows)))
    rows[row] += [""] * (column + 1 - len(rows[row]))
    rows[row][column] = text
