"""`read` and `read_all`: instances from files."""

from typing import Any

from haversack.io.columns.cell import parse_argument
from haversack.io.instance import Instance
from haversack.io.items import Dataset, Reading, load
from haversack.io.source import Source, name_of
from haversack.model.errors import InputError
from haversack.model.numbers import Number


def read(
    path: Source,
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
) -> Instance:
    """Read an instance from a table, a workbook, JSON, a list of numbers or a benchmark file.

    The format is found from the content, and the columns from their usual names. A file with a single
    column of numbers gives it as both ``profits`` and ``weights``.

    Parameters
    ----------
    path
        A file's name, ``"-"`` for standard input, or an open file. May be gzip-compressed.
    profit, weight, label, count, group
        A column's name, or its number from 1.
    value
        The one column to use as both profit and weight, for `partition` or `subset_sum`.
    capacity
        Takes the place of the file's own, if it has one.
    format, sheet, encoding, delimiter, decimal
        Settle what would otherwise be detected. ``decimal`` is ``"."`` or ``","``.

    Raises
    ------
    InputError
        With the file, the row, the column and the cause. Also for a file of several instances; see `read_all`.
    """
    options = {name: each for name, each in locals().items() if name != "path"}
    instances = read_all(path, **options)
    if len(instances) != 1:
        raise InputError(f"{name_of(path)} holds {len(instances)} instances; read_all returns them all")
    return instances[0]


def read_all(path: Source, *, capacity: Number | str | None = None, **options: Any) -> list[Instance]:
    """Every instance in a file. Takes the keywords of `read`."""
    given = {role: options.pop(role, None) for role in ("profit", "weight", "value", "label", "count", "group")}
    if options.get("sheet") is not None:
        options["sheet"] = str(options["sheet"])
    if given["value"] is not None and (given["profit"] is not None or given["weight"] is not None):
        raise InputError(
            "value names the one column for both roles, so it cannot be combined with profit or weight"
        )
    reading = Reading(**options)
    roles = ("profit", "weight") if given["value"] is None else ("value",)
    return [_instance(dataset, capacity, reading) for dataset in load(path, roles, given, reading)]


def _instance(dataset: Dataset, capacity: Number | str | None, reading: Reading) -> Instance:
    if isinstance(capacity, str):
        capacity = parse_argument(capacity, "capacity", reading.decimal, dataset.decimal_mark)
    columns = list(dataset.numbers.values())
    return Instance(
        columns[0],
        columns[-1],
        dataset.capacity if capacity is None else capacity,
        lambda: dataset.labels,
        counts=dataset.counts,
        groups=dataset.groups,
        name=dataset.name or dataset.file,
        columns=dataset.column_names,
        notices=dataset.notices,
    )
