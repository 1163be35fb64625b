"""Rows of text cells under a header, whatever file they came from."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import chain, compress
from typing import NamedTuple, Self

import numpy as np

from haversack.io import limits
from haversack.model.errors import InputError
from haversack.model.integers import Ints, Mask, Positions, joined, prefix_sums

Row = list[str]
Scaled = tuple[Ints, int]  # integers, and the power of ten that each stands for

HEAD_ROWS = 100  # the rows that a layout is judged by
BLOCK_CELLS = 1 << 15  # about how many cells are separate objects at one time
NO_RESULT = "="  # the text of a formula that was never calculated


class Plain(str):
    """The text of a number that its file stored as a number, so that its format is not in question."""


class Faulty(str):
    """A cell that can be shown, but not used. ``cause`` says why."""

    cause: str

    def __new__(cls, text: str, cause: str) -> Self:
        cell = super().__new__(cls, text)
        cell.cause = cause
        return cell

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return str, (str(self),)


class Merged(str):
    """The text of a merged cell, in a row below its first. It serves as a label, but not as a number."""


class Block(NamedTuple):
    """Some rows, by column. A column of ordinary text may be packed into one string, with NUL between cells."""

    numbers: Positions  # in the file's own numbering
    columns: list[Sequence[str]]

    def cells(self, index: int) -> Sequence[str]:
        return unpacked(self.columns[index])


class Table:
    """The non-empty rows of a file. ``header`` is as the file has it, or "1", "2", ... if ``named`` is false."""

    def __init__(self, header: Row, named: bool = True, unit: str = "row", delimiter: str | None = None) -> None:
        self.header, self.named, self.delimiter = header, named, delimiter
        self.unit = unit  # what the file's own numbering counts
        self.in_workbook = False
        self.tiny_is_noise = False  # see `without_noise`
        self.may_have_totals = True
        self.last_formula = 0  # the number of the last row in which a workbook has one
        self.remarks: dict[int, list[str]] = {}  # notices for columns, in case they are used
        self.hidden: list[int] = []  # the numbers of the rows that a workbook hides

    @cached_property
    def blocks(self) -> list[Block]:
        return []

    def __len__(self) -> int:
        return sum(len(block.numbers) for block in self.blocks)

    @property
    def numbers(self) -> Positions:
        return joined(block.numbers for block in self.blocks)

    def column_blocks(self, index: int) -> Iterator[Sequence[str]]:
        """A column's cells in each block, perhaps packed."""
        return (block.columns[index] for block in self.blocks)

    def column(self, index: int) -> list[str]:
        return list(chain.from_iterable(map(unpacked, self.column_blocks(index))))

    def rows_at(self, positions: Sequence[int] | Positions) -> list[Row]:
        """The rows at these ascending positions."""
        starts = prefix_sums(np.array([len(block.numbers) for block in self.blocks], np.int64))
        shares = np.split(np.asarray(positions, np.int64), np.searchsorted(positions, starts[1:-1]))
        rows = []
        for block, start, share in zip(self.blocks, starts, shares, strict=False):
            columns = [block.cells(index) for index in range(len(self.header))] if len(share) else []
            rows += [[column[row] for column in columns] for row in (share - start).tolist()]
        return rows

    def head(self) -> list[Row]:
        return self.rows_at(range(min(len(self), HEAD_ROWS)))

    def place(self, position: int, index: int | None = None) -> str:
        """Where a row, or its cell in one column, is in the file."""
        return f"{self.unit} {self.numbers[position]}" + (
            "" if index is None else f", column {self.header[index]!r}"
        )

    def matches(self, index: int, test: Callable[[str], bool]) -> Mask:
        """Which cells of a column pass a test."""
        return np.fromiter(map(test, self.column(index)), bool)

    def places(self, rows: Mask, most: int = 5) -> str:
        """Where some rows are, in a few words."""
        numbers = self.numbers[rows]
        listed = ", ".join(map(str, numbers[:most])) + (
            f" and {len(numbers) - most:,} more" * (len(numbers) > most)
        )
        return f"{self.unit if len(numbers) == 1 else self.unit.replace('entry', 'entrie') + 's'} {listed}"

    def plain_columns(self, indices: list[int]) -> list[Scaled] | None:
        """The columns by a fast route, or None if the table has none or anything in it needs a closer look."""
        return None

    def drop(self, rows: Mask) -> None:
        """Leave out the marked rows."""
        blocks, start = [], 0
        for block in self.blocks:
            kept = ~rows[start : start + len(block.numbers)]
            start += len(kept)
            if kept.all():
                blocks.append(block)
            elif kept.any():
                marks = kept.tolist()
                columns = [tuple(compress(block.cells(index), marks)) for index in range(len(self.header))]
                packed = isinstance(block.columns[0], str)
                blocks.append(Block(block.numbers[kept], [_pack(each) if packed else each for each in columns]))
        self.blocks = blocks

    def add_column(self, name: str, cells: list[str]) -> int:
        """Append a column, and return its index."""
        start = 0
        for block in self.blocks:
            block.columns.append(cells[start : start + len(block.numbers)])
            start += len(block.numbers)
        self.header.append(name)
        return len(self.header) - 1

    def fill(self, rows: list[Row], first_number: int = 1) -> Self:
        """Take rows that are numbered one after another."""
        limits.check(len(rows), limits.MAX_ROWS, "rows")
        limits.check(len(rows) * len(self.header), limits.MAX_CELLS, "cells")
        size = BLOCK_CELLS // max(len(self.header), 1) + 1
        numbers = first_number + np.arange(len(rows))
        blocks = (self.block(rows[at : at + size], numbers[at : at + size]) for at in range(0, len(rows), size))
        self.blocks = [block for block in blocks if len(block.numbers)]
        return self

    def block(self, rows: list[Row], numbers: Positions, packed: bool = False) -> Block:
        """Empty rows are dropped, and short ones padded."""
        width = len(self.header)
        columns = list(zip(*rows, strict=True)) if set(map(len, rows)) == {width} else []
        if not any(all(map(str.strip, column)) for column in columns):
            kept = [index for index, row in enumerate(rows) if not is_empty(row)]
            rows, numbers = [self._fitted(rows[index], int(numbers[index])) for index in kept], numbers[kept]
            columns = list(zip(*rows, strict=True))
        return Block(numbers, [_pack(column) if packed else column for column in columns])

    def _fitted(self, row: Row, number: int) -> Row:
        width = len(self.header)
        if not is_empty(row[width:]):
            advice = ". A cell that holds the delimiter needs quotes; --delimiter names another"
            raise InputError(
                f"{self.unit} {number}: {filled_width(row)} cells, but the table has {width} columns"
                + (advice if self.delimiter else "")
            )
        return padded(row, width)


class Content(NamedTuple):
    """One instance as its format gives it. In a benchmark ``layout``, numbers are taken exactly as they are written."""

    table: Table
    capacity: str | None = None
    name: str | None = None  # within a file of many
    layout: str | None = None
    preset: tuple[
        str, ...
    ] = ()  # the columns for profit and weight, if the format fixes them; one role takes the last
    parts: int | None = None  # how many to split it into
    further: tuple[tuple[str, str], ...] = ()  # the column and the capacity of each constraint after the first
    knapsacks: tuple[str, ...] = ()  # the capacity of each, in place of ``capacity``


def _pack(cells: Sequence[str]) -> str:
    return "\0".join(cells)


def unpacked(cells: Sequence[str]) -> Sequence[str]:
    return cells.split("\0") if isinstance(cells, str) else cells


def padded(row: Row, width: int) -> Row:
    return row if len(row) == width else (row + [""] * width)[:width]


def is_empty(row: Row) -> bool:
    return not "".join(row).strip()


def filled_width(row: Row) -> int:
    return max((index + 1 for index, cell in enumerate(row) if cell.strip()), default=0)


def key(name: str) -> str:
    """A column name without the differences that do not matter: case, spacing, underscores."""
    return re.sub(r"[\s_\-\u200b\ufeff]+", " ", unicodedata.normalize("NFKC", name)).strip().casefold()


def words(name: str) -> list[str]:
    return re.findall(r"\w+|[%#]", key(re.sub(r"(?<=[a-z])(?=[A-Z])(?!(?<=[KMGT]i)B)", " ", name)))
