"""Which column plays which role."""

from haversack.io.columns.cell import is_number
from haversack.io.table import Row, Table, key, words
from haversack.model.errors import InputError

# The names that are found without a flag, the likeliest first.
USUAL = {
    "profit": ("profit", "value", "votes", "benefit", "score", "gain", "utility", "revenue"),
    "weight": ("weight", "cost", "size", "duration", "price", "length", "time", "amount"),
    "value": (
        "value",
        "amount",
        "weight",
        "duration",
        "size",
        "cost",
        "length",
        "time",
        "seconds",
        "price",
        "total",
    ),
    "cost": ("cost", "price", "profit", "value"),
    "amount": ("amount", "weight", "size", "quantity", "value", "duration", "length", "votes"),
    "label": ("name", "label", "title", "item", "project", "test", "invoice", "description", "key", "id"),
}
_IDENTIFIERS = {"id", "index", "no", "nr", "number", "key", "code", "year", "unnamed"}


def usual_names(roles: tuple[str, ...]) -> list[str]:
    return [name + ending for role in roles for name in USUAL[role] for ending in ("", "s")]


def column_named(table: Table, name: str, role: str) -> int:
    """The column of this name or, failing that, of this number."""
    for same in (str.strip, key):
        found = [index for index, own in enumerate(table.header) if same(own) == same(name)]
        if len(found) > 1:
            numbers = " and ".join(str(index + 1) for index in found)
            raise InputError(f"columns {numbers} are all called {name!r}; give --{role} the number of one")
        if found:
            return found[0]
    if name.isascii() and name.isdigit() and len(name) < 9 and 1 <= int(name) <= len(table.header):
        return int(name) - 1
    raise InputError(f"--{role}: no column is called {name!r}; {_listing(table)}")


def assign(table: Table, roles: tuple[str, ...], given: dict[str, str]) -> dict[str, int]:
    """A column for each role of numbers, for each role that is given, and for the label if one suits."""
    chosen = {role: column_named(table, name, role) for role, name in given.items()}
    head = table.head()
    numeric = [index for index in range(len(table.header)) if _mostly_numbers(head, index)]
    for whole_name in (True, False):
        for role in roles:
            open_ = [
                index
                for index in (range(len(table.header)) if whole_name else numeric)
                if index not in chosen.values()
            ]
            if role not in chosen and (found := _usual_column(table, role, open_, whole_name)) is not None:
                chosen[role] = found

    missing = [role for role in roles if role not in chosen]
    spare = [index for index in numeric if index not in chosen.values() and not _is_identifier(table, index)]
    if len(spare) == len(missing) and (len(missing) == 1 or not table.named):
        chosen |= zip(missing, spare, strict=True)
    elif len(spare) + len(roles) - len(missing) == 1 and len(roles) > 1:
        # One column of numbers is both: the problem is then a subset sum.
        only = spare[0] if spare else next(chosen[role] for role in roles if role in chosen)
        if len(table.header) > 2 or given.keys() & set(roles):
            raise _not_found(table, missing)
        chosen |= dict.fromkeys(missing, only)
    elif missing:
        if len(table.header) > len(roles):
            raise _not_found(table, missing)
        # With nothing to choose from, let the cells that are not numbers be reported.
        others = [index for index in range(len(table.header)) if index not in chosen.values()]
        if len(others) != len(missing) or (table.named and len(missing) > 1):
            raise _not_found(table, missing)
        chosen |= zip(missing, others, strict=True)

    if "label" not in chosen:
        others = [index for index in range(len(table.header)) if index not in chosen.values()]
        texts = [index for index in others if index not in numeric and any(row[index].strip() for row in head)]
        found_by = (
            _usual_column(table, "label", among, whole) for among in (texts, others) for whole in (True, False)
        )
        candidates = [next(found_by), next(found_by), *texts[:1], *found_by]
        if (label := next((each for each in candidates if each is not None), None)) is not None:
            chosen["label"] = label
    return chosen


def _usual_column(table: Table, role: str, among: list[int], whole_name: bool) -> int | None:
    """The column with the likeliest usual name, as its whole name or as a word in it: "Cost (EUR)"."""
    for name in USUAL[role]:
        forms = {name, name + "s"}
        found = [
            i
            for i in among
            if (key(table.header[i]) in forms if whole_name else forms & set(words(table.header[i])))
        ]
        if len(found) > 1 and role != "label":
            names = " or ".join(f"{table.header[index]!r} (column {index + 1})" for index in found)
            raise InputError(f"the {role} could be {names}; choose with --{role}")
        if found:
            return found[0]
    return None


def _mostly_numbers(head: list[Row], index: int) -> bool:
    return 2 * sum(is_number(row[index]) for row in head) >= max(len(head), 1)


def _is_identifier(table: Table, index: int) -> bool:
    return table.named and (not table.header[index] or bool(_IDENTIFIERS & set(words(table.header[index]))))


def _not_found(table: Table, missing: list[str]) -> InputError:
    flags = " and ".join(f"--{role}" for role in missing)
    return InputError(
        f"cannot tell which column is the {' and which the '.join(missing)}; use {flags}; {_listing(table)}"
    )


def _listing(table: Table) -> str:
    if not table.named:
        return f"the file has no header, so its columns are numbered 1 to {len(table.header)}"
    return "the columns are " + ", ".join(f"{name!r:.60}" for name in table.header[:50])
