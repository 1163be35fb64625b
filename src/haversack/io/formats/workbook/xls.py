"""The survey of all the sheets of an xls file, from its records (Microsoft's [MS-XLS], section 2.4)."""

import io
import struct
from collections.abc import Iterator

from haversack.io.formats.foreign import refusal
from haversack.io.formats.workbook.survey import Survey, check_rectangle, check_together

_BOF, _EOF, _WRITER, _PASSWORD, _SHEET, _DIMENSIONS = 0x0809, 0x000A, 0x005C, 0x002F, 0x0085, 0x0200
_ROW, _COLUMNS, _MERGES, _FORMULA, _BOOLEAN_OR_ERROR, _NUMBERS = 0x0208, 0x007D, 0x00E5, 0x0006, 0x0205, 0x00BD
_CELLS = {0x00D6, 0x00FD, 0x0203, 0x0204, 0x027E, _FORMULA, _BOOLEAN_OR_ERROR, _NUMBERS}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_ROW_IS_HIDDEN, _COLUMN_IS_HIDDEN, _CALCULATE_ON_LOAD = 0x20, 0x01, 0x02
# A formula's result is a double, unless its last bytes are these. Its first byte then says what it is.
_NO_DOUBLE, _ERROR_RESULT, _BLANK_RESULT = b"\xff\xff", 2, 3
_LOCKED = "a workbook with a password", "save it without one"


def survey_xls(content: bytes) -> list[Survey]:
    """In the order of the sheets."""
    import olefile

    with olefile.OleFileIO(io.BytesIO(content)) as storage:
        name = next(filter(storage.exists, ("Workbook", "Book")), None)
        if name is None:
            raise (
                refusal(*_LOCKED)
                if storage.exists("EncryptedPackage")
                else refusal("an Office document, but no workbook")
            )
        stream: bytes = storage.openstream(name).read()
    starts, by_libreoffice = [], False
    for kind, data in _records(stream, 0):
        if kind == _PASSWORD:
            raise refusal(*_LOCKED)
        if kind == _SHEET:
            starts.append(int.from_bytes(data[:4], "little"))
        by_libreoffice |= kind == _WRITER and data[3:8] == b"Calc "
    surveys = []
    for start in starts:
        surveys.append(_survey(_records(stream, start), by_libreoffice))
        check_together(surveys)
    return surveys


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The kind and the data of each record of one sheet, without those of the charts on it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        at += 4 + length
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at - length : at]


def _survey(records: Iterator[tuple[int, bytes]], by_libreoffice: bool) -> Survey:
    survey = Survey()
    for kind, data in records:
        if kind in _CELLS:
            row, column = struct.unpack_from("<HH", data)
            survey.reach(row, column + (len(data) // 6 - 2 if kind == _NUMBERS else 0))
            if kind == _BOOLEAN_OR_ERROR and data[7]:
                survey.errors[row, column] = _ERRORS.get(data[6], "#N/A")
            elif kind == _FORMULA:
                _formula(survey, row, column, data, by_libreoffice)
        elif kind == _ROW and data[12] & _ROW_IS_HIDDEN:
            (row,) = struct.unpack_from("<H", data)
            survey.hidden_rows.append(range(row, row + 1))
        elif kind == _COLUMNS and data[8] & _COLUMN_IS_HIDDEN:
            first, last = struct.unpack_from("<HH", data)
            survey.hidden_columns.append(range(first, last + 1))
        elif kind == _MERGES:
            survey.merges += [
                ((top, left), (bottom, right)) for top, bottom, left, right in struct.iter_unpack("<4H", data[2:])
            ]
        elif kind == _DIMENSIONS and len(data) == 14:  # calamine reserves this much
            top, bottom, left, right = struct.unpack_from("<IIHH", data)
            check_rectangle((bottom - top) % 2**32, (right - left) % 2**16)
    return survey


def _formula(survey: Survey, row: int, column: int, data: bytes, by_libreoffice: bool) -> None:
    result, flags = data[6:14], data[14]
    special = result[0] if result[6:] == _NO_DOUBLE else None
    survey.last_formula = max(survey.last_formula, row)
    # Libraries leave a blank, or a 0 and a request to calculate. LibreOffice makes that request for every formula.
    left_open = not by_libreoffice and (
        special == _BLANK_RESULT or (not any(result) and flags & _CALCULATE_ON_LOAD)
    )
    if special == _ERROR_RESULT:
        survey.errors[row, column] = _ERRORS.get(result[2], "#N/A")
    elif left_open or not any(result):
        survey.zeros.append((row, column))
        survey.by_library |= bool(left_open)
    else:
        survey.calculated_columns.add(column)
