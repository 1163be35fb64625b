"""OR-Library's layout of several constraints, in which the ends of lines mean nothing.

An instance is ``n m optimum``, ``n`` profits, ``m`` rows of ``n`` weights, and ``m`` capacities. The optimum is 0
where it is not known, and is never used. A file has one instance, or a count and then that many.
"""

from haversack.io.columns.cell import is_number
from haversack.io.formats.benchmarks import NUMBER, count_in, filled_lines, is_count
from haversack.io.formats.delimited import first_lines
from haversack.io.formats.lines import BLANKS, Lines, check_extent
from haversack.io.table import HEAD_ROWS, Content, Plain
from haversack.model.errors import InputError

LAYOUT = "multidimensional"

_OPENING = 3  # the numbers before an instance's profits


def detect(text: str, head: list[str], names_columns: bool, notices: list[str]) -> str | None:
    """The layout, unless the text has the shape of a table or of ``jooken``, whose lines are equally long.

    A damaged file counts if it could be nothing else, so that reading says what is wrong.
    """
    counted = bool(head) and is_count(head[0].strip())
    opening = head[counted].split() if len(head) > counted else []
    if len(opening) < _OPENING or not all(is_count(cell) and int(cell) for cell in opening[:2]):
        return None
    lines = first_lines(text, HEAD_ROWS)[counted:]
    widths = list(map(_width, lines[:-1] if counted else lines))  # jooken ends in a lone capacity
    if len(set(widths)) < 2 or not all(NUMBER.fullmatch(cell) for cell in lines[1].split()[:HEAD_ROWS]):
        return None
    if not counted and max(widths) == widths[0]:
        # This is also the shape of a table with empty cells, so every line must be as the first one promises.
        if names_columns or not _has_a_line_for_each_row(widths, int(opening[0]), int(opening[1])):
            return None
        notices.append(
            "Read the first line as the number of items and of constraints. --format csv would read a table."
        )
        return LAYOUT
    if widths[0] == _OPENING < widths[1] and not is_number(lines[0].strip()) and widths[2:3] != [_OPENING]:
        return LAYOUT
    check_extent(text, BLANKS, in_a_rectangle=False)
    words = text.split()
    return LAYOUT if _adds_up(words, True) or (not counted and _adds_up(words, False)) else None


def _has_a_line_for_each_row(widths: list[int], size: int, constraints: int) -> bool:
    """Whether lines of these widths are the opening, the profits, each row of weights and the capacities."""
    return len(widths) == constraints + 3 and widths == [_OPENING, *[size] * (constraints + 1), constraints]


def _width(line: str) -> int:
    """Between tabs, a blank may be part of a number."""
    return len(line.strip().split("\t" if "\t" in line.strip() else None))


def _length(size: int, constraints: int) -> int:
    return _OPENING + size + constraints * size + constraints


def _adds_up(words: list[str], counted: bool) -> bool:
    """Whether the instances, with or without a count before them, end just where the words do."""
    if counted and not is_count(words[0]):
        return False
    at = int(counted)
    for _ in range(int(words[0]) if counted else 1):
        if at + _OPENING > len(words) or not all(map(is_count, words[at : at + 2])):
            return False
        at += _length(int(words[at]), int(words[at + 1]))
    return at == len(words)


def read_layout(lines: list[str]) -> list[Content]:
    words: list[str] = []
    places: list[int] = []  # the index of each word's line
    for index, cells in filled_lines(lines):
        if (stray := next((cell for cell in cells if not NUMBER.fullmatch(cell)), None)) is not None:
            raise InputError(f"line {index + 1}: expected a number, but found {stray!r:.40}")
        words += cells
        places += [index] * len(cells)
    if not words:
        raise InputError("the file is empty")
    # The first line tells whether there is a count, unless the numbers add up only the other way.
    counted = places[1:2] != places[:1]
    if not _adds_up(words, counted) and _adds_up(words, not counted):
        counted = not counted
    count = count_in(places[0], words[0], "instances", least=1) if counted else 1

    contents, at = [], int(counted)
    for number in range(1, count + 1):
        which = f"instance {number} of {count}" if counted else "the instance"
        if at + _OPENING > len(words):
            raise InputError(f"line {places[-1] + 1}: the file ends before {which}")
        size = count_in(places[at], words[at])
        constraints = count_in(places[at + 1], words[at + 1], "constraints", least=1)
        end = at + _length(size, constraints)
        if end > len(words):
            raise InputError(
                f"line {places[-1] + 1}: the file ends after {len(words) - at:,} of the {end - at:,} numbers of "
                f"{which}, for which line {places[at] + 1} promises {size} items and {constraints} constraints"
            )
        contents.append(_content(words[at + _OPENING : end], size, constraints, number if counted else None))
        at = end
    if at < len(words):
        raise InputError(f"line {places[at] + 1}: {which} ends here, but more numbers follow")
    return contents


def _content(words: list[str], size: int, constraints: int, number: int | None) -> Content:
    """A table with a row for each item, from the profits, the rows of weights and the capacities."""
    cells, capacities = words[:-constraints], list(map(Plain, words[-constraints:]))
    names = [f"weight {row}" for row in range(1, constraints + 1)]
    table = Lines(
        ["profit", *names], True, "\n".join(" ".join(cells[item::size]) for item in range(size)), 1, BLANKS
    )
    table.unit, table.may_have_totals = "item", False
    return Content(
        table,
        capacities[0],
        None if number is None else f"instance {number}",
        LAYOUT,
        preset=("profit", names[0]),
        further=tuple(zip(names[1:], capacities[1:], strict=True)),
    )
