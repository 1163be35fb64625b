"""Rows to CSV, xlsx or JSON, written whole or not at all."""

import csv
import io
import json
import os
import re
import shutil
import stat
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from haversack.io.display import in_full
from haversack.io.table import Plain
from haversack.model.errors import InputError

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")

_EXACT_IN_A_SHEET = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?")
_JSON_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?")
_SHEET_ROWS, _SHEET_COLUMNS, _SHEET_TEXT = 1 << 20, 1 << 14, (1 << 15) - 1


def check_target(path: Path, suffixes: Sequence[str], flag: str, inputs: Iterable[str] = ()) -> None:
    """Refuse, before any work is done, a path that could not or should not be written."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{flag} {path}: the name must end in one of {', '.join(suffixes)}")
    try:
        obstacle = _obstacle(path, inputs)
    except (OSError, ValueError) as error:
        obstacle = getattr(error, "strerror", None) or str(error)
    if obstacle:
        raise InputError(f"{flag} {path}: {obstacle}")


def _obstacle(path: Path, inputs: Iterable[str]) -> str | None:
    folder = os.path.dirname(os.path.realpath(path))
    try:
        found = os.stat(path)
    except (FileNotFoundError, NotADirectoryError):
        if not os.path.isdir(folder):
            return f"there is no folder {folder if os.path.islink(path) else path.parent}"
    else:
        if not stat.S_ISREG(found.st_mode):
            return "it is a folder" if stat.S_ISDIR(found.st_mode) else "it is a pipe or a device, not a file"
        if any(_is_input(found, each) for each in inputs):
            return "that would overwrite the input"
        # Replacing a file needs no right to write to it, so nothing later would refuse.
        if not found.st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH) or not os.access(path, os.W_OK):
            return "the file is read-only"
    return None if os.access(folder, os.W_OK) else "its folder is read-only"


def _is_input(found: os.stat_result, name: str) -> bool:
    try:
        return os.path.samestat(found, os.fstat(sys.stdin.fileno()) if name == "-" else os.stat(name))
    except (OSError, ValueError, AttributeError):
        return False  # reading it will say what is wrong


def write_atomically(path: Path, content: bytes) -> None:
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".haversack-{os.urandom(6).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_table(path: Path, header: list[str], rows: list[list[Any]]) -> None:
    """Cells are text, ``int``, ``Decimal`` or ``Fraction``. No text is ever written so that a spreadsheet would evaluate it."""
    suffix = path.suffix.lower()
    if suffix == ".xlsx":
        content = _workbook([header, *rows])
    elif suffix == ".json":
        names = _distinct(header)
        records = (to_json(dict(zip(names, row, strict=True))) for row in rows)
        content = ("[\n" + ",\n".join(records) + "\n]\n").encode()
    else:
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t" if suffix == ".tsv" else ",")
        writer.writerows([_inert(cell) for cell in row] for row in (header, *rows))
        content = text.getvalue().encode(errors="backslashreplace")
    write_atomically(path, content)


def to_json(value: Any) -> str:
    """JSON on one line, with decimals written exactly. A fraction is text, such as "1/3"."""
    if type(value) is int or (type(value) is list and set(map(type, value)) <= {int}):
        return str(value)  # a result can have millions
    if isinstance(value, Fraction):
        return str(value) if value.denominator == 1 else f'"{value}"'
    if isinstance(value, Decimal):
        return in_full(value)
    if isinstance(value, Plain) and _JSON_NUMBER.fullmatch(value):
        return value
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(name)}: {to_json(each)}" for name, each in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(to_json, value)) + "]"
    return json.dumps(value)


def _distinct(header: list[str]) -> list[str]:
    names: dict[str, None] = {}
    for number, name in enumerate(header, 1):
        while name in names:
            name = f"{name} ({number})"
        names[name] = None
    return list(names)


def _inert(cell: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from reading text as a formula."""
    if isinstance(cell, Decimal):
        return in_full(cell)
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + cell if risky and not re.fullmatch(r"[-+][\d.,]+([eE][-+]?\d+)?", cell.strip()) else cell


def _workbook(rows: list[list[Any]]) -> bytes:
    import xlsxwriter

    longest = max((len(cell) for row in rows for cell in row if isinstance(cell, str)), default=0)
    if len(rows) > _SHEET_ROWS or len(rows[0]) > _SHEET_COLUMNS or longest > _SHEET_TEXT:
        raise InputError(
            "the result has more rows, columns or text in a cell than xlsx can hold; write .csv instead"
        )
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                text = in_full(cell) if isinstance(cell, Decimal) else str(cell)
                # A sheet's numbers are doubles, so longer ones stay text, as do codes with leading zeros.
                if (
                    number
                    and len(text) < 40
                    and (isinstance(cell, Decimal) or _EXACT_IN_A_SHEET.fullmatch(text))
                    and Decimal(f"{float(text):.15g}") == Decimal(text)
                ):
                    sheet.write_number(number, column, float(text))
                elif text:
                    sheet.write_string(
                        number, column, text.encode(errors="backslashreplace").decode(), None if number else bold
                    )
        sheet.freeze_panes(1, 0)
        sheet.autofit()
    return content.getvalue()
