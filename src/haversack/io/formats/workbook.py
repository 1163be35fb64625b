"""Workbooks (xlsx, ods and xls), through calamine."""

import io
import re
import zipfile
import zlib
from typing import Any
from xml.parsers import expat

from haversack.io import limits
from haversack.io.columns.cell import Plain, is_number
from haversack.io.table import HEAD_ROWS, Row, Table, Wanted, from_grid, key
from haversack.model.errors import InputError

ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_sheet(content: bytes, sheet: str | None, wanted: Wanted, notices: list[str]) -> Table:
    """The named sheet, or else the first that has the wanted columns or any numbers."""
    from python_calamine import CalamineWorkbook

    if content.startswith(ZIP_MARK):
        _check_sizes(content)
    book = _guarded(CalamineWorkbook.from_filelike, io.BytesIO(content))
    names: list[str] = book.sheet_names

    def rows_of(name: str, count: int | None = None) -> list[Row]:
        cells = _guarded(lambda: book.get_sheet_by_name(name).to_python(skip_empty_area=False, nrows=count))
        return [[_text(cell) for cell in row] for row in cells]

    def promise(name: str) -> tuple[bool, bool, bool]:
        head = rows_of(name, HEAD_ROWS)
        keys = {key(cell) for row in head for cell in row}
        numeric = any(is_number(cell) for row in head for cell in row)
        return (
            set(map(key, wanted.named)) <= keys,
            numeric and len(keys & set(wanted.usual)) >= wanted.columns,
            numeric,
        )

    if sheet is not None:
        numbered = {str(number + 1): name for number, name in enumerate(names)}
        chosen = sheet if sheet in names else (numbered | {key(name): name for name in names}).get(key(sheet))
    else:
        chosen = names[0] if len(names) == 1 else max(names, key=promise, default=None)
        if len(names) > 1:
            notices.append(f"Read the sheet {chosen!r}, of {len(names)}. --sheet chooses another.")
    if chosen is None:
        raise InputError(f"no sheet is called {sheet!r}; the sheets are {', '.join(map(repr, names))}")
    return from_grid(rows_of(chosen), wanted, notices)


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if type(cell) in (int, float):
        return Plain(repr(cell).removesuffix(".0"))
    return str(cell)


def _guarded(call: Any, *arguments: Any) -> Any:
    try:
        return call(*arguments)
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise InputError(f"is not a workbook that can be read: {error}") from None


def _check_sizes(content: bytes) -> None:
    """Refuse what would exhaust memory inside calamine, which lays every sheet out as a full rectangle."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            limits.check(
                sum(each.file_size for each in archive.infolist()), limits.MAX_BYTES, "bytes once unpacked"
            )
            for member in archive.infolist():
                part = archive.read(member)  # fails if the stated size is false
                rows, columns = _ods_extent(part) if member.filename == "content.xml" else _xlsx_extent(part)
                limits.check(rows, limits.MAX_ROWS, "rows")
                limits.check(rows * columns, limits.MAX_CELLS, "cells in the rectangle around a sheet's content")
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        expat.ExpatError,
        OSError,
        EOFError,
        RuntimeError,
        ValueError,
        LookupError,
    ) as error:
        raise InputError(f"is a damaged workbook: {error}") from None


def _xlsx_extent(part: bytes) -> tuple[int, int]:
    """At least the rows and columns in use, wherever they could pass the limits."""
    if b"sheetData" not in part:
        return 0, 0
    # Cells that only carry a style close themselves, and take no room.
    wide = set(re.findall(rb"""\sr=["']([A-Za-z]{2,})\d+["'][^<>]*(?<!/)>""", part))
    columns = max(
        (sum((letter % 32) * 26**place for place, letter in enumerate(each[:9][::-1])) for each in wide), default=26
    )
    tall = re.findall(rb"""\sr=["'][A-Za-z]*(\d{%d,12})\d*["'][^<>]*(?<!/)>""" % (4 if wide else 7), part)
    return max(map(int, tall), default=1000), columns


def _ods_extent(part: bytes) -> tuple[int, int]:
    """The rows and columns up to the last filled cell, over all sheets. Repeat counts make these unbounded."""
    row = column = rows = columns = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, rows, columns
        if tag == "table:table":
            row = 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag.endswith("table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if any(name.startswith("office:") or name == "table:formula" for name in attributes):
                rows, columns = max(rows, row), max(columns, column)

    if b"-repeated" in part:
        parser = expat.ParserCreate()
        parser.StartElementHandler = start
        parser.Parse(part, True)
    return rows, columns
