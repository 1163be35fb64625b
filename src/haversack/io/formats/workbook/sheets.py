"""Choosing a workbook's sheet, and reading it as a table."""

import io
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from itertools import islice
from typing import Any

from haversack.io import limits
from haversack.io.columns.cell import is_number
from haversack.io.columns.noise import SHEET_DIGITS
from haversack.io.formats.foreign import archive_refusal, refusal
from haversack.io.formats.header import Wanted, from_grid
from haversack.io.formats.workbook import XLS_MARK
from haversack.io.formats.workbook.ods import survey_ods
from haversack.io.formats.workbook.survey import Survey
from haversack.io.formats.workbook.xls import survey_xls
from haversack.io.formats.workbook.xlsx import XlsxSurveyor
from haversack.io.table import HEAD_ROWS, Plain, Row, Table, is_empty, key
from haversack.model.errors import InputError

_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, OSError, EOFError, RuntimeError, ValueError, LookupError)


def read_sheet(content: bytes, sheet: str | None, wanted: Wanted, notices: list[str]) -> Table:
    """The named sheet, or else the first visible one that has the wanted columns or any numbers."""
    book = _Book(content, notices)
    name = book.likeliest(wanted, notices) if sheet is None else book.named(sheet, notices)
    rows, survey = book.read(name)
    table = from_grid(rows, wanted, notices)
    survey.annotate(table, len(rows))
    return table


class _Book:
    def __init__(self, content: bytes, notices: list[str]) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        # Surveys come first, since they refuse what would exhaust memory inside calamine.
        with _reporting_damage():
            self._survey = self._surveyor(content, notices)
        with _reporting_panics():
            self.book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.names: list[str] = self.book.sheet_names
        sheets = [each for each in self.book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        self.visible = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
        self.hidden = [each.name for each in sheets if each.visible != SheetVisibleEnum.Visible]
        self._last_read: tuple[str, list[Row], Survey] | None = None

    def _surveyor(self, content: bytes, notices: list[str]) -> Callable[[str], Survey]:
        if content.startswith(XLS_MARK):
            surveys = survey_xls(content)
            return lambda name: surveys[self.names.index(name)]
        archive = zipfile.ZipFile(io.BytesIO(content))
        members = archive.namelist()
        limits.check(sum(each.file_size for each in archive.infolist()), limits.MAX_BYTES, "bytes once unpacked")
        if damaged := archive.testzip():  # also if a stated size is false
            raise zipfile.BadZipFile(f"{damaged} fails its checksum")
        if "content.xml" in members:
            if "mimetype" in members and b"spreadsheet" not in archive.read("mimetype"):
                raise refusal("an OpenDocument file, but no spreadsheet")
            return survey_ods(archive).__getitem__
        paths = [name.replace("\\", "/") for name in members]
        if workbook := next((path for path in paths if path.lower().endswith("workbook.xml")), None):
            return XlsxSurveyor(archive, workbook)
        if "xl/workbook.bin" not in paths:
            raise archive_refusal(members)
        notices.append(
            "In xlsb, error cells look empty, and hidden rows and merged cells are not seen. Prefer xlsx."
        )
        return lambda _: Survey()

    def read(self, name: str) -> tuple[list[Row], Survey]:
        if self._last_read is None or self._last_read[0] != name:
            with _reporting_damage():
                survey = self._survey(name)
            with _reporting_panics():
                rows: list[Any] = self.book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for row in rows:
                row[:] = map(_text, row) if row.count("") < len(row) else ()
            survey.apply(rows)
            self._last_read = name, rows, survey
        return self._last_read[1:]

    def named(self, sheet: str, notices: list[str]) -> str:
        known = {str(number): name for number, name in enumerate(self.names, 1)} | {
            key(name): name for name in self.names
        }
        chosen = sheet if sheet in self.names else known.get(key(sheet))
        if chosen is None:
            raise InputError(f"no sheet is called {sheet!r}; the sheets are {', '.join(map(repr, self.names))}")
        if chosen in self.hidden:
            notices.append(f"The sheet {chosen!r} is hidden.")
        return chosen

    def likeliest(self, wanted: Wanted, notices: list[str]) -> str:
        if self.hidden:
            notices.append(
                f"Passed over the hidden sheets: {', '.join(map(repr, self.hidden[:10]))}. --sheet reads one."
            )
        if not self.visible:
            raise InputError("has no visible sheet")
        if len(self.visible) == 1:
            return self.visible[0]
        promises, refusals = {}, []
        for name in self.visible:
            try:
                promises[name] = _promise(self.read(name)[0], wanted)
            except InputError as error:
                notices.append(f"Passed over the sheet {name!r}: {error}.")
                refusals.append(error)
            if all(promises.get(name, [False])):
                break
        if refusals and not any(numeric for _, _, numeric in promises.values()):
            raise refusals[0]
        chosen = max(promises, key=promises.__getitem__)
        notices.append(f"Read the sheet {chosen!r}, of {len(self.names)}. --sheet chooses another.")
        return chosen


def _promise(rows: list[Row], wanted: Wanted) -> tuple[bool, bool, bool]:
    """Whether a sheet has the columns that were named, those with usual names, and numbers."""
    cells = [cell for row in islice((row for row in rows if not is_empty(row)), HEAD_ROWS) for cell in row if cell]
    keys, numeric = set(map(key, cells)), any(map(is_number, cells))
    return set(map(key, wanted.named)) <= keys, numeric and len(keys & set(wanted.usual)) >= wanted.columns, numeric


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if type(cell) in (int, float):
        whole = abs(cell) <= 2**53 and cell == int(cell)
        return Plain(int(cell) if whole else f"{cell:.{SHEET_DIGITS}g}")
    if isinstance(cell, timedelta) and cell >= timedelta(0):
        minutes, rest = divmod(cell, timedelta(minutes=1))
        return f"{minutes // 60}:{minutes % 60:02}:{str(rest)[5:]}"
    return str(cell)


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"is a damaged workbook: {error}") from None


@contextmanager
def _reporting_panics() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise InputError(f"is not a workbook that can be read: {error}") from None
