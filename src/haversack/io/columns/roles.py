"""Which column plays which role."""

from collections.abc import Container, Iterable
from itertools import count, takewhile

from haversack.io.columns.kinds import Kind, column_kinds
from haversack.io.table import Table, key, words
from haversack.model.errors import InputError

# The names that are found without a flag, the likeliest first.
USUAL = {
    "profit": "profit value votes benefit score gain utility revenue",
    "weight": "weight cost size duration price length time amount",
    "value": "value amount weight duration size cost length time seconds price total",
    "cost": "cost price profit value",
    "amount": "amount weight size quantity value duration length votes",
    "size": "size length weight duration bytes tokens width len time seconds volume value amount",
    "label": "name label title item project test invoice description key id",
}
# These mark a quantity anywhere in a name. The next do only as all of it, since "Vote count" is none.
_QUANTITY_WORDS = "qty quantity quantities copies pieces pcs anzahl menge stück quantité cantidad"
_QUANTITY_NAMES = {"count", "units", "stock", "in stock", "available", "demand"}
# A column with one of these words in its name never gets a role only because no other is left.
_DOUBTFUL = {"id", "index", "no", "nr", "number", "key", "code", "year"}
AMOUNTS = (Kind.NUMBERS, Kind.SERIAL_NUMBERS, Kind.POSSIBLE_NUMBERS)  # the likeliest first
_NO_AMOUNTS = {Kind.DATES: "dates or times", Kind.TIMES_OF_DAY: "times of day", Kind.IDENTIFIERS: "identifiers"}


def usual_names(roles: Iterable[str]) -> list[str]:
    return [name + ending for role in roles for name in USUAL[role].split() for ending in ("", "s")]


def further_role(number: int) -> str:
    """The role of a column that a further constraint limits, counting those from 0: "weight 2", "weight 3", ..."""
    return f"weight {number + 2}"


def further_roles(roles: Container[str]) -> list[str]:
    """Those among some roles that are of further constraints, in their order."""
    return list(takewhile(roles.__contains__, map(further_role, count())))


def flag_for(role: str) -> str:
    if role.startswith("weight "):
        return "--also"
    return "--value" if role == "size" else f"--{role}"


def is_quantity(name: str) -> bool:
    return key(name) in _QUANTITY_NAMES or not set(_QUANTITY_WORDS.split()).isdisjoint(words(name))


def mentions(name: str, usual: str) -> bool:
    """Whether a column's name has one of the words in ``usual``, or its plural."""
    return any(word in words(name) or word + "s" in words(name) for word in usual.split())


def has_usual_column(table: Table, role: str, besides: Container[int]) -> bool:
    """Whether some other column of numbers has a usual name for the role."""
    others = (index for index, kind in enumerate(column_kinds(table)) if kind in AMOUNTS and index not in besides)
    return any(mentions(table.header[index], USUAL[role]) for index in others)


def column_named(table: Table, name: str, role: str) -> int:
    """The column of this name or, failing that, of this number."""
    for same in (str.strip, key):
        found = [index for index, own in enumerate(table.header) if same(own) == same(name)]
        if len(found) > 1:
            numbers = " and ".join(str(index + 1) for index in found)
            raise InputError(f"columns {numbers} are all called {name!r}; give {flag_for(role)} the number of one")
        if found:
            return found[0]
    if name.isascii() and name.isdigit() and len(name) < 9 and 1 <= int(name) <= len(table.header):
        return int(name) - 1
    raise InputError(f"{flag_for(role)}: no column is called {name!r}; {_listing(table)}")


def name_for(table: Table, index: int) -> str:
    """A name that finds this column again."""
    keys = list(map(key, table.header))
    return table.header[index] if keys[index] and keys.count(keys[index]) == 1 else str(index + 1)


class Casting:
    """``chosen`` has a column for each role of numbers, for each role that is given, and for the label if one suits."""

    def __init__(self, table: Table, roles: tuple[str, ...], given: dict[str, str]) -> None:
        self.table, self.roles, self.given = table, roles, given
        self.kinds = column_kinds(table)
        self.chosen = {role: column_named(table, name, role) for role, name in given.items()}
        # A whole name counts whatever the cells are, so that those which are no numbers get reported.
        self._by_name(self.unused(*set(Kind) - {Kind.DATES, Kind.TIMES_OF_DAY}), whole_name=True)
        self._by_name(self.unused(Kind.NUMBERS, Kind.SERIAL_NUMBERS), whole_name=False)
        self._by_name(self.unused(Kind.POSSIBLE_NUMBERS), whole_name=False)
        if self._missing:
            self._by_elimination()
        if "label" not in self.chosen and (label := self._label()) is not None:
            self.chosen["label"] = label

    @property
    def _missing(self) -> list[str]:
        return [role for role in self.roles if role not in self.chosen]

    def unused(self, *kinds: Kind) -> list[int]:
        return [
            index for index, kind in enumerate(self.kinds) if kind in kinds and index not in self.chosen.values()
        ]

    def _by_name(self, among: list[int], whole_name: bool) -> None:
        for role in self._missing:
            found = self._called(
                USUAL[role], [each for each in among if each not in self.chosen.values()], whole_name
            )
            if len(found) > 1:
                names = " or ".join(f"{self.table.header[index]!r} (column {index + 1})" for index in found)
                raise InputError(f"the {role} could be {names}; choose with {flag_for(role)}")
            if found:
                self.chosen[role] = found[0]

    def _called(self, names: str, among: list[int], whole_name: bool) -> list[int]:
        """The columns with the first of the names that any has, as its whole name or as a word: "Cost (EUR)"."""
        own = {
            index: {key(self.table.header[index])} if whole_name else set(words(self.table.header[index]))
            for index in among
        }
        for name in names.split():
            if found := [index for index in among if own[index] & {name, name + "s"}]:
                return found
        return []

    def _spare(self) -> list[int]:
        """The likeliest columns of numbers that are left, as few as can fill the open roles."""
        spare = [
            index
            for index in self.unused(*AMOUNTS)
            if len(self.kinds) == 1 or not _DOUBTFUL & set(words(self.table.header[index]))
        ]
        likely = [index for index in spare if not is_quantity(self.table.header[index])]
        for kinds in range(1, len(AMOUNTS) + 1):
            found = [index for index in likely if self.kinds[index] in AMOUNTS[:kinds]]
            if len(found) >= len(self._missing):
                return found
        return spare

    def _by_elimination(self) -> None:
        table, missing, spare = self.table, self._missing, self._spare()
        # Columns that only have numbers, as pandas gives them, tell no more than none.
        named = table.named and not all(name.isdigit() or not name for name in table.header)
        taken = [self.chosen[role] for role in self.roles if role in self.chosen]
        if len(spare) == len(missing) and (len(missing) == 1 or not named):
            self.chosen |= zip(missing, spare, strict=True)
        elif len(spare) + len(taken) == 1 and len(self.roles) > 1:
            # One column of numbers is both: the problem is then a subset sum.
            if len(table.header) > 2 or self.given.keys() & set(self.roles) or further_roles(self.given):
                raise self._not_found()
            self.chosen |= dict.fromkeys(missing, (spare + taken)[0])
        else:
            # With nothing to choose from, let the cells that are not numbers be reported.
            others = self.unused(*set(Kind) - set(_NO_AMOUNTS))
            if len(table.header) > len(self.roles) or len(others) != len(missing) or (named and len(missing) > 1):
                raise self._not_found()
            self.chosen |= zip(missing, others, strict=True)

    def _label(self) -> int | None:
        texts, others = self.unused(Kind.TEXT), self.unused(*Kind)
        candidates = (
            *(self._called(USUAL["label"], texts, whole_name) for whole_name in (True, False)),
            texts,
            *(self._called(USUAL["label"], others, whole_name) for whole_name in (True, False)),
            self.unused(Kind.POSSIBLE_NUMBERS, Kind.DATES),
        )
        return next((found[0] for found in candidates if found), None)

    def _not_found(self) -> InputError:
        missing, header = self._missing, self.table.header
        passed = [
            f"{header[index]!r:.60} holds {_NO_AMOUNTS[self.kinds[index]]}"
            for index in self.unused(*_NO_AMOUNTS)[:5]
        ]
        return InputError(
            f"cannot tell which column is the {' and which the '.join(missing)}; "
            f"use {' and '.join(map(flag_for, missing))}; {_listing(self.table)}"
            + (f". It seems that {', and '.join(passed)}" if passed else "")
        )


def _listing(table: Table) -> str:
    if not table.named:
        return f"the file has no header, so its columns are numbered 1 to {len(table.header)}"
    return "the columns are " + ", ".join(f"{name!r:.60}" for name in table.header[:50])
