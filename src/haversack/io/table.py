"""Rows of text cells under a header, whatever file they came from."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field

from haversack.io import limits
from haversack.io.columns.cell import is_number
from haversack.model.errors import InputError
from haversack.model.numbers import Column

Row = list[str]

HEAD_ROWS = 100  # the rows that a layout is judged by


@dataclass(frozen=True)
class Wanted:
    """What the caller looks for, which helps to find the header."""

    named: Sequence[str] = ()  # column names that the caller gave
    usual: Sequence[str] = ()  # names that are found without being given
    columns: int = 1  # how many columns of numbers are needed


@dataclass
class Table:
    """``header`` is as the file has it, or "1", "2", ... if ``named`` is false."""

    header: Row
    named: bool = True
    unit: str = "row"  # what the file's own numbering counts
    delimiter: str | None = None
    _rows: list[Row] | None = None
    _numbers: Sequence[int] = field(default_factory=list)

    @property
    def rows(self) -> list[Row]:
        """The non-empty rows, each as long as the header."""
        if self._rows is None:
            self.fill(*self._parse())
        assert self._rows is not None
        return self._rows

    def head(self) -> list[Row]:
        return self.rows[:HEAD_ROWS]

    def place(self, index: int) -> str:
        return f"{self.unit} {self._numbers[index]}" if self.rows else self.unit

    def plain_columns(self, indices: list[int]) -> list[Column] | None:
        """The columns by a fast route, or None if the table has none or anything in it needs a closer look."""
        return None

    def _parse(self) -> tuple[list[Row], Sequence[int]]:
        return [], []

    def fill(self, rows: list[Row], numbers: Sequence[int]) -> "Table":
        """Take the rows and their numbers in the file. Empty rows are dropped and short ones padded."""
        width = len(self.header)
        limits.check(len(rows), limits.MAX_ROWS, "rows")
        limits.check(len(rows) * width, limits.MAX_CELLS, "cells")
        kept = [index for index, row in enumerate(rows) if not is_empty(row)]
        for index in kept:
            row = rows[index]
            if len(row) > width and not is_empty(row[width:]):
                raise InputError(
                    f"{self.unit} {numbers[index]}: {filled_width(row)} cells, but the table has {width} columns"
                    + (
                        ". A cell that holds the delimiter needs quotes; --delimiter names another"
                        * bool(self.delimiter)
                    )
                )
            if len(row) != width:
                rows[index] = (row + [""] * width)[:width]
        self._rows, self._numbers = [rows[index] for index in kept], [numbers[index] for index in kept]
        return self


def is_empty(row: Row) -> bool:
    return not "".join(row).strip()


def filled_width(row: Row) -> int:
    return max((index + 1 for index, cell in enumerate(row) if cell.strip()), default=0)


def key(name: str) -> str:
    """A column name without the differences that do not matter: case, spacing, underscores."""
    return re.sub(r"[\s_\-\u200b\ufeff]+", " ", unicodedata.normalize("NFKC", name)).strip().casefold()


def words(name: str) -> list[str]:
    return re.findall(r"\w+", key(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))


def find_header(head: list[Row], wanted: Wanted, notices: list[str]) -> tuple[Row, bool, int]:
    """The header, whether the file has one, and the index of the first row after it and any titles."""
    filled = [index for index, row in enumerate(head) if not is_empty(row)]
    if not filled:
        raise InputError("the file is empty")
    counts = {index: sum(bool(cell.strip()) for cell in head[index]) for index in filled}
    numeric = [index for index in filled if any(map(is_number, head[index]))]
    names = {key(name) for name in wanted.named if not name.isdigit()}
    header = next((index for index in filled if names and names <= set(map(key, head[index]))), None)
    if header is None:
        # Data starts at the first row of numbers that is about as full as most. Its header is the fullest row
        # above, best of all one with usual names. On a tie the first wins, so that a bad row is reported.
        typical = sorted(counts[index] for index in numeric)[len(numeric) // 2] if numeric else 0
        start = next((index for index in numeric if counts[index] >= typical), len(head))
        texts = [index for index in filled if index not in numeric]

        def rank(index: int) -> tuple[int, int, int]:
            usual = sum(any(word in wanted.usual for word in words(cell)) for cell in head[index])
            return min(counts[index], typical or counts[index]), min(usual, wanted.columns), -index

        # Lines such as "Year, 2024" can stand above the header of a table that is no wider.
        late = [
            index for index in texts if start < index <= start + 4 and rank(index)[:2] == (typical, wanted.columns)
        ]
        above = [index for index in texts if index < start]
        header = max(above + [index for index in late if index < numeric[-1]], key=rank, default=None)
        if header is not None and counts[header] == 1 and typical > 2:
            header = None  # only a title
    first = numeric[0] if header is None else header + 1
    titles = sum(index < first - (header is not None) for index in filled)
    if titles:
        notices.append(f"Skipped {titles} title {'row' if titles == 1 else 'rows'} above the table.")
    width = max(map(filled_width, head[first:]), default=0)
    if header is None:
        return [str(number + 1) for number in range(filled_width(head[first]))], False, first
    # Cells under no heading are refused later, unless the header has empty cells to match.
    return [cell.strip() for cell in head[header][: max(filled_width(head[header]), width)]], True, first


def from_grid(rows: list[Row], wanted: Wanted, notices: list[str]) -> Table:
    """A table from all the rows of a sheet."""
    start = next((index for index, row in enumerate(rows) if not is_empty(row)), 0)
    header, named, first = find_header(rows[start : start + HEAD_ROWS], wanted, notices)
    return Table(header, named).fill(rows[start + first :], range(start + first + 1, len(rows) + 1))
