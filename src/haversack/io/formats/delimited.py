"""Delimited text: CSV, TSV, columns of words, and plain lists of numbers."""

import csv
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from haversack.io.columns.cell import is_number
from haversack.io.formats.header import Wanted, find_header, is_pandas_header
from haversack.io.formats.lines import BLANKS, Lines, check_extent, lines_of, split, split_line
from haversack.io.table import HEAD_ROWS, Row, Table
from haversack.model.errors import InputError

SAMPLE_CHARACTERS = 20_000  # of each line that a layout is judged by
ONE_COLUMN = "\x1f"
_DELIMITERS = "\t;|,"  # in order of preference, since commas also occur within numbers
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": BLANKS, "none": ONE_COLUMN}


def first_lines(text: str, count: int) -> list[str]:
    """The start of each of the first lines that are not blank."""
    filled = (line for line in lines_of(text) if not line.isspace())
    return [line[:SAMPLE_CHARACTERS].rstrip("\n") for line in islice(filled, count)]


def checked_delimiter(delimiter: str) -> str:
    chosen = _DELIMITER_NAMES.get(delimiter, delimiter)
    if len(chosen) != 1 or chosen in '"\n\r\0':
        raise InputError(f"--delimiter must be one character, or tab, space or none, not {delimiter!r}")
    return chosen


def read_delimited(
    text: str, wanted: Wanted, delimiter: str | None, decimal: str | None, notices: list[str]
) -> Table:
    opening = re.match(r'(?:[ \t,;]*+\n)*+(?:"?sep=(.)"?[,;\t]*\n)?', text, re.IGNORECASE)
    assert opening is not None
    if opening[1]:
        delimiter = delimiter or checked_delimiter(opening[1])
    text, start = text[opening.end() :], opening[0].count("\n") + 1
    sample = first_lines(text, HEAD_ROWS)
    if len(sample) == 1:
        listed = _one_line_list(text.strip("\n"), delimiter, decimal)
        if listed is not None and (wanted.columns == 1 or len(listed) != wanted.columns):
            return Table(["1"], False, "number").fill([[cell] for cell in listed])
    delimiter = delimiter or _sniff(sample, wanted, decimal)
    check_extent(text, delimiter)
    head, numbers = next(split(text, delimiter, start, HEAD_ROWS + 1), ([], []))
    header, named, first = find_header(head[:HEAD_ROWS], wanted, notices)
    number = int(numbers[first]) if first < len(head) else start
    skipped = sum(map(len, islice(lines_of(text), number - start))) if first < len(head) else len(text)
    return Lines(header, named, text[skipped:], number, delimiter)


def read_list(text: str, wanted: Wanted, delimiter: str | None, decimal: str | None, notices: list[str]) -> Table:
    """Numbers alone, however they are spread over lines."""
    line = text.replace(delimiter or BLANKS, BLANKS).replace("\n", BLANKS)
    check_extent(line, BLANKS)
    return read_delimited("\n".join(line.split()), wanted, ONE_COLUMN, decimal, notices)


def _one_line_list(line: str, delimiter: str | None, decimal: str | None) -> Row | None:
    """The numbers of a list that is all on one line."""
    if delimiter is None:
        delimiter = next((mark for mark in "\t;|" if mark in line), None)
    line = line.strip()
    if delimiter is None:
        commas = ", " in line or (" " not in line and decimal != ",")
        delimiter = "," if commas else BLANKS
    check_extent(line, delimiter)
    if delimiter == BLANKS and _is_one_number(line) and ("/" in line or not all(map(is_number, line.split()))):
        return [line]
    cells = split_line(line.rstrip(delimiter), delimiter)
    return cells if cells and is_number(cells[0]) else None


def _is_one_number(line: str) -> bool:
    """Whether a line is a number with a fraction or a unit, whatever else its separators could be: 23 1/2, 1,5 kg."""
    return is_number(line) and not is_number(line, bare=True)


def _likeliest_delimiter(sample: list[str]) -> str:
    """The first delimiter that gives an even table with numbers, or else the one that comes nearest."""
    scores = {}
    for delimiter in (*_DELIMITERS, BLANKS):
        # Line by line, a stray quote does no harm. As a whole, a cell of several lines does none.
        ways = [[split_line(line, delimiter) for line in sample]]
        if delimiter != BLANKS and any('"' in line for line in sample):
            with suppress(csv.Error):
                ways.append(list(csv.reader(sample, delimiter=delimiter)))
        scores[delimiter] = max(map(_score, ways))
        even = len(set(map(len, ways[0]))) == 1 and len(sample) > 1
        if even and scores[delimiter] >= 2 * len(sample) - 1 and delimiter != BLANKS:
            return delimiter
    best = max(_DELIMITERS, key=scores.__getitem__)
    return best if scores[best] else BLANKS if scores[BLANKS] else ONE_COLUMN


def _score(rows: list[Row]) -> int:
    """How many rows have the commonest width, plus the numbers in them."""
    width = Counter(map(len, reversed(rows))).most_common(1)[0][0] if rows else 0
    return sum(1 + sum(map(is_number, row[:50])) for row in rows if len(row) == width) if width > 1 else 0


def _sniff(sample: list[str], wanted: Wanted, decimal: str | None) -> str:
    best = _likeliest_delimiter(sample)
    if (
        len(sample) > 1
        and best != ONE_COLUMN
        and is_pandas_header(*(split_line(line, best) for line in sample[:2]))
    ):
        return best
    # Lines such as 1,234 or 1 234 may each be one number.
    body = sample[1:] if sample and not is_number(sample[0]) else sample
    short = all(len(line) < SAMPLE_CHARACTERS for line in body)
    if best in (",", BLANKS) and body and short and all(map(is_number, body[:-1] or body)):
        separator = None if best == BLANKS else best
        widths = {len(line.split(separator)) for line in sample}
        lone = len(sample[0].split(separator)) == 1
        if lone or (wanted.columns == 1 and (len(widths) > 1 or (decimal is not None and body is sample))):
            return ONE_COLUMN
        separable = all(is_number(cell, bare=True) for cell in body[0].split(separator))
        if not separable or any(map(_is_one_number, body)):
            return ONE_COLUMN  # a number and its currency, unit or fraction
        if body is sample and wanted.columns == 1 and not wanted.named:
            raise InputError(
                f"{body[0].strip()!r} is ambiguous: it could be one number or several. "
                f"Say which with --decimal (. or ,) for one, or with --delimiter '{best}' for several"
            )
    return best
