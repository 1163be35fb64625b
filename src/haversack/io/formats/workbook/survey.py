"""What a sheet holds besides values, and how that changes its cells. Rows and columns count from 0."""

from dataclasses import dataclass, field

from haversack.io import limits
from haversack.io.table import Faulty, Merged, Row, is_empty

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
    merges: list[tuple[Cell, int]] = field(default_factory=list)  # the first cell, and the last row
    errors: dict[Cell, str] = field(default_factory=dict)
    uncalculated: list[Cell] = field(default_factory=list)
    # Programs that write formulas without calculating them may store 0 for each. A column with another result has been.
    doubtful_zeros: list[Cell] = field(default_factory=list)
    calculated_columns: set[int] = field(default_factory=set)

    def reach(self, row: int, column: int) -> None:
        """Take note of a cell that holds something."""
        if row >= self.rows or column >= self.columns:
            self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)
            check_rectangle(self.rows, self.columns)

    def apply(self, rows: list[Row]) -> None:
        """Put in what calamine shows as an empty cell or a 0."""
        placeholders = [cell for cell in self.doubtful_zeros if cell[1] not in self.calculated_columns]
        for cell in self.uncalculated + placeholders:
            _put(rows, cell, Faulty("=", _UNCALCULATED.format(cell_name(cell))))
        for cell, error in self.errors.items():
            _put(rows, cell, Faulty(error, f"cell {cell_name(cell)} holds the error {error:.40}"))
        # A row that only makes merged cells taller stays empty.
        filled = [not is_empty(row) for row in rows] if self.merges else []
        for (first, column), last in self.merges:
            text = rows[first][column] if first < len(rows) and column < len(rows[first]) else ""
            for row in range(first + 1, min(last + 1, len(rows))) if text else ():
                if filled[row]:
                    _put(rows, (row, column), text if isinstance(text, Faulty) else Merged(text))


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
