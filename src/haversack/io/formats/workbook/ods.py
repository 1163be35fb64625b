"""The survey of all the sheets of an ods file."""

import re
from zipfile import ZipFile

from haversack.io import limits
from haversack.io.columns.cell import is_sheet_error
from haversack.io.formats.workbook.survey import Survey, check_together
from haversack.io.formats.xml import Attributes, parse_xml
from haversack.model.errors import InputError
from haversack.model.machine import usable_memory

_OFFICE, _TABLE, _TEXT = (
    f"urn:oasis:names:tc:opendocument:xmlns:{each}:1.0}}" for each in ("office", "table", "text")
)
_TYPE, _NUMBER, _FORMULA = _OFFICE + "value-type", _OFFICE + "value", _TABLE + "formula"
_OWN_TYPE = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_VALUES = {_OFFICE + each + "value" for each in ("", "string-", "boolean-", "date-", "time-")}
_SPREADSHEETS = re.compile(rb"generator>[^<]*(Office|Gnumeric|Calligra|Google)")
_CELL_BYTES = 250  # in calamine, and then as text
_CELLS = ("table-cell", "covered-table-cell")


def survey_ods(archive: ZipFile) -> dict[str, Survey]:
    calculated = "meta.xml" in archive.namelist() and _SPREADSHEETS.search(archive.read("meta.xml"))
    walk = _Walk(by_library=not calculated)
    parse_xml(archive.read("content.xml"), walk.start, walk.end, walk.text)
    # Where memory runs out inside calamine, the process aborts.
    if walk.all_filled * _CELL_BYTES > usable_memory():
        raise InputError(f"its {walk.all_filled:,} cells do not fit in the memory that this process may use")
    return dict(zip(walk.names, walk.surveys, strict=True))


class _Walk:
    """Rows and cells may each stand for many that are alike, so a small file can hold any number."""

    def __init__(self, by_library: bool) -> None:
        self.by_library = by_library
        self.names: list[str] = []
        self.surveys: list[Survey] = []
        self.rows = self.columns = range(0)
        self.cell: Attributes = {}
        self.shown = ""  # the start of the present cell's text
        self.length = self.all_text = self.all_filled = 0

    def start(self, element: str, attributes: Attributes) -> None:
        if element in _CELLS:
            self.columns = _following(self.columns, attributes.get(_TABLE + "number-columns-repeated"))
            self.cell, self.shown, self.length = attributes, "", 0
        elif element == "table-row":
            self.rows = _following(self.rows, attributes.get(_TABLE + "number-rows-repeated"))
            self.columns = range(0)
            if attributes.get(_TABLE + "visibility", "visible") != "visible":
                self.surveys[-1].hidden_rows.append(self.rows)
        elif element == "table-column":
            self.columns = _following(self.columns, attributes.get(_TABLE + "number-columns-repeated"))
            if attributes.get(_TABLE + "visibility", "visible") != "visible":
                self.surveys[-1].hidden_columns.append(self.columns)
        elif element == "table":
            self.names.append(attributes.get(_TABLE + "name", ""))
            self.surveys.append(Survey(by_library=self.by_library))
            self.rows = self.columns = range(0)
        elif element == "s":
            self.length += int(attributes.get(_TEXT + "c", 1))

    def text(self, text: str) -> None:
        self.shown = self.shown or text.strip()
        self.length += len(text)

    def end(self, element: str) -> None:
        if element == "table":
            check_together(self.surveys)
        if element not in _CELLS:
            return
        survey, cell, rows, columns = self.surveys[-1], self.cell, self.rows, self.columns
        if _TYPE not in cell and _FORMULA not in cell and _VALUES.isdisjoint(cell):
            return
        survey.reach(rows[-1], columns[-1])
        self.all_filled += len(rows) * len(columns)
        stored = len(cell.get(_FORMULA, "")) + len(cell.get(_OFFICE + "string-value", ""))
        self.all_text += len(rows) * len(columns) * (self.length + stored)
        limits.check(self.all_text, limits.MAX_BYTES, "bytes once unpacked")
        if (height := int(cell.get(_TABLE + "number-rows-spanned", 1))) > 1:
            width = int(cell.get(_TABLE + "number-columns-spanned", 1))
            survey.merges.append(((rows[0], columns[0]), (rows[0] + height - 1, columns[0] + width - 1)))
        if _FORMULA in cell or cell.get(_OWN_TYPE) == "error":
            self._formula(survey)

    def _formula(self, survey: Survey) -> None:
        cell = self.cell
        limits.check(len(self.rows) * len(self.columns), limits.MAX_REPEATS, "repeats of one formula")
        survey.last_formula = self.rows[-1]
        places = [(row, column) for row in self.rows for column in self.columns]
        if cell.get(_OWN_TYPE) == "error" or is_sheet_error(self.shown):
            survey.errors |= dict.fromkeys(places, self.shown or "#N/A")
        elif not any(cell.get(name) for name in _VALUES) and not (cell.get(_TYPE) == "string" and self.shown):
            survey.uncalculated += (
                places if self.by_library else []
            )  # a spreadsheet stores nothing for a result of ""
        elif cell.get(_NUMBER) in ("0", "0.0"):
            survey.zeros += places
        else:
            survey.calculated_columns.update(self.columns)


def _following(earlier: range, repeats: str | None) -> range:
    count = 1 if repeats is None else int(repeats)
    if not 1 <= count < 2**62:
        raise ValueError(f"a row or a cell is repeated {repeats:.40} times")
    return range(earlier.stop, earlier.stop + count)
