"""Splitting delimited text into cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import chain, islice

import numpy as np

from haversack._kernels.numbers import scan, split_columns, table_extent
from haversack.io import limits
from haversack.io.columns.cell import is_number
from haversack.io.columns.totals import might_be_totals
from haversack.io.table import BLOCK_CELLS, HEAD_ROWS, Block, Row, Scaled, Table, is_empty, padded
from haversack.model.errors import InputError
from haversack.model.integers import Positions

BLANKS = " "  # as a delimiter: any run of white space

_CHUNK_CHARACTERS = 1 << 16
_PLAIN_NUMBER = re.compile(r"-?[\d.]+([eE][-+]?\d+)?")
_QUOTE_ADVICE = 'A quote that belongs to the text is written twice, in a quoted cell: "a ""big"" park"'


class Lines(Table):
    """A table that keeps its text, and splits that into cells only when something needs those."""

    delimiter: str

    def __init__(self, header: Row, named: bool, text: str, first_number: int, delimiter: str) -> None:
        super().__init__(header, named, "line", delimiter)
        self.text, self.first_number = text if text.endswith("\n") else text + "\n", first_number
        if len(header) * self.text.count("\n") > limits.MAX_CELLS:  # short rows would be padded
            limits.check(len(header) * _extent(text, delimiter)[0], limits.MAX_CELLS, "cells")

    @cached_property
    def blocks(self) -> list[Block]:
        width, delimiter = len(self.header), self.delimiter
        size = BLOCK_CELLS // max(self.text.count(delimiter, 0, self.text.find("\n")) + 1, width) + 1
        by_kernel = delimiter.isascii() and delimiter != BLANKS
        source, number, blocks = _lines_to_split(self.text), self.first_number, []
        while lines := list(islice(source, size)):
            columns = split_columns("".join(lines), delimiter, width, csv.field_size_limit()) if by_kernel else []
            if columns:
                blocks.append(Block(number + np.arange(len(lines)), list(columns)))
                number += len(lines)
            else:
                rows, numbers, number = _rows_from(lines, source, delimiter, number)
                blocks.append(self.block(rows, numbers, packed=True))
        self.text = ""  # the blocks take its place
        return [block for block in blocks if len(block.numbers)]

    def head(self) -> list[Row]:
        if not self.text:
            return super().head()
        rows = chain.from_iterable(
            rows for rows, _ in split(self.text, self.delimiter, self.first_number, HEAD_ROWS)
        )
        return [
            padded(row, len(self.header)) for row in islice((row for row in rows if not is_empty(row)), HEAD_ROWS)
        ]

    def plain_columns(self, indices: list[int]) -> list[Scaled] | None:
        head = self.head()
        *earlier, last = self.text[-_CHUNK_CHARACTERS:].rstrip().split("\n")
        if not (earlier and head and self.delimiter.isascii()) or last.count('"') % 2:
            return None
        if not all(_PLAIN_NUMBER.fullmatch(head[0][index].strip()) for index in indices):
            return None
        if might_be_totals(split_line(last, self.delimiter), head[:-1] or head):
            return None
        wanted = sorted(set(indices))
        scanned = scan(self.text, self.delimiter, np.isin(np.arange(len(self.header)), wanted))
        found = dict(zip(wanted, scanned or (), strict=False))
        for index, (_, exponent) in found.items():
            grouped = all(re.fullmatch(r"-?\d{1,3}(\.\d{3})?", row[index].strip()) for row in head)
            if grouped and "." in self.text and (exponent < 0 or ".000" in self.text):
                return None  # a point may separate thousands
        return [found[index] for index in indices] if len(found) == len(wanted) else None


def check_extent(text: str, delimiter: str, in_a_rectangle: bool = True) -> None:
    """Refuse text that has too many cells, before any is built."""
    if text.count(delimiter) + (text.count("\t") if delimiter == BLANKS else 0) >= limits.MAX_ROWS:
        rows, columns, longest_row = _extent(text, delimiter)
        limits.check(max(columns, longest_row), limits.MAX_ROWS, "cells in a row, or numbers in a list")
        limits.check(rows * columns * in_a_rectangle, limits.MAX_CELLS, "cells")


def _extent(text: str, delimiter: str) -> tuple[int, int, int]:
    return (
        table_extent(text, delimiter) if delimiter.isascii() else table_extent(text.replace(delimiter, "\0"), "\0")
    )


def lines_of(text: str) -> Iterator[str]:
    """The lines with their ends, one at a time."""

    def chunks() -> Iterator[Iterable[str]]:
        start = 0
        while start < len(text):
            end = text.rfind("\n", start, start + _CHUNK_CHARACTERS) + 1
            if end:
                yield io.StringIO(text[start:end])
            else:  # a long line, or the last
                end = text.find("\n", start) + 1 or len(text)
                yield [text[start:end]]
            start = end

    return chain.from_iterable(chunks())


def split_line(line: str, delimiter: str) -> Row:
    """The cells of one line, as far as they can be told."""
    try:
        return (
            line.split()
            if delimiter == BLANKS
            else next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        )
    except csv.Error:
        return line.split(delimiter)


def split(text: str, delimiter: str, first_number: int, size: int) -> Iterator[tuple[list[Row], Positions]]:
    """Batches of up to ``size`` rows, each with the number of the line where it starts."""
    source = _lines_to_split(text)
    while lines := list(islice(source, size)):
        rows, numbers, first_number = _rows_from(lines, source, delimiter, first_number)
        yield rows, numbers


def _lines_to_split(text: str) -> Iterator[str]:
    # With a blank line after the text, even a quote that opens on the last line takes in more than one.
    return chain(lines_of(text), ["\n"])


def _rows_from(
    lines: list[str], later: Iterator[str], delimiter: str, first_number: int
) -> tuple[list[Row], Positions, int]:
    """The rows that start in these lines, their numbers, and the next. The last may take some of the later lines."""
    one_each = first_number + np.arange(len(lines)), first_number + len(lines)
    if delimiter == BLANKS:
        return list(map(str.split, lines)), *one_each
    with suppress(csv.Error):
        rows = list(csv.reader([*lines, "\n"], delimiter=delimiter, skipinitialspace=True))
        if len(rows) == len(lines) + 1:
            return rows[:-1], *one_each

    taken: list[str] = []

    def watched() -> Iterator[str]:
        for line in chain(lines, later):
            taken.append(line)
            yield line

    reader, rows, numbers = csv.reader(watched(), delimiter=delimiter, skipinitialspace=True), [], []
    while reader.line_num < len(lines):
        number = first_number + reader.line_num
        taken.clear()
        try:
            rows.append(next(reader))
        except csv.Error as error:
            cause = f"a quote is opened and not closed. {_QUOTE_ADVICE}" if len(taken) > 1 else error
            raise InputError(f"line {number}: {cause}") from None
        if len(taken) > 1:
            _check_quotes(taken, delimiter, number)
        numbers.append(number)
    return rows, np.array(numbers, np.int64), first_number + reader.line_num


def _check_quotes(lines: list[str], delimiter: str, number: int) -> None:
    """Refuse a row of several lines if its quote was never meant to take in the others."""
    unpadded = (re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', line) for line in lines)
    extent = f"takes in the rows up to line {number + len(lines) - 1}"
    try:
        row = next(csv.reader(unpadded, delimiter=delimiter, skipinitialspace=True, strict=True))
        if not _holds_rows(row, delimiter, spaced=f'{delimiter} "' in lines[0] or f'"{delimiter} ' in lines[-1]):
            return
    except csv.Error as error:
        extent = "never closed" if "end of data" in str(error) else extent
    raise InputError(f"line {number}: a quote is opened and {extent}. {_QUOTE_ADVICE}")


def _holds_rows(row: Row, delimiter: str, spaced: bool) -> bool:
    """Whether a cell of several lines is what two stray quotes made of some rows.

    Its first line then ends like the row, and its last line starts like it. Prose has a blank after a comma,
    which tells it from cells unless the file is ``spaced`` so too.
    """
    at = next(index for index, cell in enumerate(row) if "\n" in cell)
    first, *_, last = (line.split(delimiter) for line in row[at].split("\n"))
    own = row[:at] + row[at + 1 :]
    later = len(own) - at  # how many cells follow the long one
    if len(last) <= at or len(first) <= later:
        return False
    inner = last[:at] + first[len(first) - later :]
    prose = not spaced and any(cell.startswith(" ") for cell in (*inner[at:], *last[1 : at + 1]))
    return not prose and any(map(is_number, own)) and list(map(is_number, inner)) == list(map(is_number, own))
