"""A packing in plain words, with each kind of bin once."""

from collections import Counter
from fractions import Fraction
from typing import Any

import numpy as np

from haversack.io.columns.flag import simplest
from haversack.io.display import counted, figure, fullness, printable, verdict
from haversack.io.items import Items
from haversack.io.table import Row
from haversack.model.integers import Ints
from haversack.model.numbers import Number, Unit, exact
from haversack.model.packing import Packing

MOST_ENTRIES = 8  # of one bin; its smaller pieces are only counted
LABEL_WIDTH = 40


def offcut(result: Packing, pattern: int, unit: Unit) -> Number:
    """What is left of a bin besides its pieces and the spacing between them, if possible in the sizes' unit."""
    gaps = max(sum(copies for _, copies in result.layout.pieces(pattern)) - 1, 0)
    used = exact(result.layout.loads.item(pattern), "load") + gaps * exact(result.spacing, "spacing")
    left = exact(result.capacity, "capacity") - used
    return simplest(left) if left % unit.size else unit.number(left // unit.size)


def packing_lines(result: Packing, items: Items, options: dict[str, Any]) -> list[str]:
    bins, column = int(result.value), items.numbers["size"]
    if items.counts is None:
        what, total = counted(len(items), "item"), int(column.integers.sum())
    else:
        what = counted(sum(items.counts), "piece")
        total = sum(size * count for size, count in zip(column.integers.tolist(), items.counts, strict=True))
    rules = f", with {figure(result.spacing)} between neighbours" if result.spacing else ""
    if options["max_items"] is not None:
        rules += f", at most {options['max_items']:,} to a bin"
    room = bins * Fraction(result.capacity)
    fill = f" They fill {fullness(total * column.unit.size, room)} of the room." if room else ""
    lines = [
        f"{counted(bins, 'bin')}, {verdict(result)}.",
        f"Packed {what} into bins of {figure(result.capacity)}{rules}.{fill}",
    ]
    if not result.optimal:
        advice = "; --eps 0 searches until it is" if result.status in ("best_effort", "within_eps") else ""
        lines.append(
            f"No packing has fewer than {figure(result.bound)}. That {bins:,} are needed is not proven{advice}."
        )
    return lines


def cutting_rows(result: Packing, items: Items, most: int) -> tuple[list[list[str]], int]:
    """A table of the ``most`` commonest kinds of bin, then the fullest, and how many bins are of other kinds.

    Bins with the same sizes are of one kind, unless all can be shown with their labels.
    """
    layout, sizes = result.layout, items.numbers["size"].integers
    labelled = "label" in items.columns
    kinds = np.arange(len(layout.times)) if labelled and len(layout.times) <= most else _fingerprints(result, sizes)
    _, firsts, kind_of, members = np.unique(kinds, return_index=True, return_inverse=True, return_counts=True)
    times = np.zeros(len(firsts), np.int64)
    np.add.at(times, kind_of, layout.times)
    shown = np.lexsort((firsts, -layout.loads[firsts].astype(float), -times))[:most].tolist()

    contents = [_contents(result, sizes, firsts[kind], labelled and members[kind] == 1) for kind in shown]
    positions = sorted({position for entries in contents for position, _ in entries[:MOST_ENTRIES]})
    cells = dict(zip(positions, items.table.rows_at(positions), strict=True))
    rows = [["bins", "each holds", "load", "offcut"]]
    for kind, entries in zip(shown, contents, strict=True):
        label = items.columns.get("label") if members[kind] == 1 else None
        pieces = [_piece(cells[at], copies, items.columns["size"], label) for at, copies in entries[:MOST_ENTRIES]]
        if others := sum(copies for _, copies in entries[MOST_ENTRIES:]):
            pieces.append(f"{others:,} more")
        load, left = layout.loads.item(firsts[kind]), offcut(result, firsts[kind], items.numbers["size"].unit)
        rows.append([figure(int(times[kind])), " + ".join(pieces), figure(load), figure(left)])
    return rows, int(result.value) - int(times[shown].sum())


def _fingerprints(result: Packing, sizes: Ints) -> Any:
    """For each pattern, the sum modulo 2^64 of a random tag for each piece's size. Other sizes give another sum."""
    layout = result.layout
    distinct, ranks = np.unique(sizes, return_inverse=True)
    tags = np.random.default_rng(0).integers(2**64, size=len(distinct), dtype=np.uint64)
    return np.add.reduceat(tags[ranks[layout.positions]] * layout.copies.astype(np.uint64), layout.starts[:-1])


def _contents(result: Packing, sizes: Ints, pattern: int, named: bool) -> list[tuple[int, int]]:
    """Positions with their copies, the largest first. Without names, one position stands for all of its size."""
    first_of_size: dict[int, int] = {}
    copies: Counter[int] = Counter()
    for position, count in result.layout.pieces(pattern):
        copies[position if named else first_of_size.setdefault(sizes[position], position)] += count
    return sorted(copies.items(), key=lambda entry: -sizes[entry[0]])


def _piece(row: Row, copies: int, size_column: int, label_column: int | None) -> str:
    """The size stays as the file writes it, which is what its reader measures in: 23 1/2, 1.2G."""
    size = printable(row[size_column].strip(), LABEL_WIDTH)
    label = "" if label_column is None else printable(row[label_column].strip(), LABEL_WIDTH)
    return f"{copies:,} × " * (copies > 1) + (f"{label} ({size})" if label else size)
