"""Finding the column that says how many pieces of each size are to be packed."""

from haversack.io.columns.kinds import YEAR, Kind, column_kinds
from haversack.io.columns.roles import AMOUNTS, column_named, is_quantity, mentions, name_for
from haversack.io.table import Table, key
from haversack.model.errors import InputError

_ALSO_DEMANDED = {"counts", "demands", "frequency", "freq", "needed", "required", "stk", "stückzahl"}
# What is at hand is not what is wanted, and in a cutting list "Stock" is often the length of a bar.
_SUPPLIES = "stock available"
_LENGTHS = "size length"


def find_quantities(table: Table, named: dict[str, str], notices: list[str]) -> dict[str, str]:
    """The names of columns for the count, and perhaps the size, besides those that the caller has ``named``."""
    kinds = column_kinds(table)
    taken = {role: column_named(table, name, role) for role, name in named.items()}
    if not table.named:
        return _by_place(table, kinds, taken, notices)
    found = [
        index
        for index, kind in enumerate(kinds)
        if index not in taken.values() and _demands(table.header[index], kind)
    ]
    if len(found) > 1:
        names = " or ".join(f"{table.header[index]!r:.60} (column {index + 1})" for index in found)
        raise InputError(f"the quantities could be {names}; choose with --count")
    return {"count": name_for(table, found[0])} if found else {}


def _demands(name: str, kind: Kind) -> bool:
    """A name counts whatever the cells are, so that those which are no numbers get reported."""
    if kind is Kind.EMPTY or (kind is Kind.TEXT and mentions(name, "pieces units")):  # these may head labels
        return False
    return key(name) in _ALSO_DEMANDED or (is_quantity(name) and not mentions(name, f"{_SUPPLIES} {_LENGTHS}"))


def _by_place(table: Table, kinds: list[Kind], taken: dict[str, int], notices: list[str]) -> dict[str, str]:
    """Of just two columns of numbers, the second, unless the first numbers the rows."""
    numeric = [index for index, kind in enumerate(kinds) if kind in AMOUNTS and index != taken.get("label")]
    if len(numeric) != 2 or taken.get("size", numeric[0]) != numeric[0]:
        return {}
    size, count = numeric
    head = table.head()
    cells = [row[count].strip() for row in head]
    numbers_the_rows = kinds[size] is Kind.SERIAL_NUMBERS and head[0][size].strip() in ("0", "1")
    whole = all(cell.isdigit() for cell in cells if cell)
    if (numbers_the_rows and "size" not in taken) or not whole or all(map(YEAR.fullmatch, cells)):
        return {}
    notices.append(
        f"Took column {size + 1} as the sizes and column {count + 1} as their quantities. "
        "--value and --count choose others."
    )
    return {"size": str(size + 1), "count": str(count + 1)}
