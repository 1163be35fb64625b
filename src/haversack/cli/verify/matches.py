"""What can be wrong with the matches of a target."""

from collections.abc import Generator, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from haversack.cli.verify.claims import differs, number_in, quoted, shown, whole_in
from haversack.cli.verify.selection import outside
from haversack.io.display import counted
from haversack.io.items import Items

MATCHES_UNPROVEN = "This check does not re-prove that no other match exists, or none that is shorter or nearer."


class Checked(NamedTuple):
    """A saved match's rows, and their true sum less the target."""

    positions: tuple[int, ...]
    difference: Fraction


class Ledger:
    """A file's amounts, and the rules that a saved result's options set for every match."""

    def __init__(self, items: Items, options: dict[str, Any]) -> None:
        column = items.numbers["value"]
        self.integers, self.unit, self.labels = column.integers.tolist(), column.unit.size, items.labels
        self.options, self.tolerance = options, number_in(options["tolerance"])

    def rows(self, name: str, saved: dict[str, Any], target: Fraction) -> Generator[str, None, Checked | None]:
        """Yields the faults of a set of rows, however far off its sum. Returns None if they are no such set."""
        positions = tuple(map(whole_in, saved["items"]))
        if stray := [each for each in positions if not 0 <= each < len(self.integers)]:
            yield f"{name} has item {stray[0]}, which is not among the file's {len(self.integers)}"
            return None
        if any(one >= following for one, following in pairwise(positions)):
            yield f"the items of {name} repeat, or are out of order"
            return None
        yield from outside(len(positions), f"are in {name}", self.options["min_items"], self.options["max_items"])
        total = sum(self.integers[each] for each in positions) * self.unit
        yield from differs(f"sum of {name}", saved["value"], total)
        yield from differs(f"difference of {name}", saved["difference"], total - target)
        if self.labels and saved["labels"] != [self.labels[each] for each in positions]:
            yield f"the rows of {name} have other labels in the file"
        return Checked(positions, total - target)

    def matches(self, named: dict[str, Any], target: Fraction) -> Generator[str, None, dict[str, Checked]]:
        """Yields the faults of what should be distinct matches of one target."""
        checked: dict[str, Checked] = {}
        first_with: dict[tuple[int, ...], str] = {}
        for name, saved in named.items():
            if (match := (yield from self.rows(name, saved, target))) is None:
                continue
            checked[name] = match
            if abs(match.difference) > self.tolerance:
                yield f"{name} is off by {shown(abs(match.difference))}, but the tolerance is {shown(self.tolerance)}"
            if first_with.setdefault(match.positions, name) != name:
                yield f"{name} has the same rows as {first_with[match.positions]}"
        return checked


def match_faults(items: Items, result: dict[str, Any]) -> Iterator[str]:
    options, listed = result["options"], result["matches"]
    if whole_in(result["item_count"]) != len(items):
        yield f"the result is for {result['item_count']} items, but the file has {len(items)}"
        return
    for name in ("target", "tolerance"):
        yield from differs(name, result[name], number_in(options[name]))
    ledger, target = Ledger(items, options), number_in(options["target"])
    checked = yield from ledger.matches({f"match {at}": each for at, each in enumerate(listed, 1)}, target)
    ranks = {name: (len(match.positions), abs(match.difference)) for name, match in checked.items()}
    for one, following in pairwise(ranks):
        if ranks[one] > ranks[following]:
            yield f"{following} is shorter or nearer than {one}, and should come before it"
    if options["limit"] is not None and len(listed) > whole_in(options["limit"]):
        yield f"{len(listed)} matches are listed, but the limit is {options['limit']}"
    if result["complete"] and result["next_size"] is not None:
        yield "the list is said to be complete, and also to leave out a match"
    for side, sign in (("below", -1), ("above", 1)):
        if result[side] is None:
            continue
        nearest = yield from ledger.rows(f"the nearest {side}", result[side], target)
        if listed:
            yield f"there is a nearest {side}, although there are matches"
        elif nearest is not None and sign * nearest.difference <= ledger.tolerance:
            yield f"the nearest {side} is not {side} the target by more than the tolerance"


def matches_verified(result: dict[str, Any]) -> str:
    count, target = len(result["matches"]), quoted(result["target"])
    if count:
        within = f", to within {quoted(result['tolerance'])}" if number_in(result["tolerance"]) else ""
        which = "the match adds" if count == 1 else f"the {count:,} matches are distinct, in order, and each adds"
        return f"{which} up to {target}{within}"
    nearest = sum(result[side] is not None for side in ("below", "above"))
    return (
        f"no match of {target} is listed"
        + f", and the {counted(nearest, 'nearest sum')} hold{'s' * (nearest == 1)}" * bool(nearest)
    )
