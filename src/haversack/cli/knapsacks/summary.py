"""Several knapsacks in plain words: what each holds, how full it is, and what is left out."""

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from rich.table import Table

from haversack.cli.knapsacks.export import contents, left_out
from haversack.cli.summary import MOST_ROWS, columns_used, grid, headings, label_of, print_summary
from haversack.io.columns.flag import simplest
from haversack.io.display import counted, figure, fullness, printable, verdict
from haversack.io.items import Items
from haversack.model.packing import Packing

MOST_NAMED = 6  # items in one list; the others are only counted
LABEL_WIDTH = 40


def show(items: Items, result: Packing, quiet: bool) -> None:
    names = headings(items)
    parts: list[str | Table] = [f"Total {names['profit']} {figure(result.value)}, {verdict(result)}."]
    if not quiet:
        parts += [*_lines(items, result), f"Columns: {columns_used(items)}.", "", *_knapsacks(items, result, names)]
    print_summary(parts, quiet)


def _lines(items: Items, result: Packing) -> list[str]:
    assert result.counts is not None
    packed = sum(result.counts.tolist())
    what = f"{packed:,} of {counted(len(items), 'item')}" if items.counts is None else counted(packed, "piece")
    load, room = _total(result.sums), _total(result.capacity)
    share = f" ({fullness(load, room)})" if room else ""
    lines = [
        f"Packed {what} into {counted(len(result.capacity), 'knapsack')}, "
        f"using {figure(load)} of the capacity {figure(room)}{share}."
    ]
    if not result.optimal:
        lines.append(f"No packing gives more than {figure(result.bound)}.")
    left = left_out(result, items.counts)
    lines.append(f"Left out: {_listing(items, left)}." if left else "Nothing is left out.")
    weights, largest = items.numbers["weight"], max(result.capacity)
    if heavy := int((weights.integers > min(weights.unit.floor(largest, "capacity"), weights.magnitude)).sum()):
        lines.append(f"Too heavy for the largest knapsack, of {figure(largest)}: {counted(heavy, 'item')}.")
    return lines


def _total(numbers: Iterable[Any]) -> Decimal | Fraction:
    return simplest(sum(map(Fraction, numbers), Fraction(0)))


def _knapsacks(items: Items, result: Packing, names: dict[str, str]) -> list[str | Table]:
    """A line for each of the first knapsacks, and how full the others are."""
    assert result.profits is not None
    loads = list(zip(result.sums, result.capacity, strict=True))
    rows = [["knapsack", "holds", names["profit"], names["weight"], "capacity", "full"]]
    for knapsack, (load, capacity) in enumerate(loads[:MOST_ROWS]):
        figures = map(figure, (result.profits[knapsack], load, capacity))
        held = _listing(items, contents(result, knapsack)) or "nothing"
        rows.append([str(knapsack + 1), held, *figures, fullness(load, capacity)])
    parts: list[str | Table] = [grid(rows, text_column=1)]
    if others := loads[MOST_ROWS:]:
        shares = {Fraction(load) / Fraction(capacity) for load, capacity in set(others) if capacity}
        ends = dict.fromkeys(fullness(end(shares), 1) for end in (min, max) if shares)
        span = f", {' to '.join(ends)} full" if ends else ""
        parts.append(f"… and {counted(len(others), 'more knapsack')}{span}; -o FILE writes them all.")
    return parts


def _listing(items: Items, entries: list[tuple[int, Any]]) -> str:
    """Items with their copies, the most profitable first."""
    profits = items.numbers["profit"].integers
    named = [
        _copies(copies) + printable(label_of(items, item), LABEL_WIDTH)
        for item, copies in sorted(entries, key=lambda entry: -profits[entry[0]])[:MOST_NAMED]
    ]
    return ", ".join(named) + f" and {len(entries) - MOST_NAMED:,} more" * (len(entries) > MOST_NAMED)


def _copies(copies: Any) -> str:
    return "any more of " if copies == math.inf else f"{copies:,} × " * (copies > 1)
