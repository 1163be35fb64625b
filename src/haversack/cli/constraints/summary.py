"""A selection under several constraints in plain words, with how much of each capacity it uses."""

from fractions import Fraction
from typing import Any

from rich.table import Table

from haversack.cli.quota_summary import quota_lines, under_quotas
from haversack.cli.summary import columns_used, grid, headings, print_summary, selection_rows
from haversack.io.display import counted, figure, fullness, verdict
from haversack.io.items import Items
from haversack.model.results import Selection

MOST_CONSTRAINTS = 10


def show(items: Items, options: dict[str, Any], result: Selection, quiet: bool) -> None:
    names, proviso = headings(items), under_quotas(items, options)
    parts: list[str | Table] = [
        f"Total {names['profit']} {figure(result.value)}, {verdict(result)}{proviso}.",
        f"Chose {len(result.items):,} of {counted(len(items), 'item')}, within {len(items.limited):,} constraints.",
    ]
    if not result.optimal:
        parts.append(f"No selection{proviso} gives more than {figure(result.bound)}.")
    parts += [*quota_lines(items, options, result), f"Columns: {columns_used(items)}.", ""]
    parts += _usage([names[role] for role in items.limited], result.weight, options["capacity"])
    rows, hidden = ([], 0) if quiet else selection_rows(result, items, names)
    if len(rows) > 1:
        parts += ["", grid(rows, text_column=0)]
    if hidden:
        parts.append(f"… and {hidden:,} more; -o FILE writes them all.")
    print_summary(parts, quiet)


def _usage(names: list[str], totals: Any, capacities: Any) -> list[str | Table]:
    """A line for each constraint in their order, or only for the fullest."""

    def room(row: int) -> Fraction:
        capacity = Fraction(capacities[row])
        return (capacity - Fraction(totals[row])) / (abs(capacity) or 1)

    shown = sorted(sorted(range(len(names)), key=room)[:MOST_CONSTRAINTS])
    rows = [
        [names[row], figure(totals[row]), figure(capacities[row]), fullness(totals[row], capacities[row])]
        for row in shown
    ]
    parts: list[str | Table] = [grid([["constraint", "used", "capacity", "full"], *rows], text_column=0)]
    if hidden := len(names) - len(shown):
        parts.append(f"… and {hidden:,} more, none of them fuller; --json has them all.")
    return parts
