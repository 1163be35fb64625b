"""`read` and `read_all`: instances from files."""

from collections.abc import Sequence
from typing import Any

from haversack.io.files import load
from haversack.io.formats.detect import Reading
from haversack.io.instance import Instance
from haversack.io.items import Items, Request
from haversack.io.source import Source, name_of
from haversack.model.errors import InputError
from haversack.model.numbers import Number


def read(
    path: Source | Sequence[Source],
    *,
    profit: str | None = None,
    weight: str | None = None,
    value: str | None = None,
    label: str | None = None,
    count: str | None = None,
    group: str | None = None,
    capacity: Number | str | None = None,
    format: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    skip_empty: bool = False,
    visible_only: bool = False,
    keep_digits: bool = False,
) -> Instance:
    """Read an instance from a table, a workbook, JSON, a list of numbers, a test report or a benchmark file.

    The format is found from the content, and the columns from their usual names. A file with a single
    column of numbers gives it as both ``profits`` and ``weights``.

    Parameters
    ----------
    path
        A file's name, ``"-"`` for standard input, or an open file. May be gzip-compressed. A list of JUnit
        reports is read as one instance.
    profit, weight, label, count, group
        A column's name, or its number from 1.
    value
        The one column to use as both profit and weight, for `partition` or `subset_sum`.
    capacity
        Takes the place of the file's own, if it has one. Text such as ``"4.7 GB"`` is read as the weights are.
        Refused for a file of several constraints or knapsacks.
    format, sheet, encoding, delimiter, decimal
        Settle what would otherwise be detected. ``decimal`` is ``"."`` or ``","``.
    skip_empty, visible_only
        Leave out the rows whose number is missing, and those that a workbook hides.
    keep_digits
        Read float noise, such as 30.299999999999997, as it is written.

    Raises
    ------
    InputError
        With the file, the row, the column and the cause. Also for a file of several instances; see `read_all`.
        Its notes hold what the reader had skipped or guessed.
    """
    options = {name: each for name, each in locals().items() if name != "path"}
    return _only(read_all(path, **options), path)


def read_sizes(path: Source, needs_capacity: bool) -> Instance:
    """An instance as ``haversack pack`` reads it, with the quantities that it finds."""
    request = Request(("size",), {"count": None}, Reading(), needs_capacity, finds_counts=True)
    return _only([_instance(items, None) for items in load([path], request)], path)


def read_values(path: Source, needs_target: bool) -> Instance:
    """An instance as ``haversack match`` reads it."""
    request = Request(("value",), {}, Reading(), needs_target)
    return _only([_instance(items, None) for items in load([path], request)], path)


def _only(instances: list[Instance], path: Source | Sequence[Source]) -> Instance:
    if len(instances) != 1:
        raise InputError(
            f"{' with '.join(map(name_of, _listed(path)))} holds {len(instances)} instances; read_all returns them all"
        )
    return instances[0]


def read_all(
    path: Source | Sequence[Source], *, capacity: Number | str | None = None, **options: Any
) -> list[Instance]:
    """Every instance in a file, or in a list of them. Takes the keywords of `read`."""
    given = {role: options.pop(role, None) for role in ("profit", "weight", "value", "label", "count", "group")}
    if options.get("sheet") is not None:
        options["sheet"] = str(options["sheet"])
    if given["value"] is not None and (given["profit"] is not None or given["weight"] is not None):
        raise InputError(
            "value names the one column for both roles, so it cannot be combined with profit or weight"
        )
    roles = ("profit", "weight") if given["value"] is None else ("value",)
    whole = given["value"] is None  # one column cannot pose those problems
    request = Request(roles, given, Reading(**options), takes_constraints=whole, takes_knapsacks=whole)
    return [_instance(items, capacity) for items in load(_listed(path), request)]


def _listed(path: Any) -> Sequence[Source]:
    if isinstance(path, list | tuple) and not path:
        raise InputError("path is an empty list")
    return path if isinstance(path, list | tuple) else [path]


def _instance(items: Items, capacity: Number | str | None) -> Instance:
    if capacity is not None and (items.further_capacities or items.knapsacks):
        raise InputError(f"{items.file} states several capacities, so capacity cannot take their place")
    if isinstance(capacity, str):
        capacity = items.limit(capacity, "capacity")
    stated: Any = (items.capacity, *items.further_capacities) if items.further_capacities else items.capacity
    return Instance(
        next(iter(items.numbers.values())),
        items.weights,
        stated if capacity is None else capacity,
        lambda: items.labels,
        counts=items.counts,
        groups=items.groups,
        name=items.name or items.file,
        columns=items.column_names,
        notices=items.notices,
        parts=items.parts,
        capacities=tuple(items.knapsacks) or None,
    )
