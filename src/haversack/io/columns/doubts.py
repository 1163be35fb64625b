"""Notices about the columns that were not used, but might have been meant."""

from collections.abc import Iterator

from haversack.io.columns.cell import is_currency
from haversack.io.columns.kinds import Kind
from haversack.io.columns.roles import (
    AMOUNTS,
    USUAL,
    Casting,
    flag_for,
    further_roles,
    is_quantity,
    mentions,
    name_for,
)
from haversack.io.columns.units import unit_named
from haversack.io.table import Table, key

# Names that are not taken without a flag, but are worth a notice beside the one that is.
_RIVALS = {
    "profit": "point priority return npv rating",
    "weight": "budget salary hour minute effort volume mass",
    "value": "net gross due balance outstanding open hour minute byte",
    "cost": "fee",
    "amount": "volume capacity",
    "size": "height mass hour minute",
}
# Beside sizes to pack, these may be quantities too.
_PERHAPS_QUANTITIES = {"amount", "number", "num", "n", "times"}
# Columns that nearly always limit a choice. A category or a district as often only describes it.
_GROUP_NAMES = "position pos group role slot"
_SIDES = {"cr", "dr", "credit", "debit"}
_MOST_LISTED = 5


def doubts_about(casting: Casting, takes_counts: bool, takes_groups: bool) -> Iterator[str]:
    for role in casting.roles:
        if role not in casting.given:
            yield from _rivals(casting, role)
            yield from _displaced(casting, role)
    if "count" not in casting.chosen:
        yield from _quantities(casting, takes_counts)
    if "size" in casting.roles and "size" not in casting.given and _maps_numbers(casting):
        yield (
            "Took the map's values as the sizes. "
            "If it gives each size's quantity, --value name --count value would read it so."
        )
    if takes_groups and "group" not in casting.chosen:
        yield from _groups(casting)
    yield from _qualifiers(casting)


def _rivals(casting: Casting, role: str) -> Iterator[str]:
    table, index = casting.table, casting.chosen[role]
    names = f"{USUAL[role]} {_RIVALS[role]}"
    by_name = mentions(table.header[index], names)
    rivals = [
        each
        for each in casting.unused(*AMOUNTS)
        if (mentions(table.header[each], names) if by_name else not is_quantity(table.header[each]))
    ]
    if rivals:
        listed = " or ".join(repr(name_for(table, each)) for each in rivals[:_MOST_LISTED])
        yield (
            f"Took {name_for(table, index)!r} as the {role}, but {listed} could be the {role} too. "
            f"{_flag(table, role, rivals[0])} would use that column."
        )
    elif casting.kinds[index] is Kind.SERIAL_NUMBERS and not table.named and len(table.header) > 1:
        yield f"Took column {index + 1} as the {role}, though it may only number the rows."
    if role == casting.roles[-1] and not by_name:
        for each in casting.unused(Kind.TIMES_OF_DAY):
            flag = _flag(table, role, each)
            yield f"Passed over {table.header[each]!r} as times of day. {flag} would read it as durations."


def _displaced(casting: Casting, role: str) -> Iterator[str]:
    """A further constraint's column, if it has a usual name for the role and the one that got the role has none."""
    table, index = casting.table, casting.chosen[role]
    if mentions(table.header[index], USUAL[role]):
        return
    for each in dict.fromkeys(casting.chosen[further] for further in further_roles(casting.chosen)):
        if mentions(table.header[each], USUAL[role]):
            yield (
                f"Took {name_for(table, index)!r} as the {role}, since --also names {name_for(table, each)!r}. "
                f"{_flag(table, role, each)} would use that column for both."
            )


def _quantities(casting: Casting, takes_counts: bool) -> Iterator[str]:
    table = casting.table
    for index in casting.unused(*AMOUNTS, Kind.IDENTIFIERS):
        name, is_amount = table.header[index], casting.kinds[index] in AMOUNTS
        if (is_amount and is_quantity(name)) or ("size" in casting.roles and key(name) in _PERHAPS_QUANTITIES):
            flag = _flag(table, "count", index)
            advice = f"{flag} would use that column" if takes_counts else "this command takes no counts"
            yield f"Each row counts once, whatever {name!r} says; {advice}."


def _maps_numbers(casting: Casting) -> bool:
    return casting.table.header == ["name", "value"] and casting.kinds[0] is Kind.NUMBERS


def _groups(casting: Casting) -> Iterator[str]:
    """The first column that looks like a roster's positions, and in which a label repeats."""
    table = casting.table
    for index, kind in enumerate(casting.kinds):
        if kind is Kind.TEXT and mentions(table.header[index], _GROUP_NAMES):
            labels = [label for row in table.head() if (label := row[index].strip())]
            if len(set(labels)) < len(labels):
                yield (
                    f"Any number of rows with the same {table.header[index]!r} may be chosen. "
                    f"{_flag(table, 'group', index)} would allow one of each, and --per-group sets other quotas."
                )
                return


def _qualifiers(casting: Casting) -> Iterator[str]:
    """Columns that say, row by row, in what unit, currency or direction an amount is."""
    texts = [index for index, kind in enumerate(casting.kinds) if kind is Kind.TEXT]
    head = casting.table.head() if texts else []
    for index in texts:
        cells = {row[index].strip() for row in head} - {""}
        if index == casting.chosen.get("group") or len(set(map(str.casefold, cells))) < 2:
            continue
        # Single letters are more often grades, or sizes of clothes.
        units = any(len(cell) > 1 for cell in cells) and all(map(unit_named, cells))
        if units or all(map(is_currency, cells)) or all(cell.casefold() in _SIDES for cell in cells):
            yield (
                f"Column {casting.table.header[index]!r} has {', '.join(sorted(cells)[:_MOST_LISTED])}, which were "
                "not applied to the numbers. Only what stands in a number's own cell is."
            )


def _flag(table: Table, role: str, index: int) -> str:
    name = name_for(table, index)
    return f"{flag_for(role)} {name if name.replace('_', '').isalnum() else repr(name)}"
