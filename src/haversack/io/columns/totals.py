"""Recognising a closing row of totals."""

import re

from haversack.io.columns.cell import is_number, parse
from haversack.io.table import HEAD_ROWS, Row, Table, key

_WORDS = (
    "totals?|sum|sub ?total|totaux|totale|totaal|totalt|somme|somma|soma|suma|summa|summe|gesamt(?:summe)?|insgesamt"
    "|razem|łącznie|ogółem|összesen|celkem|spolu|yhteensä|i alt|toplam|итого|всего|разом|合计|总计|合計|합계|σ|∑"
)
_ONLY_TOTAL = re.compile(
    rf"[\s*#>\-]*(?:grand |overall )?(?:{_WORDS})(?: g[ée]n[ée]ral| geral| ttc| ht)?(?: \(.*\))?\W*"
)
_MENTIONS_TOTAL = re.compile(rf"(?<!\w)(?:{_WORDS}|all|overall)(?!\w)")
_TOLERANCE = 1e-6  # a spreadsheet sums in floating point, and before it rounds for display


def might_be_totals(row: Row, head: list[Row]) -> bool:
    """Whether a last row's text mentions a total, or is missing where the rows above have some."""
    labels = _labels(row)
    if labels:
        return any(map(_MENTIONS_TOTAL.search, labels))
    return any(
        not cell.strip() and all(above[index].strip() for above in head)
        for index, cell in enumerate(row[: len(head[0])])
    )


def drop_totals(table: Table, indices: list[int], notices: list[str]) -> None:
    """Remove closing rows that are named as totals, or that might be and do hold the columns' sums."""
    rows = table.rows
    for _ in range(3):
        if len(rows) < 2 or not might_be_totals(rows[-1], rows[: min(len(rows) - 1, HEAD_ROWS)]):
            return
        labels = _labels(rows[-1])
        adds_up = all(_adds_up([row[index] for row in rows]) for index in indices)
        if not adds_up and not (labels and _ONLY_TOTAL.fullmatch(labels[0])):
            return
        doubt = "" if adds_up else ", though it differs from the sum of the rows above"
        notices.append(f"Left out {table.place(len(rows) - 1)} as a row of totals{doubt}.")
        rows.pop()


def _labels(row: Row) -> list[str]:
    return [key(cell) for cell in row if cell.strip() and not is_number(cell)]


def _adds_up(cells: list[str]) -> bool:
    if not all(map(is_number, cells)):
        return False
    try:
        numerals = [numeral for cell in cells if (numeral := parse(cell))]
    except ValueError:
        return False  # past the limits, which reading the column reports with its place
    for mark in ".,":
        *numbers, total = (float("nan" if each.under(mark) is None else str(each.under(mark))) for each in numerals)
        if abs(sum(numbers) - total) <= _TOLERANCE * abs(total):
            return True
    return False
