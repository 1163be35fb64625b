"""The four layouts of the knapsack literature's benchmark files."""

import re
from collections.abc import Iterator
from itertools import islice

from haversack.io.formats.lines import BLANKS, Lines
from haversack.io.table import Content, Plain, Table
from haversack.model.errors import InputError

LAYOUTS = ("pisinger", "kplib", "jooken", "pisinger-multi")

_ROLES = "profit", "weight"
NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_FIELD = re.compile(r"(n|c|z|time)\s+(\S+)")


def filled_lines(lines: list[str], start: int = 0, step: int = 1) -> Iterator[tuple[int, list[str]]]:
    """The index and words of each line that has any."""
    indices = range(start, len(lines)) if step > 0 else range(len(lines) - 1, start - 1, -1)
    return ((index, cells) for index in indices if (cells := lines[index].split()))


def detect(lines: list[str], needs_capacity: bool) -> str | None:
    """The layout that the first lines have the shape of, if any."""
    head = list(islice(filled_lines(lines), 3))
    shape = [len(cells) for _, cells in head]
    if [cells[0] for _, cells in head[1:]] == ["n", "c"] and shape[1:] == [2, 2]:
        return "pisinger-multi"
    if not head or not head[0][1][0].isdigit() or not all(map(NUMBER.fullmatch, head[0][1])):
        return None
    if shape[0] == 2:
        # Two bare columns look the same. Tabs, or a lone line, are a table unless only a layout can do.
        table = "\t" in lines[head[0][0]] or len(head) == 1
        return "pisinger" if needs_capacity or not table else None
    if shape[:2] == [1, 3] and NUMBER.fullmatch(head[1][1][0]):
        return "jooken"
    return "kplib" if shape == [1, 1, 2] or (shape == [1, 1] and needs_capacity and head[0][1] == ["0"]) else None


def read_layout(lines: list[str], layout: str) -> list[Content]:
    if layout == "pisinger-multi":
        return list(_read_many(lines))
    filled, backward = filled_lines(lines), filled_lines(lines, step=-1)
    first, cells = next(filled, (0, []))
    expect(first, cells, ["n", "capacity"] if layout == "pisinger" else ["n"])
    size, capacity, start, stop = count_in(first, cells[0]), cells[-1], first + 1, len(lines)
    last, closing = next(backward)
    if layout == "kplib":
        second, cells = next(filled, (first + 1, []))
        expect(second, cells, ["capacity"])
        capacity, start = cells[0], second + 1
    elif layout == "jooken":
        expect(last + (last == first), closing if last > first else [], ["capacity"])
        capacity, stop = closing[0], last
    elif (
        len(closing) == size
        and set(closing) <= {"0", "1"}
        and sum(1 for _ in filled_lines(lines, start)) == size + 1
    ):
        stop = last  # a published solution
    header = ["id", "profit", "weight"] if layout == "jooken" else ["profit", "weight"]
    return [
        Content(
            promised_rows(header, lines[start:stop], start, BLANKS, size, first),
            Plain(capacity),
            layout=layout,
            preset=_ROLES,
        )
    ]


def _read_many(lines: list[str]) -> Iterator[Content]:
    index = 0
    while (found := next(filled_lines(lines, index), None)) is not None:
        title, fields = found[0], {}
        index = title + 1
        while index < len(lines) and (field := _FIELD.fullmatch(lines[index].strip())):
            fields[field[1]], index = (index, field[2]), index + 1
        for name in ("n", "c"):
            if name not in fields:
                raise InputError(
                    f"line {index + 1}: expected a line '{name} NUMBER' under the name {lines[title]!r:.60}"
                )
            expect(fields[name][0], [fields[name][1]], [name])
        stop = next((at for at in range(index, len(lines)) if lines[at].strip().startswith("--")), len(lines))
        header = ["index", "profit", "weight", "chosen"]
        table = promised_rows(header, lines[index:stop], index, ",", count_in(*fields["n"]), fields["n"][0])
        yield Content(table, Plain(fields["c"][1]), lines[title].strip(), layout="pisinger-multi", preset=_ROLES)
        index = stop + 1


def expect(index: int, cells: list[str], names: list[str]) -> None:
    if len(cells) != len(names) or not all(map(NUMBER.fullmatch, cells)):
        found = repr(" ".join(cells))[:60] if cells else "nothing"
        raise InputError(f"line {index + 1}: expected the {' and the '.join(names)}, but found {found}")


def is_count(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 19


def count_in(index: int, text: str, what: str = "items", least: int = 0) -> int:
    if not is_count(text):
        raise InputError(f"line {index + 1}: the number of {what} must be a whole number, not {text!r:.40}")
    if int(text) < least:
        raise InputError(f"line {index + 1}: the number of {what} must be at least {least}, not {text}")
    return int(text)


def promised_rows(
    header: list[str], lines: list[str], start: int, delimiter: str, size: int, stated_at: int
) -> Table:
    numbers = [number for number, line in enumerate(lines, start + 1) if line and not line.isspace()]
    if len(numbers) != size:
        place = numbers[size] if len(numbers) > size else (numbers or [start])[-1]
        raise InputError(
            f"line {place}: there are {len(numbers)} rows of items, but line {stated_at + 1} promises {size}. "
            "If the file is a plain table, say so with --format csv"
        )
    return Lines(header, True, "\n".join(lines), start + 1, delimiter)
