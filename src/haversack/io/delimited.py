"""Delimited text: CSV, TSV, columns of words, and plain lists of numbers."""

import csv
import re
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from haversack.io import limits
from haversack.io.amounts import PLAIN_CELL, plain_column
from haversack.io.numerals import is_number
from haversack.io.table import HEAD_ROWS, Row, Table, Wanted, find_header, is_empty
from haversack.io.totals import might_be_totals
from haversack.model.errors import InputError
from haversack.model.numbers import WHOLE, Column

BLANKS = " "  # as a delimiter: any run of white space
ONE_COLUMN = "\x1f"
_DELIMITERS = "\t;|,"  # in order of preference, since commas also occur within numbers
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": BLANKS, "none": ONE_COLUMN}


class Lines(Table):
    """A table that keeps its lines, and splits them into cells only when something needs those."""

    def __init__(self, header: Row, named: bool, lines: list[str], first_number: int, delimiter: str) -> None:
        super().__init__(header, named, "line", delimiter)
        self.lines, self.first_number = lines, first_number

    def _split(self, lines: list[str]) -> Iterator[tuple[int, Row]]:
        return split(lines, self.delimiter or BLANKS, self.first_number)

    def _parse(self) -> tuple[list[Row], Sequence[int]]:
        rows, numbers = [], []
        for number, row in self._split(self.lines):
            rows.append(row)
            numbers.append(number)
        return rows, numbers

    def head(self) -> list[Row]:
        rows = islice((row for _, row in self._split(self.lines) if not is_empty(row)), HEAD_ROWS)
        return [(row + [""] * len(self.header))[: len(self.header)] for row in rows]

    def plain_columns(self, indices: list[int]) -> list[Column] | None:
        if len(self.lines) < HEAD_ROWS:
            return None
        head, last = self.head(), next(line for line in reversed(self.lines) if line.strip())
        if last.count('"') % 2 or might_be_totals(next(self._split([last]))[1], head):
            return None
        for index in indices:
            cells = [row[index] for row in head]
            if all(re.fullmatch(r"-?\d{1,3}(\.\d{3})?", cell) for cell in cells) and any(
                "." in cell for cell in cells
            ):
                return None  # the point may separate thousands
        whole = {index for index in indices if all(row[index].isdigit() for row in head)}
        return self._load(indices, whole) or (self._load(indices, set()) if whole else None)

    def _load(self, indices: list[int], whole: set[int]) -> list[Column] | None:
        kinds = [
            "i8" if i in whole else PLAIN_CELL if i in indices else "U0" for i in range(len(self.header))
        ]
        blanks = self.delimiter == BLANKS
        try:
            with warnings.catch_warnings(action="error"):
                cells = np.loadtxt(
                    self.lines,
                    [(f"f{index}", kind) for index, kind in enumerate(kinds)],
                    comments=None,
                    delimiter=None if blanks else self.delimiter,
                    quotechar=None if blanks else '"',
                    ndmin=1,
                )
        except (ValueError, Warning):
            return None
        # A row that spans lines may be a quote left open, which only the careful route reports.
        if len(cells) != len(self.lines) - self.lines.count(""):
            return None
        columns = []
        for index in indices:
            own, name = cells[f"f{index}"], f"column {self.header[index]!r}"
            column = Column(own.copy(), WHOLE, name) if index in whole else plain_column(own, name)
            if column is None:
                return None
            columns.append(column)
        return columns


def split(lines: list[str], delimiter: str, first_number: int = 1) -> Iterator[tuple[int, Row]]:
    """Each row, and the number of the line where it starts."""
    if delimiter == BLANKS:
        yield from enumerate(map(str.split, lines), first_number)
        return
    ended = False

    def terminated() -> Iterator[str]:
        nonlocal ended
        yield from (line + "\n" for line in lines)
        ended = True

    reader, number = csv.reader(terminated(), delimiter=delimiter, skipinitialspace=True), first_number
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
    lines: list[str], wanted: Wanted, delimiter: str | None, decimal: str | None, notices: list[str]
) -> Table:
    start = next((index for index, line in enumerate(lines) if line.strip(" \t,;")), 0)
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\t]*', lines[start], re.IGNORECASE):
        delimiter, start = delimiter or checked_delimiter(declared[1]), start + 1
    sample = [line for line in lines[start : start + HEAD_ROWS] if line.strip()]
    if len(sample) == 1 and not any(map(str.strip, lines[start + HEAD_ROWS :])):
        listed = _one_line_list(sample[0], delimiter, decimal)
        if listed is not None and (wanted.columns == 1 or len(listed) != wanted.columns):
            return Table(["1"], False, "number").fill([[cell] for cell in listed], range(1, len(listed) + 1))
    delimiter = delimiter or _sniff(sample, wanted, decimal)
    head = list(islice(split(lines[start:], delimiter, start + 1), HEAD_ROWS + 1))
    header, named, first = find_header([row for _, row in head[:HEAD_ROWS]], wanted, notices)
    limits.check(len(header) * len(lines), limits.MAX_CELLS, "cells")
    number = head[first][0] if first < len(head) else len(lines) + 1
    return Lines(header, named, lines[number - 1 :], number, delimiter)


def _one_line_list(line: str, delimiter: str | None, decimal: str | None) -> Row | None:
    """The numbers of a list that is all on one line."""
    if delimiter is None:
        delimiter = next((mark for mark in "\t;|" if mark in line), None)
    if delimiter is None:
        commas = ", " in line or (" " not in line.strip() and decimal != ",")
        delimiter = "," if commas else BLANKS
    cells = next(split([line.strip().rstrip(delimiter)], delimiter))[1]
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
        widths = {len(line.split(None if best == BLANKS else best)) for line in sample}
        lone = len(sample[0].split(None if best == BLANKS else best)) == 1
        if lone or (wanted.columns == 1 and (len(widths) > 1 or (decimal is not None and body is sample))):
            return ONE_COLUMN
        if not all(map(is_number, body[0].split(None if best == BLANKS else best))):
            return ONE_COLUMN  # a number and its currency
        if body is sample and wanted.columns == 1 and not wanted.named:
            raise InputError(
                f"{body[0].strip()!r} is ambiguous: it could be one number or several. "
                f"Say which with --decimal (. or ,) for one, or with --delimiter '{best}' for several"
            )
    return best
