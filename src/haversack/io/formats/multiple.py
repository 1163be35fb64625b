"""The benchmark layout of several knapsacks: ``m``, ``n``, ``m`` capacities, then ``n`` rows of weight and profit."""

from itertools import takewhile

from haversack.io.columns.cell import is_number
from haversack.io.formats.benchmarks import NUMBER, count_in, expect, filled_lines, is_count, promised_rows
from haversack.io.formats.delimited import first_lines
from haversack.io.formats.lines import BLANKS
from haversack.io.table import HEAD_ROWS, Content, Plain

LAYOUT = "multiple"


def detect(text: str, head: list[str], notices: list[str]) -> str | None:
    """The layout, if lone numbers give way to pairs. A damaged file counts, so that reading says what is wrong."""
    if [len(line.split()) for line in head] != [1, 1, 1] or not all(is_count(line.strip()) for line in head[:2]):
        return None
    if " " not in text and "\t" not in text:  # spares most lists a closer look
        return None
    knapsacks, size = (int(line.strip()) for line in head[:2])
    lines = first_lines(text, min(2 + knapsacks + HEAD_ROWS, len(text)))
    lone = sum(1 for _ in takewhile(lambda line: NUMBER.fullmatch(line.strip()), lines))
    rest = lines[lone : lone + HEAD_ROWS]
    pairs = list(takewhile(_is_pair, rest))
    if not pairs or len(pairs) < len(rest) - 1:  # the last line may be cut short
        return None
    if all("\t" not in line.strip() and is_number(line.strip()) for line in pairs):
        # "1 200" is also one number of a list, so only the right counts tell.
        if lone != 2 + knapsacks or len(text.split()) != lone + 2 * size:
            return None
        notices.append(
            "Read the first two lines as the number of knapsacks and of items. "
            "--delimiter none would read each line as one number."
        )
    return LAYOUT


def _is_pair(line: str) -> bool:
    cells = line.split()
    return len(cells) == 2 and all(map(NUMBER.fullmatch, cells))


def read_layout(lines: list[str]) -> Content:
    filled = filled_lines(lines)
    first, cells = next(filled, (0, []))
    expect(first, cells, ["number of knapsacks"])
    knapsacks = count_in(first, cells[0], "knapsacks", least=1)
    second, cells = next(filled, (first + 1, []))
    expect(second, cells, ["number of items"])
    size, last, capacities = count_in(second, cells[0]), second, []
    for number in range(1, knapsacks + 1):
        last, cells = next(filled, (last + 1, []))
        expect(last, cells, [f"capacity of knapsack {number} of {knapsacks}"])
        capacities.append(Plain(cells[0]))
    table = promised_rows(["weight", "profit"], lines[last + 1 :], last + 1, BLANKS, size, second)
    table.may_have_totals = False
    return Content(table, layout=LAYOUT, preset=("profit", "weight"), knapsacks=tuple(capacities))
