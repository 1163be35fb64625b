"""The survey of an xlsx sheet."""

import posixpath
import re
from zipfile import ZipFile

from haversack.io.formats.workbook.survey import Cell, Survey, check_rectangle
from haversack.io.formats.xml import Attributes, local_attributes, parse_xml

_TRUE = ("1", "true")
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,9})\$?(\d{1,12})")
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([$\w]+):([$\w]+)""")
_ROW_OF_CELL = re.compile(rb'<c r="[A-Z]+(\d{1,9})"')
# A walk through every element is slow, so it is kept for sheets that have one of these.
_REASONS_TO_WALK = (
    rb"""t=["']e["']""",
    rb"""hidden=["'][1t]""",
    rb"""ht=["']0["']""",
    rb"</f>(?!<v>(?!0<|0\.0<)[^<])",  # a formula that no value follows, or 0
    rb"<f\b[^>]*/>(?!<v>(?!0<|0\.0<)[^<])",
    rb"<c(?: (?!r=)|>)",  # a cell that may not say where it is
    rb"<\w+:sheetData",
)


class XlsxSurveyor:
    def __init__(self, archive: ZipFile, workbook: str) -> None:
        self.archive = archive
        self.members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        self.by_library = False
        folder, name = posixpath.split(workbook)
        targets: dict[str, str] = {}
        self.parts: dict[str, str] = {}

        def start(element: str, attributes: Attributes) -> None:
            own = local_attributes(attributes)
            if element == "Relationship":
                targets[own["Id"]] = posixpath.normpath(posixpath.join(folder, own["Target"])).lstrip("/")
            elif element == "sheet":
                self.parts[own["name"]] = targets.get(own.get("id", ""), "")
            elif element == "calcPr":
                self.by_library = own.get("fullCalcOnLoad") in _TRUE

        parse_xml(self._read(posixpath.join(folder, "_rels", name + ".rels")), start)
        parse_xml(self._read(workbook), start)

    def _read(self, path: str) -> bytes:
        return self.archive.read(self.members[path.lower()])

    def __call__(self, sheet: str) -> Survey:
        part = self._read(self.parts[sheet])
        check_rectangle(*_extent(part))
        survey = Survey(by_library=self.by_library)
        survey.merges = [(_cell(first.decode()), _cell(last.decode())) for first, last in _MERGE.findall(part)]
        if formula := _ROW_OF_CELL.match(part, max(part.rfind(b"<c ", 0, part.rfind(b"</f>") + 1), 0)):
            survey.last_formula = int(formula[1]) - 1
        if any(re.search(reason, part) for reason in _REASONS_TO_WALK):
            walk = _Walk(survey)
            parse_xml(part, walk.start, walk.end, walk.text)
        return survey


class _Walk:
    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self.row = self.column = -1
        self.kind, self.has_formula, self.in_value = "", False, False
        self.value: str | None = None

    def start(self, element: str, attributes: Attributes) -> None:
        if element == "c":
            self.row, self.column = _cell(attributes["r"]) if "r" in attributes else (self.row, self.column + 1)
            self.kind, self.has_formula, self.value = attributes.get("t", ""), False, None
        elif element in ("v", "is"):
            self.value, self.in_value = "", True
        elif element == "f":
            self.has_formula = True
        elif element == "col" and attributes.get("hidden") in _TRUE:
            self.survey.hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))
        elif element == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
            if attributes.get("hidden") in _TRUE or attributes.get("ht") == "0":
                self.survey.hidden_rows.append(range(self.row, self.row + 1))

    def text(self, text: str) -> None:
        if self.in_value:
            self.value = f"{self.value}{text}"

    def end(self, element: str) -> None:
        self.in_value = False
        if element != "c" or (self.value is None and not self.has_formula):
            return
        survey, cell = self.survey, (self.row, self.column)
        survey.reach(*cell)
        if self.kind == "e":
            survey.errors[cell] = self.value or "#N/A"
        elif not self.has_formula:
            return
        elif self.value is None or (not self.value and self.kind not in ("str", "inlineStr")):
            survey.uncalculated.append(cell)
        elif self.value in ("0", "0.0") or (not self.value and survey.by_library):
            survey.zeros.append(cell)
        else:
            survey.calculated_columns.add(self.column)


def _cell(reference: str) -> Cell:
    parts = _REFERENCE.fullmatch(reference)
    if parts is None or not int(parts[2]):
        raise ValueError(f"{reference!r:.40} is not the name of a cell")
    return int(parts[2]) - 1, _column_number(parts[1].encode()) - 1


def _column_number(letters: bytes) -> int:
    return sum((letter % 32) * 26**place for place, letter in enumerate(letters[:9][::-1]))


def _extent(part: bytes) -> tuple[int, int]:
    """At least the rows and columns in use, wherever they could pass the limits."""
    # Cells that only carry a style close themselves, and take no room.
    wide = set(re.findall(rb"""\sr=["']([A-Za-z]{2,})\d+["'][^<>]*(?<!/)>""", part))
    tall = re.findall(rb"""\sr=["'][A-Za-z]*(\d{%d,12})\d*["'][^<>]*(?<!/)>""" % (4 if wide else 7), part)
    return max(map(int, tall), default=1000), max(map(_column_number, wide), default=26)
