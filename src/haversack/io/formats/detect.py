"""Which format a file is in, and its tables."""

from dataclasses import dataclass, fields

from haversack.io import limits
from haversack.io.formats import benchmarks, foreign, multidimensional, multiple, size_lists
from haversack.io.formats.delimited import checked_delimiter, first_lines, read_delimited, read_list
from haversack.io.formats.encoding import decode
from haversack.io.formats.header import Wanted
from haversack.io.formats.json import looks_like_json, read_json
from haversack.io.formats.junit import read_junit
from haversack.io.formats.lines import BLANKS, check_extent
from haversack.io.formats.pabulib import looks_like_pabulib, read_pabulib
from haversack.io.formats.workbook import XLS_MARK, ZIP_MARK
from haversack.io.table import Content
from haversack.model.errors import InputError

_WORKBOOKS = ("xlsx", "ods", "xls")
_LAYOUTS = (*benchmarks.LAYOUTS, *size_lists.LAYOUTS, multiple.LAYOUT, multidimensional.LAYOUT)
FORMATS = ("csv", "tsv", "list", "json", "jsonl", *_WORKBOOKS, "pabulib", "pb", "junit", *_LAYOUTS)


@dataclass(frozen=True)
class Reading:
    """How to read a file. Whatever is None is found from the content."""

    format: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    skip_empty: bool = False
    visible_only: bool = False
    keep_digits: bool = False

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if field.type is bool and not isinstance(value, bool):
                raise InputError(f"{field.name} must be True or False, not {value!r}")
            if field.type is not bool and not isinstance(value, str | None):
                raise InputError(f"{field.name} must be text, not {type(value).__name__}")
        if self.format not in (None, *FORMATS):
            raise InputError(f"--format must be one of {', '.join(FORMATS)}; not {self.format!r}")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal must be . or , and not {self.decimal!r}")


def read_contents(
    content: bytes, file: str, reading: Reading, wanted: Wanted, needs_capacity: bool, notices: list[str]
) -> list[Content]:
    kind = reading.format
    if kind in _WORKBOOKS or (kind is None and content.startswith((ZIP_MARK, XLS_MARK))):
        from haversack.io.formats.workbook.sheets import read_sheet  # slow to import, so not at start-up

        return [Content(read_sheet(content, reading.sheet, wanted, notices))]
    foreign.refuse_by_signature(content)
    text = decode(content, reading.encoding, notices)
    del content
    suffix = file.lower().removesuffix(".gz").rpartition(".")[2]
    kind = kind or _text_format(text, suffix, reading, wanted, needs_capacity, notices)
    if reading.sheet is not None:
        raise InputError("--sheet is for workbooks, and this is not one")
    return _read_text(text, kind, reading, wanted, notices)


def _text_format(
    text: str, suffix: str, reading: Reading, wanted: Wanted, needs_capacity: bool, notices: list[str]
) -> str:
    if foreign.looks_like_xml(text):
        return "junit"
    if looks_like_pabulib(text):
        return "pabulib"
    if looks_like_json(text, suffix):
        return "jsonl" if suffix in ("jsonl", "ndjson") else "json"
    if suffix not in ("csv", "tsv"):
        foreign.refuse_foreign_text(text, suffix)
    if reading.delimiter is not None:
        return "csv"
    head = first_lines(text, 3)
    kind = multiple.detect(text, head, notices) or multidimensional.detect(text, head, bool(wanted.named), notices)
    kind = kind or size_lists.detect(text, head, wanted.to_pack, needs_capacity, notices)
    return kind or benchmarks.detect(head, needs_capacity) or "csv"


def _read_layout(lines: list[str], layout: str) -> list[Content]:
    if layout == multiple.LAYOUT:
        return [multiple.read_layout(lines)]
    if layout == multidimensional.LAYOUT:
        return multidimensional.read_layout(lines)
    if layout in size_lists.LAYOUTS:
        return [size_lists.read_layout(lines, layout)]
    return benchmarks.read_layout(lines, layout)


def _read_text(text: str, kind: str, reading: Reading, wanted: Wanted, notices: list[str]) -> list[Content]:
    if kind in ("json", "jsonl"):
        return [read_json(text, kind == "jsonl", wanted, notices)]
    if kind == "junit":
        return [read_junit(text)]
    limits.check(text.count("\n"), limits.MAX_ROWS, "rows")
    if kind in ("pabulib", "pb"):
        return [read_pabulib(text, notices)]
    if kind in _LAYOUTS:
        check_extent(text, BLANKS, in_a_rectangle=False)
        return _read_layout(text.split("\n"), kind)
    delimiter = reading.delimiter or ("tab" if kind == "tsv" else None)
    read = read_list if kind == "list" else read_delimited
    return [Content(read(text, wanted, delimiter and checked_delimiter(delimiter), reading.decimal, notices))]
