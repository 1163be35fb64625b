"""Finding the header among the first rows of a table."""

from collections.abc import Sequence
from dataclasses import dataclass

from haversack.io.columns.cell import is_number
from haversack.io.columns.kinds import YEAR
from haversack.io.columns.roles import usual_names
from haversack.io.table import HEAD_ROWS, Row, Table, filled_width, is_empty, key, words
from haversack.model.errors import InputError


@dataclass(frozen=True)
class Wanted:
    """What the caller looks for, which helps to find the header."""

    named: Sequence[str] = ()  # column names that the caller gave
    usual: Sequence[str] = ()  # names that are found without being given
    columns: int = 1  # how many columns of numbers are needed
    to_pack: bool = False  # whether they are sizes for bins, which may come with quantities


def find_header(head: list[Row], wanted: Wanted, notices: list[str]) -> tuple[Row, bool, int]:
    """The header, whether the file has one, and the index of the first row after it and any titles."""
    filled = [index for index, row in enumerate(head) if not is_empty(row)]
    if not filled:
        raise InputError("the file is empty")
    numeric = [index for index in filled if _holds_data(head[index], wanted)]
    names = {key(name) for name in wanted.named if not name.isdigit()}
    header = next((index for index in filled if names and names <= set(map(key, head[index]))), None)
    if header is None and len(filled) > 1 and is_pandas_header(head[filled[0]], head[filled[1]]):
        header = filled[0]
    if header is None:
        header = _likeliest_header(head, filled, numeric, wanted)
    first = numeric[0] if header is None else header + 1
    titles = sum(index < first - (header is not None) for index in filled)
    if titles:
        notices.append(f"Skipped {titles} title {'row' if titles == 1 else 'rows'} above the table.")
    width = max(map(filled_width, head[first:]), default=0)
    if header is None:
        return [str(number + 1) for number in range(filled_width(head[first]))], False, first
    # Cells under no heading are refused later, unless the header has empty cells to match.
    return [cell.strip() for cell in head[header][: max(filled_width(head[header]), width)]], True, first


def is_pandas_header(row: Row, below: Row) -> bool:
    """Whether a row is what pandas writes over an index and columns that have no names: ``,0,1``."""
    if "0" not in row[1:] or len(row) != len(below):
        return False
    start = row.index("0", 1)
    # A name and a zero over more names is an item like the others.
    over_index = all(
        not name or (not is_number(name) and is_number(cell))
        for name, cell in zip(row[:start], below, strict=False)
    )
    return over_index and all(below[:start]) and row[start:] == list(map(str, range(len(row) - start)))


def _holds_data(row: Row, wanted: Wanted) -> bool:
    """Whether a row has numbers. Beside a usual name, "100m" is a heading too."""
    if key(row[0]) == "name" and all(YEAR.fullmatch(cell) for cell in row if is_number(cell)):
        return False  # a column for each year
    if any(is_number(cell, bare=True) for cell in row):
        return True
    numbers = any(is_number(cell) and cell.strip() != "-" for cell in row)
    return numbers and {*wanted.usual, *usual_names(["label"])}.isdisjoint(map(key, row))


def _likeliest_header(head: list[Row], filled: list[int], numeric: list[int], wanted: Wanted) -> int | None:
    """Data starts at the first row of numbers that is about as full as most.

    Its header is the fullest row above, best of all one with usual names. On a tie the first wins, so that a bad
    row is reported.
    """
    counts = {index: sum(bool(cell.strip()) for cell in head[index]) for index in filled}
    typical = sorted(counts[index] for index in numeric)[len(numeric) // 2] if numeric else 0
    start = next((index for index in numeric if counts[index] >= typical), len(head))
    texts = [index for index in filled if index not in numeric]

    def rank(index: int) -> tuple[int, int, int]:
        usual = sum(any(word in wanted.usual for word in words(cell)) for cell in head[index])
        return min(counts[index], typical or counts[index]), min(usual, wanted.columns), -index

    # Lines such as "Year, 2024" can stand above the header of a table that is no wider.
    late = [index for index in texts if start < index <= start + 4 and rank(index)[:2] == (typical, wanted.columns)]
    above = [index for index in texts if index < start]
    header = max(above + [index for index in late if index < numeric[-1]], key=rank, default=None)
    only_a_title = header is not None and counts[header] == 1 and typical > 2
    return None if only_a_title else header


def from_grid(rows: list[Row], wanted: Wanted, notices: list[str]) -> Table:
    """A table from all the rows of a sheet."""
    start = next((index for index, row in enumerate(rows) if not is_empty(row)), 0)
    header, named, first = find_header(rows[start : start + HEAD_ROWS], wanted, notices)
    return Table(header, named).fill(rows[start + first :], start + first + 1)
