"""Delimited text: CSV, TSV, columns of words, and plain lists of numbers."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from haversack.io.columns.cell import is_number
from haversack.io.columns.column import scanned_columns
from haversack.io.columns.totals import might_be_totals
from haversack.io.table import HEAD_ROWS, Row, Table, Wanted, find_header, is_empty
from haversack.model.errors import InputError
from haversack.model.numbers import Column

BLANKS = " "  # as a delimiter: any run of white space
ONE_COLUMN = "\x1f"
_DELIMITERS = "\t;|,"  # in order of preference, since commas also occur within numbers
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": BLANKS, "none": ONE_COLUMN}


class Lines(Table):
    """A table that keeps its text, and splits that into cells only when something needs those."""

    def __init__(self, header: Row, named: bool, text: str, first_number: int, delimiter: str) -> None:
        super().__init__(header, named, "line", delimiter)
        self.text, self.first_number = text if text.endswith("\n") else text + "\n", first_number

    def _split(self, text: str) -> Iterator[tuple[int, Row]]:
        return split(text, self.delimiter or BLANKS, self.first_number)

    def _parse(self) -> tuple[list[Row], Sequence[int]]:
        rows, numbers = [], []
        for number, row in self._split(self.text):
            rows.append(row)
            numbers.append(number)
        return rows, numbers

    def head(self) -> list[Row]:
        rows = islice((row for _, row in self._split(self.text) if not is_empty(row)), HEAD_ROWS)
        return [(row + [""] * len(self.header))[: len(self.header)] for row in rows]

    def plain_columns(self, indices: list[int]) -> list[Column] | None:
        head, delimiter = self.head(), self.delimiter or BLANKS
        *earlier, last = self.text[-(1 << 16) :].rstrip().split("\n")
        if (
            not (earlier and head and delimiter.isascii())
            or last.count('"') % 2
            or might_be_totals(next(self._split(last))[1], head[:-1] or head)
        ):
            return None
        wanted = sorted(set(indices))
        names = [f"column {name!r}" if index in wanted else None for index, name in enumerate(self.header)]
        found = scanned_columns(self.text, delimiter, names)
        for index, column in zip(wanted, found or (), strict=False):
            grouped = all(re.fullmatch(r"-?\d{1,3}(\.\d{3})?", row[index].strip()) for row in head)
            if grouped and "." in self.text and (column.unit.size < 1 or ".000" in self.text):
                return None  # a point may separate thousands
        return found and [found[wanted.index(index)] for index in indices]


def lines_of(text: str) -> Iterator[str]:
    """The lines with their ends, one at a time."""
    return (match[0] for match in re.finditer(r"[^\n]*\n|[^\n]+", text))


def split(text: str, delimiter: str, first_number: int = 1) -> Iterator[tuple[int, Row]]:
    """Each row, and the number of the line where it starts."""
    if delimiter == BLANKS:
        yield from enumerate(map(str.split, lines_of(text)), first_number)
        return
    ended = False

    def watched() -> Iterator[str]:
        nonlocal ended
        yield from lines_of(text)
        ended = True

    reader, number = csv.reader(watched(), delimiter=delimiter, skipinitialspace=True), first_number
    try:
        for row in reader:
            if ended:
                raise csv.Error("a quote is opened and never closed")
            yield number, row
            number = first_number + reader.line_num
    except csv.Error as error:
        raise InputError(f"line {number}: {error}") from None


def checked_delimiter(delimiter: str) -> str:
    chosen = _DELIMITER_NAMES.get(delimiter, delimiter)
    if len(chosen) != 1 or chosen in '"\n\r\0':
        raise InputError(f"--delimiter must be one character, or tab, space or none, not {delimiter!r}")
    return chosen


def read_delimited(
    text: str, wanted: Wanted, delimiter: str | None, decimal: str | None, notices: list[str]
) -> Table:
    opening = re.match(r'(?:[ \t,;]*+\n)*+(?:"?sep=(.)"?[,;\t]*\n)?', text, re.IGNORECASE)
    assert opening is not None
    if opening[1]:
        delimiter = delimiter or checked_delimiter(opening[1])
    text, start = text[opening.end() :], opening[0].count("\n") + 1
    sample = [line.rstrip("\n") for line in islice(filter(str.strip, lines_of(text)), HEAD_ROWS)]
    if len(sample) == 1:
        listed = _one_line_list(sample[0], delimiter, decimal)
        if listed is not None and (wanted.columns == 1 or len(listed) != wanted.columns):
            return Table(["1"], False, "number").fill([[cell] for cell in listed], range(1, len(listed) + 1))
    delimiter = delimiter or _sniff(sample, wanted, decimal)
    head = list(islice(split(text, delimiter, start), HEAD_ROWS + 1))
    header, named, first = find_header([row for _, row in head[:HEAD_ROWS]], wanted, notices)
    number = head[first][0] if first < len(head) else start
    body = text.split("\n", number - start)[-1] if first < len(head) else ""
    return Lines(header, named, body, number, delimiter)


def _one_line_list(line: str, delimiter: str | None, decimal: str | None) -> Row | None:
    """The numbers of a list that is all on one line."""
    if delimiter is None:
        delimiter = next((mark for mark in "\t;|" if mark in line), None)
    if delimiter is None:
        commas = ", " in line or (" " not in line.strip() and decimal != ",")
        delimiter = "," if commas else BLANKS
    cells: Row = next(split(line.strip().rstrip(delimiter), delimiter), (0, []))[1]
    return cells if cells and is_number(cells[0]) else None


def _sniff(sample: list[str], wanted: Wanted, decimal: str | None) -> str:
    """The delimiter that gives the most rows of one width, and the most numbers in them."""

    def score(delimiter: str) -> int:
        try:
            rows = (
                [line.split() for line in sample]
                if delimiter == BLANKS
                else list(csv.reader(sample, delimiter=delimiter))
            )
        except csv.Error:
            return 0
        width = Counter(map(len, reversed(rows))).most_common(1)[0][0] if rows else 0
        return sum(1 + sum(map(is_number, row[:50])) for row in rows if len(row) == width) if width > 1 else 0

    best = max(_DELIMITERS, key=score)
    best = best if score(best) else BLANKS if score(BLANKS) else ONE_COLUMN
    # Lines such as 1,234 or 1 234 may each be one number.
    body = sample[1:] if sample and not is_number(sample[0]) else sample
    if best in (",", BLANKS) and body and all(map(is_number, body[:-1] or body)):
        separator = None if best == BLANKS else best
        widths = {len(line.split(separator)) for line in sample}
        lone = len(sample[0].split(separator)) == 1
        if lone or (wanted.columns == 1 and (len(widths) > 1 or (decimal is not None and body is sample))):
            return ONE_COLUMN
        if not all(map(is_number, body[0].split(separator))):
            return ONE_COLUMN  # a number and its currency
        if body is sample and wanted.columns == 1 and not wanted.named:
            raise InputError(
                f"{body[0].strip()!r} is ambiguous: it could be one number or several. "
                f"Say which with --decimal (. or ,) for one, or with --delimiter '{best}' for several"
            )
    return best
