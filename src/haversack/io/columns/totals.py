"""Recognising a closing row of totals."""

import re
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from haversack.io.columns.cell import is_missing, is_number
from haversack.io.columns.column import Amounts
from haversack.io.columns.units import Quantity
from haversack.io.table import NO_RESULT, Row, Table, key, unpacked
from haversack.model.errors import InputError

_WORDS = (
    "totals?|sum|sub ?total|totaux|totale|totaal|totalt|somme|somma|soma|suma|summa|summe|gesamt(?:summe)?|insgesamt"
    "|razem|łącznie|ogółem|összesen|celkem|spolu|yhteensä|i alt|toplam|итого|всего|разом|合计|总计|合計|합계|σ|∑"
)
_ONLY_TOTAL = re.compile(
    rf"[\s*#>\-]*(?:grand |overall )?(?:{_WORDS})(?: g[ée]n[ée]ral| geral| ttc| ht)?(?: \(.*\))?\W*"
)
_MENTIONS_TOTAL = re.compile(rf"(?<!\w)(?:{_WORDS}|all|overall)(?!\w)")
_MOST_ROWS = 3
_TOLERANCE = 1e-6  # a spreadsheet sums in floating point, and before it rounds for display
_ROUNDED_TOLERANCE = 0.1  # sizes such as 1.2G have two digits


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
    for _ in range(_MOST_ROWS * table.may_have_totals):
        size = len(table)
        if size < 2:
            return
        (last,) = table.rows_at([size - 1])
        labels, likely = _labels(last), might_be_totals(last, table.head()[: size - 1])
        by_formula = size > 2 and not labels and table.numbers[-1] == table.last_formula
        if not (likely or by_formula):
            return
        # A formula that has no result cannot be checked, but under a gap in the labels it is hardly an item.
        unknown = likely and not labels and all(last[index] == NO_RESULT for index in indices)
        adds_up = unknown or all(not is_missing(last[index]) and _adds_up(table, index) for index in indices)
        if not adds_up and not (labels and _ONLY_TOTAL.fullmatch(labels[0])):
            return
        differs = not adds_up and any(
            not is_missing(last[index]) and not _adds_up(table, index) for index in indices
        )
        doubt = ", though it differs from the sum of the rows above" if differs else ""
        notices.append(f"Left out {table.place(size - 1)} as a row of totals{doubt}.")
        table.drop(np.arange(size) == size - 1)


def _labels(row: Row) -> list[str]:
    return [key(cell) for cell in row if cell.strip() and not is_number(cell)]


def _adds_up(table: Table, index: int) -> bool:
    """Whether the last cell is the sum of the others, under either decimal mark. Gaps count as 0."""
    blocks = map(_without_gaps, table.column_blocks(index))
    try:
        amounts = Amounts(table, index, None, blocks)
        readings = [amounts.column(mark, True, [])[0].integers for mark in amounts.marks]
    except InputError:
        return False  # reading the column reports it, if the row stays
    tolerance = _ROUNDED_TOLERANCE if amounts.measure.quantity is Quantity.SIZE else _TOLERANCE
    return any(
        abs(int(each[:-1].sum()) - int(each[-1])) <= Fraction(tolerance) * abs(int(each[-1])) for each in readings
    )


def _without_gaps(block: Sequence[str]) -> Sequence[str]:
    cells = unpacked(block)
    return block if all(map(str.strip, cells)) else [cell if cell.strip() else "0" for cell in cells]
