"""A file's items: its table, the column for each role, and those columns' numbers."""

import math
import re
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import Any

from haversack.io import limits
from haversack.io.columns.cell import parse_argument
from haversack.io.columns.column import Amounts, read_amounts
from haversack.io.columns.roles import assign, usual_names
from haversack.io.columns.totals import drop_totals
from haversack.io.formats import benchmarks
from haversack.io.formats.delimited import checked_delimiter, lines_of, read_delimited
from haversack.io.formats.json import read_json
from haversack.io.formats.workbook import XLS_MARK, ZIP_MARK, read_sheet
from haversack.io.source import Source, decode, name_of, read_bytes
from haversack.io.table import Table, Wanted, key
from haversack.model.errors import InputError
from haversack.model.numbers import Column

FORMATS = ("csv", "tsv", "list", "json", "jsonl", "xlsx", "ods", "xls", *benchmarks.LAYOUTS)
_UNLIMITED = {"inf", "infinity", "∞", "unlimited"}


@dataclass(frozen=True)
class Reading:
    """How to read a file. Whatever is None is found from the content."""

    format: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None and not isinstance(value, str):
                raise InputError(f"{name} must be text, not {type(value).__name__}")
        if self.format not in (None, *FORMATS):
            raise InputError(f"--format must be one of {', '.join(FORMATS)}; not {self.format!r}")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal must be . or , and not {self.decimal!r}")


@dataclass
class Dataset:
    """One instance's items. ``columns`` gives each role's index in the table, and ``numbers`` its numbers."""

    file: str
    name: str | None  # within a file of many
    table: Table
    columns: dict[str, int]
    notices: list[str]
    numbers: dict[str, Column] = field(default_factory=dict)
    counts: list[Any] | None = None
    capacity: int | Decimal | None = None
    decimal_mark: str | None = None  # the one that the file showed, if it showed one

    def __len__(self) -> int:
        return len(next(iter(self.numbers.values())).integers)

    @property
    def column_names(self) -> dict[str, str]:
        """For each role, a name that finds its column again."""
        keys = list(map(key, self.table.header))
        return {
            role: self.table.header[index] if keys[index] and keys.count(keys[index]) == 1 else str(index + 1)
            for role, index in self.columns.items()
        }

    @cached_property
    def labels(self) -> list[str] | None:
        return self._texts("label")

    @cached_property
    def groups(self) -> list[str] | None:
        return self._texts("group")

    def _texts(self, role: str) -> list[str] | None:
        return [row[self.columns[role]].strip() for row in self.table.rows] if role in self.columns else None


def load(
    source: Source,
    roles: tuple[str, ...],
    given: dict[str, str | None],
    reading: Reading,
    needs_capacity: bool = False,
) -> list[Dataset]:
    """The instances in a file, with numbers for ``roles``. ``given`` names columns, for those and other roles."""
    file = name_of(source)
    named = {role: str(name) for role, name in given.items() if name is not None}
    try:
        notices: list[str] = []
        wanted = Wanted(list(named.values()), usual_names(roles), len(roles))
        blocks, strict = _tables(read_bytes(source), file, reading, wanted, needs_capacity, notices)
        datasets = []
        for table, capacity, name in blocks:
            # Benchmark files have profits and weights, and a single role means the weights.
            preset = dict(zip(roles[::-1], ("weight", "profit"), strict=False)) if strict else {}
            dataset = Dataset(file, name, table, assign(table, roles, preset | named), list(notices))
            _read_numbers(dataset, roles, "." if strict else reading.decimal)
            if capacity:
                dataset.capacity = parse_argument(capacity, "the capacity", reading.decimal, dataset.decimal_mark)
            datasets.append(dataset)
    except InputError as error:
        joint = ", " if re.match(r"(line|row|record|entry|number) \d", str(error)) else ": "
        raise InputError(f"{file}{joint}{error}") from None
    return datasets


def _tables(
    content: bytes, file: str, reading: Reading, wanted: Wanted, needs_capacity: bool, notices: list[str]
) -> tuple[list[benchmarks.Block], bool]:
    """The tables, and whether they are in a benchmark layout."""
    kind = reading.format
    if kind in ("xlsx", "ods", "xls") or (kind is None and content.startswith((ZIP_MARK, XLS_MARK))):
        return [benchmarks.Block(read_sheet(content, reading.sheet, wanted, notices), "")], False
    if reading.sheet is not None:
        raise InputError("--sheet is for workbooks, and this is not one")
    text = decode(content, reading.encoding, notices)
    suffix = file.lower().removesuffix(".gz").rpartition(".")[2]
    if kind in ("json", "jsonl") or (kind is None and _looks_like_json(text, suffix)):
        table, capacity = read_json(text, (kind or suffix) in ("jsonl", "ndjson"), wanted, notices)
        return [benchmarks.Block(table, capacity or "")], False

    limits.check(text.count("\n"), limits.MAX_ROWS, "rows")
    if kind is None and reading.delimiter is None:
        kind = benchmarks.detect(list(islice(filter(str.strip, lines_of(text)), 3)), needs_capacity)
    if kind in benchmarks.LAYOUTS:
        return benchmarks.read_layout(text.split("\n"), kind), True
    delimiter = reading.delimiter or ("tab" if kind == "tsv" else None)
    if kind == "list":
        text, delimiter = "\n".join(text.replace(checked_delimiter(delimiter or " "), " ").split()), "none"
    table = read_delimited(text, wanted, delimiter and checked_delimiter(delimiter), reading.decimal, notices)
    return [benchmarks.Block(table, "")], False


def _looks_like_json(text: str, suffix: str) -> bool:
    if suffix in ("json", "jsonl", "ndjson", "csv", "tsv"):
        return suffix not in ("csv", "tsv")
    # A title or a label may start with a bracket too.
    return re.match(r'\s*(\{\s*["}]|\[\s*([\[{"\]]|-?\d[\d.eE+-]*\s*(,|\]\s*$)))', text) is not None


def _read_numbers(dataset: Dataset, roles: tuple[str, ...], decimal: str | None) -> None:
    table, indices = dataset.table, [dataset.columns[role] for role in roles]
    numbers = None if decimal == "," else table.plain_columns(indices)
    if numbers is None:
        drop_totals(table, indices, dataset.notices)
        numbers, dataset.decimal_mark = read_amounts(table, indices, decimal, dataset.notices)
    elif any(column.unit.size < 1 for column in numbers):
        dataset.decimal_mark = "."
    dataset.numbers = dict(zip(roles, numbers, strict=True))
    if "count" in dataset.columns:
        dataset.counts = _read_counts(table, dataset.columns["count"], decimal, dataset.decimal_mark)


def _read_counts(table: Table, index: int, decimal: str | None, file_mark: str | None) -> list[Any]:
    unlimited = [key(row[index]) in _UNLIMITED and "-" not in row[index] for row in table.rows]
    cells = ["0" if endless else row[index] for row, endless in zip(table.rows, unlimited, strict=True)]
    column = Amounts(table, index, cells, decimal).column(file_mark, [])
    counts = column.unit.numbers(column.integers).tolist()
    for row, count in enumerate(counts):
        if count < 0 or count != int(count):
            place = f"{table.place(row)}, column {table.header[index]!r}"
            raise InputError(
                f"{place}: a count must be a whole number from 0 up, or inf, not {cells[row].strip()!r}"
            )
    return [math.inf if endless else int(count) for count, endless in zip(counts, unlimited, strict=True)]
