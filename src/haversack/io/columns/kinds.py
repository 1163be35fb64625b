"""What a column holds, judged by its name and its first cells. Dates and identifiers look like numbers, but are not."""

import re
from enum import Enum, auto

from haversack.io.columns.cell import is_missing, is_number
from haversack.io.table import Table, words


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


_DATES = _names("date dates dt datum fecha timestamp datetime ts epoch dob deadline at created updated modified")
_OPENING_DATES = _names("date datum fecha timestamp")
_PERIODS = _names("year month day")  # dates on their own, but rates in "Cost/year"
_IDS = _names(
    "id ids uid index idx no nr number # key code ref reference account acct iban sku ean upc isbn zip postcode phone "
    "serial center centre element type category class rank"
)
_OPENING_IDS = _names("id unnamed")
_PREPOSITIONS = _names("per a to by in on of this next last first each")  # "cost to date" is no date
_THINGS = _names("invoice order project item customer ticket transaction cheque check row")
_MOMENTS = _names("start end begin stop creation created updated modified arrival departure posted")
_TIMES = _names("time mtime ctime zeit uhrzeit heure hora when")
_SPANS = _names(
    "to elapsed run total wall cpu lap finish processing duration spent taken"
)  # "run time" is no moment

_DAY = r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])"
_PACKED_DATE = re.compile(rf"{_DAY}(([01]\d|2[0-3])([0-5]\d){{1,2}})?")
_WRITTEN_DATE = re.compile(r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3(\d\d){1,2})([ T].*)?")
_EPOCH = re.compile(r"(1\d{9}|2[01]\d{8})((\d{3}){0,3}|\.\d+)")  # 2001 to 2039, in seconds or their thousandths
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d+)?)?")
_DAYTIME = re.compile(r"(0[5-9]|1\d|2[0-3]):[0-5]\d(:[0-5]\d)?")
YEAR = re.compile(r"(19|20)\d\d")
_DU_SIZE = re.compile(r"\d+([.,]\d)?[KMGT]")
_TELLING_ROWS = 3  # fewer cells can match a pattern by chance


class Kind(Enum):
    NUMBERS = auto()
    POSSIBLE_NUMBERS = auto()  # with units or many gaps, so that they might be labels or remarks
    SERIAL_NUMBERS = auto()  # each one more than the last, or seconds since 1970, under a name that does not tell
    IDENTIFIERS = auto()
    DATES = auto()
    TIMES_OF_DAY = auto()  # or perhaps durations
    TEXT = auto()
    EMPTY = auto()


def column_kinds(table: Table) -> list[Kind]:
    head = table.head()
    columns = [[row[index] for row in head] for index in range(len(table.header))]
    names = [words(re.sub(r"\(.*\)|\[.*\]", "", name) or name) if table.named else None for name in table.header]
    if names == [["number"]]:  # alone, it heads a plain list
        names = [None]
    kinds = [_kind(name, cells) for name, cells in zip(names, columns, strict=True)]
    for index, (name, cells) in enumerate(zip(names, map(_filled, columns), strict=True)):
        if name and _TIMES & set(name) and not _SPANS & set(name) and kinds[index] is Kind.POSSIBLE_NUMBERS:
            dated = Kind.DATES in kinds and _all_match(_TIME_OF_DAY, cells)
            if dated or (Kind.NUMBERS in kinds and _all_match(_DAYTIME, cells)):
                kinds[index] = Kind.TIMES_OF_DAY
    if not table.named and len(kinds) == 2 and _all_match(_DU_SIZE, columns[0]):
        kinds[1] = Kind.TEXT  # folders may be called 2019 and 2020
    return kinds


def _kind(name: list[str] | None, cells: list[str]) -> Kind:
    filled = _filled(cells)
    if not any(map(str.strip, cells)):
        return Kind.EMPTY
    if _are_dates(name or [], filled):
        return Kind.DATES
    digits = [cell for cell in filled if cell.strip("-\u2013\u2014")]  # a dash fills gaps in any column
    if 2 * sum(is_number(cell, bare=True) for cell in cells) >= len(cells):
        kind = Kind.NUMBERS
    elif digits and 2 * sum(map(is_number, digits)) >= len(digits):
        kind = Kind.POSSIBLE_NUMBERS
    else:
        return Kind.TEXT
    whole = all(cell.isascii() and cell.isdigit() and len(cell) < 40 for cell in filled)
    if name is not None and (not name or (_names_one_of(name, _IDS, _OPENING_IDS) and not _are_money(filled))):
        return Kind.IDENTIFIERS
    if whole and name and len(name) == 1 and name[0] in _THINGS:
        return Kind.IDENTIFIERS
    if whole and len(filled) >= _TELLING_ROWS:
        counting = all(int(cell) == int(filled[0]) + row for row, cell in enumerate(filled))
        if counting or (_all_match(_EPOCH, filled) and len({cell[:2] for cell in filled}) == 1):
            return Kind.SERIAL_NUMBERS
    return kind


def _filled(cells: list[str]) -> list[str]:
    return [cell if type(cell) is not str else cell.strip() for cell in cells if not is_missing(cell)]


def _all_match(pattern: re.Pattern[str], cells: list[str]) -> bool:
    return bool(cells) and all(map(pattern.fullmatch, cells))


def _are_money(cells: list[str]) -> bool:
    return any(re.search(r"[$€£]|^-?\d+[.,]\d\d$", cell) for cell in cells)


def _names_one_of(name: list[str], closing: frozenset[str], opening: frozenset[str]) -> bool:
    """A name's last word says what it is: "Value Date" is a date, and "Year 1 cost" a cost."""
    name = name[:-1] if len(name) > 1 and name[-1].isdigit() else name
    return name[0] in opening or (name[-1] in closing and not _PREPOSITIONS & set(name[-2:-1]))


def _are_dates(name: list[str], cells: list[str]) -> bool:
    if name and (_names_one_of(name, _DATES, _OPENING_DATES) or name[-1].endswith("datum")):
        return True
    if name and name[-1] in _PERIODS and (len(name) == 1 or _all_match(YEAR, cells)):
        return True
    if _all_match(_WRITTEN_DATE, cells) or (len(cells) >= 2 and _all_match(_PACKED_DATE, cells)):
        return True
    if _MOMENTS & set(name) and not _SPANS & set(name) and (_TIMES & set(name) or _all_match(_TIME_OF_DAY, cells)):
        return True
    return bool((_TIMES | _MOMENTS) & set(name)) and _all_match(_EPOCH, cells)
