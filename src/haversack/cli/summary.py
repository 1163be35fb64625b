"""An answer in plain words, with its rows."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np
from rich.console import Console
from rich.table import Table
from rich.text import Text

from haversack.cli.cutting_list import cutting_rows, packing_lines
from haversack.cli.export import tally
from haversack.cli.quota_summary import quota_lines, under_quotas
from haversack.io.display import counted, figure, fullness, printable, verdict, within
from haversack.io.items import Items
from haversack.model.packing import Packing
from haversack.model.results import Selection, Split

if TYPE_CHECKING:
    from haversack.problems.curve import Curve

MOST_ROWS = 20
MOST_COLUMNS = 5  # of numbers, beside a chosen row
LABEL_WIDTH = 56
GROUP_WIDTH = 20


def show(problem: str, items: Items, options: dict[str, Any], result: Any, quiet: bool) -> None:
    names = headings(items)
    if problem == "curve":
        lines, table, hidden = _curve(result, names, options)
    elif isinstance(result, Split):
        lines, table, hidden = _split(result, items)
    elif isinstance(result, Packing):
        lines = packing_lines(result, items, options)
        table, hidden = ([], 0) if quiet else cutting_rows(result, items, MOST_ROWS)
    else:
        lines = _selection_lines(problem, result, names, options, len(items), under_quotas(items, options))
        lines += quota_lines(items, options, result)
        table, hidden = ([], 0) if quiet else selection_rows(result, items, names)
    parts: list[str | Table] = [*lines, f"Columns: {columns_used(items)}."]
    if len(table) > 1:
        parts += ["", grid(table, text_column=int(isinstance(result, Packing)))]
    if hidden:
        more = counted(hidden, "more bin") if isinstance(result, Packing) else f"{hidden:,} more"
        parts.append(f"… and {more}; -o FILE writes them all.")
    print_summary(parts, quiet)


def print_summary(parts: Iterable[str | Table], quiet: bool) -> None:
    """Lines and tables. The first line is the answer, and all that ``-q`` shows."""
    console = Console(highlight=False)
    for number, part in enumerate(islice(parts, 1 if quiet else None)):
        if isinstance(part, str):
            console.print(Text(printable(part), style="" if number else "bold"), soft_wrap=True)
        else:
            console.print(part)


def headings(items: Items) -> dict[str, str]:
    """What to call each role's column."""
    return {role: name if items.table.named else role for role, name in items.column_names.items()}


def columns_used(items: Items) -> str:
    """Further constraints are left to their own table."""
    further = set(items.limited[1:])
    return ", ".join(f"{role} = {name}" for role, name in items.column_names.items() if role not in further)


def _selection_lines(
    problem: str, result: Selection, names: dict[str, str], options: dict[str, Any], size: int, proviso: str
) -> list[str]:
    chosen = f"Chose {len(result.items):,} of {counted(size, 'item')}"
    value, bound = figure(result.value), figure(result.bound)
    if problem == "subset-sum":
        target = options["target"]
        if result.value == target and not len(result.items):
            return [
                "Exact match, but of no items: choosing nothing gives a sum of 0.",
                "haversack match --target 0 looks for items that cancel out.",
            ]
        others = "Other sets may have the same sum; haversack match finds the shortest and its rivals."
        if result.value == target:
            return [f"Exact match: the sum is {value}, proven optimal.", f"{chosen}.", others]
        match = (
            f"No exact match exists{proviso}"
            if result.bound < target
            else f"No exact match was found{proviso}, nor ruled out (--eps 0 decides)"
        )
        return [
            f"Closest sum {value}, {verdict(result)}{proviso}.",
            f"{match}. {chosen}, {figure(_less(target, result.value))} short of {figure(target)}.",
            "Other sets may have the same sum, or be nearer above the target; haversack match looks on both sides.",
        ]
    if problem == "cover":
        lines = [
            f"Total {names['cost']} {value}, {verdict(result)}{proviso}.",
            f"{chosen}, with {names['amount']} {figure(result.weight)} for a demand of {figure(options['demand'])}.",
        ]
        return lines if result.optimal else [*lines, f"No selection{proviso} costs less than {bound}."]
    capacity = options["capacity"]
    share = f" ({fullness(result.weight, capacity)})" if capacity > 0 else ""
    lines = [
        f"Total {names['profit']} {value}, {verdict(result)}{proviso}.",
        f"{chosen}, using {figure(result.weight)} of the capacity {figure(capacity)}{share}.",
    ]
    return lines if result.optimal else [*lines, f"No selection{proviso} gives more than {bound}."]


def selection_rows(result: Selection, items: Items, names: dict[str, str]) -> tuple[list[list[str]], int]:
    """The chosen rows: all of them in the file's order, or else the largest."""
    shown = result.items
    if len(shown) > MOST_ROWS:
        leading = next(iter(items.numbers.values())).integers[shown]
        shown = shown[np.argsort(-leading, kind="stable")[:MOST_ROWS]]
    copies = items.counts is not None
    groups = None if items.columns.get("group") == items.columns.get("label") else items.groups
    columns = dict(islice(items.numbers.items(), MOST_COLUMNS))
    roles = ["group"] * bool(groups) + list(columns)
    rows = [[names.get("label", "item"), *(names[role] for role in roles), *["copies"] * copies]]
    for item in shown.tolist():
        group = [printable(groups[item], GROUP_WIDTH)] if groups else []
        numbers = (figure(column.unit.number(int(column.integers[item]))) for column in columns.values())
        rows.append([label_of(items, item), *group, *numbers, *[figure(int(result.counts[item]))] * copies])
    return rows, len(result.items) - len(shown)


def _split(result: Split, items: Items) -> tuple[list[str], list[list[str]], int]:
    word = "Smaller" if len(result.parts) == 2 else "Largest"
    what = counted(sum(map(len, result.parts)), "item" if items.counts is None else "piece")
    lines = [
        f"{word} sum {figure(result.value)}, {verdict(result)}.",
        f"Split {what} into {counted(len(result.parts), 'part')}, whose sums differ by {figure(result.difference)}.",
    ]
    if not result.optimal:
        lines.append(f"No split does better than {figure(result.bound)}.")
    values = items.numbers["value"].integers
    rows = [["part: its largest items", "items", "sum"]]
    for number, (part, total) in enumerate(zip(result.parts[:MOST_ROWS], result.sums, strict=False), 1):
        held, copies = tally(part)
        largest = np.argsort(-values[held], kind="stable")[:12]
        labels = [f"{copies[at]:,} × " * int(copies[at] > 1) + label_of(items, held[at]) for at in largest]
        count = max(int(np.searchsorted(np.cumsum([len(each) + 2 for each in labels]), LABEL_WIDTH - 8)), 1)
        listed = ", ".join(printable(each, LABEL_WIDTH - 8) for each in labels[:count]) + ", …" * (
            count < len(held)
        )
        rows.append([f"{number}: {listed}", figure(len(part)), figure(total)])
    return lines, rows, max(len(result.parts) - MOST_ROWS, 0)


def _curve(
    curve: "Curve", names: dict[str, str], options: dict[str, Any]
) -> tuple[list[str], list[list[str]], int]:
    quality = within(curve.eps, curve.status) if curve.eps else "proven optimal"
    lines = [f"Most {names['profit']} for every capacity, in {len(curve.weights):,} steps, {quality}."]
    first, last = curve.weights.item(0), curve.weights.item(-1) if curve.up_to is None else curve.up_to
    budget = options["capacity"]
    if budget is not None and budget > 0:
        base = curve(budget)
        asked = {
            f"{change:+}%" if change else "budget": _share(budget, 100 + change)
            for change in (-50, -20, -10, 0, 10, 20, 50)
        }
        rows = [
            [
                name,
                figure(capacity),
                figure(curve(capacity)),
                f"{'+' * (curve(capacity) > base)}{figure(curve(capacity) - base)}",
            ]
            for name, capacity in asked.items()
            if capacity >= first and (curve.up_to is None or capacity <= curve.up_to)
        ]
        return lines, [["", names["weight"], names["profit"], "change"], *rows], 0
    capacities = {
        share: _less(first, -_share(_less(last, first), share)) if share < 100 else last
        for share in range(10, 101, 10)
    }
    rows = [[f"{share}%", figure(capacity), figure(curve(capacity))] for share, capacity in capacities.items()]
    return lines, [["", names["weight"], names["profit"]], *rows], 0


def _less(number: Any, other: Any) -> Any:
    """The difference, also of a decimal and a fraction."""
    return Fraction(number) - Fraction(other) if Fraction in (type(number), type(other)) else number - other


def _share(number: Any, percent: int) -> Any:
    return number * percent // 100 if isinstance(number, int) else number * percent / 100


def label_of(items: Items, item: int) -> str:
    return (items.labels[item] if items.labels else "") or f"#{item + 1}"


def grid(rows: Sequence[list[str]], text_column: int | None) -> Table:
    """One column of text, which wraps, among numbers."""
    table = Table(box=None, pad_edge=False, header_style="dim")
    for index, name in enumerate(rows[0]):
        numeric = index != text_column
        table.add_column(
            Text(printable(name, 30)), justify="right" if numeric else "left", no_wrap=numeric, overflow="fold"
        )
    for row in rows[1:]:
        table.add_row(Text(printable(row[0], LABEL_WIDTH)), *map(Text, row[1:]))
    return table
