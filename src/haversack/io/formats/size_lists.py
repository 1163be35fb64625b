"""The benchmark layouts of bin packing, cutting stock and scheduling: a line or two of figures, then sizes.

Each looks like something else, so whatever is guessed gets a notice.
"""

from haversack.io.formats.benchmarks import NUMBER, count_in, expect, filled_lines, is_count, promised_rows
from haversack.io.formats.lines import BLANKS
from haversack.io.table import Content, Plain

LAYOUTS = ("bpplib", "cutting-stock", "makespan")

# A plain list of this many sizes hardly starts with their number, and then their largest, by chance.
_TELLING_SIZES = 20
_MOST_BLANK_LINES = 100  # besides one after each line


def detect(text: str, head: list[str], to_pack: bool, needs_capacity: bool, notices: list[str]) -> str | None:
    """The format of a text with these first lines, or None to leave it to the knapsack layouts."""
    rows = [line.split() for line in head]
    shape = [len(cells) for cells in rows]
    if len(rows) < 2 or not all(map(NUMBER.fullmatch, rows[0])):
        return None
    if shape in ([2, 1], [2, 1, 1]) and all(map(str.isdigit, rows[0])):
        if "\t" in head[0] and _after_the_count(text, rows[0][0]) is None:
            return None  # a table with empty cells
        notices.append(f"Read the first line as the number of items, {rows[0][0]}, and of parts, {rows[0][1]}.")
        return "makespan"
    if to_pack and shape[0] == 2:
        return "csv"  # sizes and their quantities
    if to_pack and shape == [1, 1, 2] and rows[0][0].isdigit():
        notices.append(
            "Read the file as a number of rows, a capacity, and rows of size and demand. "
            "--format kplib would read rows of profit and weight."
        )
        return "cutting-stock"
    if shape == [1, 1, 1] and (numbers := _after_the_count(text, rows[0][0])):
        return _list_or_bpplib(numbers, to_pack, needs_capacity, notices)
    return None


def _after_the_count(text: str, count: str) -> list[float] | None:
    """The other numbers, if they are one more than ``count``, which starts the text."""
    size = int(count) if is_count(count) else 0
    if not 0 < size <= text.count("\n") <= 2 * size + _MOST_BLANK_LINES:  # spares most lists the split
        return None
    words = text.split()[1:]
    return list(map(float, words)) if len(words) == size + 1 and all(map(NUMBER.fullmatch, words)) else None


def _list_or_bpplib(numbers: list[float], to_pack: bool, needs_capacity: bool, notices: list[str]) -> str | None:
    capacity, *sizes = numbers
    all_fit = 0 <= min(sizes) <= max(sizes) <= capacity
    if to_pack and (needs_capacity or (all_fit and len(sizes) >= _TELLING_SIZES)):
        notices.append(
            "Read the first two lines as the number of items and the capacity. --format list would pack them too."
        )
        return "bpplib"
    if all_fit and len(sizes) > 1:
        notices.append(
            "Took the first two lines as items, but they could be the number of items and a capacity. "
            "--format bpplib would read them so."
        )
    return None


def read_layout(lines: list[str], layout: str) -> Content:
    filled = filled_lines(lines)
    first, cells = next(filled, (0, []))
    expect(first, cells, ["n", "parts"] if layout == "makespan" else ["n"])
    size, last, capacity, parts = count_in(first, cells[0]), first, None, None
    if layout == "makespan":
        parts = count_in(first, cells[1], "parts")
    else:
        last, cells = next(filled, (first + 1, []))
        expect(last, cells, ["capacity"])
        capacity = Plain(cells[0])
    header = ["size", "demand"] if layout == "cutting-stock" else ["size"]
    table = promised_rows(header, lines[last + 1 :], last + 1, BLANKS, size, first)
    return Content(table, capacity, layout=layout, preset=("size", "size"), parts=parts)
