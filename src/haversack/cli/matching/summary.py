"""The matches of one target in plain words: the shortest, then how it stands among the others."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from rich.table import Table

from haversack.cli.matching.rivals import Rivals
from haversack.cli.matching.wording import Names, amount, distance, how_far_off, narrowed, why_it_ended
from haversack.cli.summary import LABEL_WIDTH, MOST_ROWS, columns_used, grid, print_summary
from haversack.io.columns.flag import simplest
from haversack.io.display import counted, figure, in_full, printable
from haversack.io.items import Items
from haversack.model.matches import Match
from haversack.problems.matches import Matches

MOST_MATCHES = 10  # that are shown


def show(items: Items, options: dict[str, Any], found: Matches, quiet: bool) -> None:
    print_summary(_matched(items, options, found) if len(found) else _unmatched(items, options, found), quiet)


def _matched(items: Items, options: dict[str, Any], found: Matches) -> Iterator[str | Table]:
    first, rivals = found[0], Rivals(found, options)
    size, target = counted(len(first.items), "item"), amount(options["target"], items)
    if first.difference:
        yield f"Match of {size} for {target}, {how_far_off(first, items)}: {rivals.in_short()}."
    else:
        yield f"Exact match of {size} for {target}: {rivals.in_short()}."
    yield f"Columns: {columns_used(items)}."
    yield ""
    yield _rows(first, items)
    if len(first.items) > MOST_ROWS:
        yield f"… and {len(first.items) - MOST_ROWS:,} more; -o FILE writes them all."
    yield ""
    yield from rivals.in_full(items.numbers["value"].integers)
    if len(found) > 1:
        yield ""
        yield _briefly({str(at + 1): found[at] for at in range(1, min(len(found), MOST_MATCHES))}, "match", items)
        if len(found) > MOST_MATCHES:
            yield f"… and {len(found) - MOST_MATCHES:,} more; -o FILE writes them all."
        yield ""
    yield rivals.beyond_the_list()


def _unmatched(items: Items, options: dict[str, Any], found: Matches) -> Iterator[str | Table]:
    within = f" within {amount(options['tolerance'], items)}" if options["tolerance"] else ""
    sought = f"for {amount(options['target'], items)}{within}{narrowed(options)}"
    if found.complete:
        yield f"No match exists {sought}."
    else:
        yield f"No match was found {sought}, nor ruled out."
        searched = found.listed_up_to >= max(options["min_items"], 1)
        none = f" There is none of up to {counted(found.listed_up_to, 'item')}{narrowed(options)}." * searched
        yield f"{why_it_ended(found.status)}.{none}"
    yield f"Columns: {columns_used(items)}."
    if options["min_items"] > len(items) > 0:
        yield f"The file has only {counted(len(items), 'item')}."
    amounts = items.numbers["value"].integers
    if options["target"] and len(amounts) and (amounts < 0 if options["target"] > 0 else amounts > 0).all():
        yield "Every amount has the other sign than the target."
    nearest = {side: match for side, match in (("below", found.below), ("above", found.above)) if match is not None}
    if nearest:
        yield ""
        yield _briefly(nearest, "nearest" if found.nearest_proven else "nearest found", items)
        yield ""
        best = min(nearest.values(), key=distance)
        yield f"--tolerance {_as_flag(distance(best), items)} would reach {amount(best.value, items)}."


def _rows(match: Match, items: Items) -> Table:
    """All of a match's rows in the file's order, or else the largest."""
    column, table, shown = items.numbers["value"], items.table, match.items
    if len(shown) > MOST_ROWS:
        shown = shown[np.argsort(-abs(column.integers[shown]), kind="stable")[:MOST_ROWS]]
    names = items.column_names if table.named else {}
    rows = [[table.unit, names.get("label", "label"), names.get("value", "value")]]
    for position, number in zip(shown.tolist(), table.numbers[shown].tolist(), strict=True):
        label = printable(items.labels[position], LABEL_WIDTH) if items.labels else ""
        rows.append([str(number), label, amount(int(column.integers[position]) * column.unit.size, items)])
    return grid(rows, text_column=1) if items.labels else grid([row[::2] for row in rows], text_column=None)


def _briefly(matches: dict[str, Match], title: str, items: Items) -> Table:
    """A line for each, with the sums if any is off."""
    names = Names(items)
    rows = [[title, "items", "rows", "sum", "off by"]]
    for name, match in matches.items():
        off = how_far_off(match, items) if match.difference else ""
        rows.append([name, figure(len(match.items)), names.briefly(match), amount(match.value, items), off])
    exact = not any(match.difference for match in matches.values())
    return grid([row[:3] for row in rows] if exact else rows, text_column=2)


def _as_flag(number: Fraction, items: Items) -> str:
    """The number as it is to be typed, which is in the unit of the file's cells."""
    factor, _ = items.styles["value"].measure.typed("")
    typed = simplest(number / factor)
    text = in_full(typed) if isinstance(typed, Decimal) else str(typed)
    could_be_thousands = len(text.partition(".")[2]) == 3 and items.styles["value"].mark == ","
    return text + "0" * could_be_thousands
