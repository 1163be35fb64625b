"""A file's items: its table, the column for each role, and those columns' numbers."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from haversack.io.columns.cell import is_sheet_error
from haversack.io.columns.column import Amounts, Style, decimal_column, read_amounts, why_no_number
from haversack.io.columns.doubts import doubts_about
from haversack.io.columns.flag import Typed, parse_flag
from haversack.io.columns.folders import nested_rows
from haversack.io.columns.ledger import Ledger, find_ledger
from haversack.io.columns.quantities import find_quantities
from haversack.io.columns.roles import Casting, flag_for, further_role, further_roles, has_usual_column, name_for
from haversack.io.columns.rows import drop_other_rows
from haversack.io.columns.units import Measure
from haversack.io.display import counted
from haversack.io.formats.detect import Reading
from haversack.io.table import Content, Faulty, Table, key, unpacked
from haversack.model.errors import InputError
from haversack.model.numbers import Column

_UNLIMITED = {"inf", "infinity", "∞", "unlimited"}


@dataclass(frozen=True)
class Request:
    """What a caller wants of a file."""

    roles: tuple[str, ...]  # the columns of numbers; the last is the one that a capacity limits
    given: dict[str, str | None]  # names of columns, for those and for other roles that the caller has
    reading: Reading
    needs_capacity: bool = False
    tiny_is_noise: bool = False  # see `without_noise`
    finds_counts: bool = False  # whether a column of quantities is used without being named
    takes_constraints: bool = False  # whether the file may state several constraints
    takes_knapsacks: bool = False  # or several knapsacks

    @property
    def named(self) -> dict[str, str]:
        return {role: str(name) for role, name in self.given.items() if name is not None}


@dataclass
class Items:
    """One instance. ``columns`` gives each role's index in the table, and ``numbers`` its numbers."""

    file: str
    name: str | None  # within a file of many
    table: Table
    columns: dict[str, int]
    notices: list[str]
    decimal: str | None  # the mark that the caller gave
    numbers: dict[str, Column] = field(default_factory=dict)
    styles: dict[str, Style] = field(default_factory=dict)
    counts: list[Any] | None = None
    capacity: Typed | None = None
    parts: int | None = None
    layout: str | None = None  # of a benchmark file
    further_capacities: list[Typed] = field(default_factory=list)  # as the file states them, after ``capacity``
    knapsacks: list[Typed] = field(default_factory=list)  # their capacities, as the file states them

    def __len__(self) -> int:
        return len(next(iter(self.numbers.values())).integers)

    @property
    def column_names(self) -> dict[str, str]:
        return {role: name_for(self.table, index) for role, index in self.columns.items()}

    @property
    def limited(self) -> list[str]:
        """The role of the column that each constraint limits. They are the last of ``numbers``."""
        return list(self.numbers)[-1 - len(further_roles(self.numbers)) :]

    @property
    def weights(self) -> Column | tuple[Column, ...]:
        """The column that the capacity limits or, with several constraints, one for each."""
        columns = tuple(self.numbers[role] for role in self.limited)
        return columns if len(columns) > 1 else columns[0]

    @cached_property
    def labels(self) -> list[str] | None:
        return self._texts("label")

    @cached_property
    def groups(self) -> list[str] | None:
        return self._texts("group")

    def _texts(self, role: str) -> list[str] | None:
        return [cell.strip() for cell in self.table.column(self.columns[role])] if role in self.columns else None

    def limit(self, text: str, flag: str, role: str | None = None) -> Typed:
        """A capacity, a target or a demand, read as the column that it limits is: by default, the first such."""
        role = role or self.limited[0]
        column, style = self.numbers[role], self.styles[role]
        if "%" in text and int(abs(column.integers).max(initial=0)) * column.unit.size <= 1:
            style = replace(style, measure=replace(style.measure, shares=True))
        return parse_flag(text, flag, self.decimal, style, self.notices)


def items_of(content: Content, file: str, request: Request, notices: list[str]) -> Items:
    _check_problem(content, request)
    table, roles, reading = content.table, request.roles, request.reading
    named = _preset(content, roles) | request.named
    table.tiny_is_noise = request.tiny_is_noise
    ledger = find_ledger(table)
    netted = ledger if ledger and _wants_net(ledger, roles, named) else None
    if netted:
        named[roles[0]] = name_for(table, netted.add_net_column())
    if request.finds_counts:
        named |= find_quantities(table, named, notices)
    casting = Casting(table, roles, named)
    items = Items(
        file,
        content.name,
        table,
        casting.chosen,
        notices,
        reading.decimal,
        parts=content.parts,
        layout=content.layout,
    )
    roles += tuple(further_roles(named))
    amounts = [items.columns[role] for role in roles]
    counts = [items.columns["count"]] if "count" in items.columns else []
    notices += doubts_about(casting, takes_counts="count" in request.given, takes_groups="group" in request.given)
    notices += [remark for index in dict.fromkeys(amounts + counts) for remark in table.remarks.get(index, ())]

    if content.layout:
        reading = Reading(decimal=".", keep_digits=True)
    if not _read_plain_numbers(items, roles, reading):
        in_use = ledger if ledger and (netted or {ledger.debit, ledger.credit} & set(amounts)) else None
        needed = amounts + counts if reading.skip_empty else []
        drop_other_rows(table, amounts, needed, in_use, reading.visible_only, notices)
        read = read_amounts(table, amounts, reading.decimal, reading.keep_digits, notices)
        for role, (column, style) in zip(roles, read, strict=True):
            items.numbers[role], items.styles[role] = netted.signed(column, notices) if netted else column, style
    if not len(items):
        notices.append("There are no rows of items.")
    if "label" in items.columns and len(set(amounts)) == 1:
        _drop_nested_folders(items, amounts[0])
    if "count" in items.columns:
        items.counts = _read_counts(table, items.columns["count"], reading.decimal, items.styles[roles[0]].mark)
    if "group" in items.columns:
        _check_groups(table, items.columns["group"])
    if content.capacity:
        items.capacity = items.limit(content.capacity, "the capacity")
    for role, (_, text) in zip(items.limited[1:], content.further, strict=False):
        items.further_capacities.append(items.limit(text, "the capacity", role))
    items.knapsacks = [items.limit(text, "the capacity") for text in content.knapsacks]
    return items


def _preset(content: Content, roles: tuple[str, ...]) -> dict[str, str]:
    """The columns that the format fixes."""
    further = {further_role(number): name for number, (name, _) in enumerate(content.further)}
    return dict(zip(roles[::-1], content.preset[::-1], strict=False)) | further


def _check_problem(content: Content, request: Request) -> None:
    """Refuse to leave out any of the constraints or the knapsacks that a file states."""
    if content.knapsacks and not request.takes_knapsacks:
        knapsacks = counted(len(content.knapsacks), "knapsack")
        raise InputError(f"this is a problem of {knapsacks}, which haversack multiple-knapsack solves")
    if not content.further:
        return
    constraints = f"{len(content.further) + 1:,} constraints"
    if not request.takes_constraints:
        raise InputError(f"this is a problem of one knapsack with {constraints}, which haversack knapsack solves")
    preset = _preset(content, request.roles)
    for role in ("weight", *further_roles(request.named)):
        if request.named.get(role, preset.get(role)) != preset.get(role):
            raise InputError(f"the file states its own {constraints}, so {flag_for(role)} does not apply")


def _wants_net(ledger: Ledger, roles: tuple[str, ...], named: dict[str, str]) -> bool:
    """Whether the one column of numbers is to be the credits less the debits."""
    if len(roles) > 1 or roles == ("size",):
        return False
    if roles[0] in named:
        return key(named[roles[0]]) == key(ledger.net_name) and ledger.net_name not in ledger.table.header
    return not has_usual_column(ledger.table, roles[0], (ledger.debit, ledger.credit))


def _read_plain_numbers(items: Items, roles: tuple[str, ...], reading: Reading) -> bool:
    """Take the fast route if it applies."""
    table, indices = items.table, [items.columns[role] for role in roles]
    special = reading.decimal == "," or (reading.skip_empty and "count" in items.columns)
    scanned = None if special else table.plain_columns(indices)
    if scanned is None:
        return False
    columns = {
        index: decimal_column(*scaled, table, index, reading.keep_digits, items.notices)
        for index, scaled in dict(zip(indices, scanned, strict=True)).items()
    }
    mark = "." if any(exponent < 0 for _, exponent in scanned) else None
    for role, index in zip(roles, indices, strict=True):
        items.numbers[role] = columns[index]
        items.styles[role] = Style(
            mark, Measure.of(set(), False, table.header[index]), keep_digits=reading.keep_digits
        )
    return True


def _drop_nested_folders(items: Items, index: int) -> None:
    sizes = next(iter(items.numbers.values()))
    nested = nested_rows(items.table, items.columns["label"], index, sizes.integers, items.notices)
    if nested is not None:
        items.table.drop(nested)
        items.numbers = dict.fromkeys(
            items.numbers, Column(sizes.integers[~nested], sizes.unit, "", any_range=True)
        )


def _read_counts(table: Table, index: int, decimal: str | None, file_mark: str | None) -> list[Any]:
    cells = table.column(index)
    endless = {cell for cell in set(cells) if key(cell) in _UNLIMITED and "-" not in cell}
    finite = [
        ["0" if cell in endless else cell for cell in unpacked(block)] for block in table.column_blocks(index)
    ]
    column = Amounts(table, index, decimal, finite).column(file_mark, False, [])[0]
    counts = column.unit.numbers(column.integers).tolist()
    for row, count in enumerate(counts):
        if count < 0 or count != int(count):
            cause = f"a count must be a whole number from 0 up, or inf, not {cells[row].strip()!r}"
            raise InputError(f"{table.place(row, index)}: {cause}")
    return [math.inf if cell in endless else int(count) for count, cell in zip(counts, cells, strict=True)]


def _check_groups(table: Table, index: int) -> None:
    """Cells that failed would all look like one group."""
    for row, cell in enumerate(table.column(index)):
        if isinstance(cell, Faulty) or (cell.startswith("#") and is_sheet_error(cell)):
            raise InputError(f"{table.place(row, index)}: {why_no_number(cell)}")
