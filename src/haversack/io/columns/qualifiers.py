"""Columns that say, row by row, in what unit, currency or direction an amount is."""

from collections.abc import Container

from haversack.io.columns.cell import is_currency
from haversack.io.columns.units import unit_named
from haversack.io.table import Table

_SIDES = {"cr", "dr", "credit", "debit"}


def unapplied_qualifiers(table: Table, used: Container[int]) -> list[str]:
    """A notice for each such column whose cells differ, since the amounts are then not on one scale."""
    notices, head = [], table.head()
    for index, name in enumerate(table.header):
        cells = {row[index].strip() for row in head} - {""}
        if index in used or len({cell.casefold() for cell in cells}) < 2:
            continue
        # Single letters are more often grades or sizes of clothes.
        units = any(len(cell) > 1 for cell in cells) and all(map(unit_named, cells))
        if units or all(map(is_currency, cells)) or all(cell.casefold() in _SIDES for cell in cells):
            notices.append(
                f"Column {name!r} has {', '.join(sorted(cells)[:5])}, which were not applied to the numbers. "
                "Only what stands in a number's own cell is."
            )
    return notices
