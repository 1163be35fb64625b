"""Leaving out the rows that are no items."""

import numpy as np

from haversack.io.columns.cell import is_missing
from haversack.io.columns.ledger import Ledger
from haversack.io.columns.totals import drop_totals
from haversack.io.table import Table


def drop_other_rows(
    table: Table,
    amounts: list[int],
    needed: list[int],
    ledger: Ledger | None,
    visible_only: bool,
    notices: list[str],
) -> None:
    """Totals, a ledger's other rows, hidden rows if asked, and rows with a gap in a ``needed`` column.

    ``amounts`` are the columns of numbers. ``ledger`` is given if one of them is its own.
    """
    if ledger:
        ledger.drop_balances(notices)
    sides = [index for index in amounts if ledger and index in (ledger.debit, ledger.credit)]
    summed = [ledger.debit, ledger.credit] if ledger and not sides else amounts
    drop_totals(table, summed, notices)
    size = len(table)

    hidden = np.isin(table.numbers, table.hidden) if table.hidden else np.zeros(0, bool)
    if hidden.any() and visible_only:
        notices.append(f"Left out the hidden {table.places(hidden)}.")
        table.drop(hidden)
    elif hidden.any():
        notices.append(
            f"The sheet hides {table.places(hidden)}. Hidden rows count too; --visible-only leaves them out."
        )
    if ledger and len(set(sides)) == 1:
        ledger.drop_other_side(sides[0], notices)
    if needed and (missing := np.any([table.matches(index, is_missing) for index in needed], axis=0)).any():
        notices.append(f"Left out {table.places(missing)}, where a number is missing.")
        table.drop(missing)
    if len(table) < size:  # remarks may have followed the totals, and a filtered sheet may total only what it shows
        drop_totals(table, summed, notices)
