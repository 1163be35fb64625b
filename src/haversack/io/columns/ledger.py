"""Statements with a debit and a credit column, of which each row fills one."""

import re
from typing import NamedTuple

import numpy as np

from haversack.io.columns.cell import is_currency, is_missing, is_number
from haversack.io.table import Table, words
from haversack.model.errors import InputError
from haversack.model.numbers import Column

_DEBITS = "debit dr withdrawal out outflow payment débit débito soll debe debet dare belastung"
_CREDITS = "credit cr deposit in inflow receipt crédit crédito haben haber kredit avere gutschrift"
_FILLERS = {"amount", "amt", "paid", "money", "betrag", "value"}
_CARRIED_OVER = re.compile(r"balance|forward|saldo|solde|\b[bc]/[fd]\b", re.IGNORECASE)


class Ledger(NamedTuple):
    table: Table
    debit: int
    credit: int

    @property
    def net_name(self) -> str:
        return f"{self.table.header[self.credit]} - {self.table.header[self.debit]}"

    def drop_other_side(self, index: int, notices: list[str]) -> None:
        """Leave out the rows that have nothing in one of the columns because they are in the other."""
        table, other = self.table, self.debit + self.credit - index
        rows = table.matches(index, is_missing) & ~table.matches(other, is_missing)
        if rows.any():
            notices.append(
                f"Left out the rows that have an amount in {table.header[other]!r} and none in {table.header[index]!r}: "
                f"{table.places(rows)}."
            )
            table.drop(rows)

    def drop_balances(self, notices: list[str]) -> None:
        """Leave out rows such as "Opening balance", which fill neither column."""
        table = self.table
        rows = table.matches(self.debit, is_missing) & table.matches(self.credit, is_missing)
        rows[rows] = [bool(_CARRIED_OVER.search(" ".join(row))) for row in table.rows_at(np.flatnonzero(rows))]
        if rows.any():
            notices.append(f"Left out the balances in {table.places(rows)}.")
            table.drop(rows)

    def add_net_column(self) -> int:
        """A column with each row's one amount, as it is written. `signed` then gives its numbers their signs."""
        pairs = zip(self.table.column(self.debit), self.table.column(self.credit), strict=True)
        cells = [debit if _is_amount(debit) or is_missing(credit) else credit for debit, credit in pairs]
        return self.table.add_column(self.net_name, cells)

    def signed(self, net: Column, notices: list[str]) -> Column:
        table = self.table
        debits, credits = (table.matches(index, _is_amount) for index in self[1:])
        names = [table.header[index] for index in self[1:]]
        if (both := debits & credits).any():
            place = table.place(int(both.argmax()))
            raise InputError(f"{place}: both {names[0]!r} and {names[1]!r} have an amount; choose one with --value")
        notices.append(
            f"Read {names[1]!r} as positive and {names[0]!r} as negative. --value chooses one of them alone."
        )
        # Either column may be written with either sign. The rarer sign marks a reversal.
        integers = net.integers.copy()
        for rows, sign in ((debits, -1), (credits, 1)):
            mostly_negative = 2 * np.count_nonzero(integers[rows] < 0) > np.count_nonzero(rows)
            integers[rows] *= -sign if mostly_negative else sign
        return Column(integers, net.unit, self.net_name, any_range=True)


def find_ledger(table: Table) -> Ledger | None:
    debits, credits = (_columns_called(table, names) for names in (_DEBITS, _CREDITS))
    if len(debits) != 1 or len(credits) != 1:
        return None
    cells = [row[index] for row in table.head() for index in debits + credits if not is_missing(row[index])]
    amounts = sum(is_number(cell) and ":" not in cell for cell in cells)  # "In" and "Out" may be times
    return Ledger(table, debits[0], credits[0]) if 2 * amounts > len(cells) else None


def _columns_called(table: Table, names: str) -> list[int]:
    meaningful = [
        [word for word in words(name) if word not in _FILLERS and not is_currency(word)] for name in table.header
    ]
    return [
        index
        for index, name in enumerate(meaningful)
        if len(name) == 1 and name[0].removesuffix("s") in names.split()
    ]


def _is_amount(cell: str) -> bool:
    """Whether a cell holds more than a gap or a zero."""
    return not is_missing(cell) and (re.search("[1-9#=]", cell) is not None or not is_number(cell))
