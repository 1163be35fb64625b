"""JSON and JSON Lines, with every number kept as it was written."""

import json
import re
from itertools import pairwise
from typing import Any

from haversack._kernels.numbers import json_extent
from haversack.io import limits
from haversack.io.columns.cell import is_number
from haversack.io.formats.header import Wanted, from_grid
from haversack.io.formats.lines import BLANKS, Lines
from haversack.io.table import Content, Plain, Table, key
from haversack.model.errors import InputError

_SPACE = re.compile(r"[\s\x1e]*")
_INTEGER = r"[ \t\n]*+(?:0|[1-9][0-9]{0,17})[ \t\n]*+"
_INTEGERS = re.compile(rf"\s*+\[{_INTEGER}(?:,{_INTEGER})*+\]\s*+")
LIMIT_NAMES = ("capacity", "budget", "target", "demand")


def parse_documents(text: str) -> list[Any]:
    """The JSON values in a text, one after another. Numbers become `Plain`."""
    depth, longest, values = json_extent(text, limits.MAX_NESTING)
    limits.check(depth, limits.MAX_NESTING, "levels of nesting")
    limits.check(longest, limits.MAX_ROWS, "rows")
    limits.check(values, limits.MAX_CELLS, "cells")
    decoder = json.JSONDecoder(parse_float=Plain, parse_int=Plain, parse_constant=str, object_pairs_hook=_unique)
    documents, end = [], 0
    try:
        while (space := _SPACE.match(text, end)) and space.end() < len(text):
            document, end = decoder.raw_decode(text, space.end())
            documents.append(document)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})") from None
    return documents


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        names = sorted(name for name, _ in pairs)
        twice = next(name for name, following in pairwise(names) if name == following)
        raise InputError(f"the name {twice!r:.60} occurs twice in one object, so one of its values would be lost")
    return record


def looks_like_json(text: str, suffix: str) -> bool:
    if suffix in ("json", "jsonl", "ndjson", "csv", "tsv"):
        return suffix not in ("csv", "tsv")
    # A title or a label may start with a bracket too.
    return re.match(r'\s*(\{\s*["}]|\[\s*([\[{"\]]|-?\d[\d.eE+-]*\s*(,|\]\s*$)))', text) is not None


def read_json(text: str, by_lines: bool, wanted: Wanted, notices: list[str]) -> Content:
    """The table in records, columns, a name-to-number map or a list; and the capacity, if one stands beside it."""
    if _INTEGERS.fullmatch(text):
        return Content(_from_integers(text))
    documents = parse_documents(text)
    if not documents:
        raise InputError("the file is empty")
    data = documents if len(documents) > 1 or (by_lines and not isinstance(documents[0], list)) else documents[0]
    capacity = None
    while isinstance(data, dict) and any(isinstance(value, list | dict) for value in data.values()):
        if isinstance(data.get("columns"), list) and isinstance(data.get("data"), list):
            data = [data["columns"], *data["data"]]  # as pandas writes orient="split"
            break
        nested = {name: value for name, value in data.items() if isinstance(value, list | dict)}
        stated = [value for name, value in data.items() if key(name) in LIMIT_NAMES and isinstance(value, str)]
        capacity = stated[0] if stated else capacity
        if ignored := [name for name in data if name not in nested and key(name) not in LIMIT_NAMES]:
            notices.append(f"Ignored the fields beside the items: {', '.join(map(repr, ignored[:10]))}.")
        (first, *others) = nested.values()
        if not others and (isinstance(first, dict) or any(isinstance(each, list | dict) for each in first)):
            data = first  # a wrapper
        elif all(isinstance(each, list) for each in nested.values()):
            return Content(_from_columns(nested), capacity)
        elif all(isinstance(each, dict) for each in nested.values()):
            return Content(_from_nested(nested, wanted), capacity)
        else:
            raise InputError(f"cannot tell which of {', '.join(map(repr, list(nested)[:10]))} holds the items")
    if isinstance(data, dict):
        return Content(_table(["name", "value"], list(data.items()), "entry"), capacity)
    if not isinstance(data, list):
        raise InputError("the JSON must hold records, columns, a map from names to numbers, or a list")
    if data and all(isinstance(each, list) for each in data):
        return Content(from_grid([list(map(_text, row)) for row in data], wanted, notices), capacity)
    return Content(_from_records(data), capacity)


def _from_integers(text: str) -> Table:
    """A bare list, such as a million sequence lengths, goes the fast way of delimited text."""
    limits.check(text.count(",") + 1, limits.MAX_ROWS, "rows")
    table = Lines(["value"], True, text.strip()[1:-1].replace("\n", "").replace(",", "\n"), 1, BLANKS)
    table.unit = "entry"
    return table


def _from_records(records: list[Any]) -> Table:
    if not any(isinstance(each, dict) for each in records):
        return _table(["value"], [[each] for each in records], "entry")
    for number, record in enumerate(records, 1):
        if not isinstance(record, dict):
            raise InputError(f"record {number} is not an object, unlike the others")
    header = list(dict.fromkeys(name for record in records for name in record))
    limits.check(len(header) * len(records), limits.MAX_CELLS, "cells")
    return _table(header, [[record.get(name) for name in header] for record in records], "record")


def _from_columns(columns: dict[str, Any]) -> Table:
    if len(set(map(len, columns.values()))) > 1:
        lengths = ", ".join(f"{name!r} has {len(column)}" for name, column in list(columns.items())[:10])
        raise InputError(f"the columns have unequal lengths: {lengths}")
    return _table(list(columns), list(zip(*columns.values(), strict=True)), "entry")


def _from_nested(outer: dict[str, Any], wanted: Wanted) -> Table:
    """Records by name, or columns by row index as pandas writes them."""
    inner = list(dict.fromkeys(name for each in outer.values() for name in each))
    limits.check(len(inner) * len(outer), limits.MAX_CELLS, "cells")
    names = {*wanted.usual, *map(key, wanted.named)}
    if all(map(is_number, inner)) or (names & set(map(key, outer)) and not names & set(map(key, inner))):
        return _table(
            ["index", *outer], [[row, *(each.get(row) for each in outer.values())] for row in inner], "entry"
        )
    return _table(["key", *inner], [[name, *map(each.get, inner)] for name, each in outer.items()], "record")


def _table(header: list[str], rows: list[Any], unit: str) -> Table:
    cells = [list(map(_text, row)) for row in rows]
    for row in cells:
        if header and not any(map(str.strip, row)):
            row[0] = "null"  # an entry is never a blank line to skip
    return Table(header, True, unit).fill(cells)


def _text(value: Any) -> str:
    return value if isinstance(value, str) else "" if value is None else json.dumps(value, ensure_ascii=False)
