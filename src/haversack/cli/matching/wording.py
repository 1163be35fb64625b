"""Rows, amounts and verdicts in a bookkeeper's words."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from haversack.io.columns.flag import simplest
from haversack.io.display import counted, figure, printable
from haversack.io.items import Items
from haversack.model.matches import Match
from haversack.model.numbers import Number, exact
from haversack.problems.reconcile import Payment

LABEL_WIDTH = 40
MOST_NAMED = 6  # rows of one match, on a line of a summary

_ENDINGS = {
    "time_limit": "The time limit stopped the search",
    "memory_limit": "The memory limit stopped the search",
    "interrupted": "The search was interrupted",
}


class Names:
    """What to call a file's rows: by their labels, and by their places where a label is missing or repeats."""

    def __init__(self, items: Items) -> None:
        self._labels, self._uses = items.labels, Counter(items.labels or ())
        self._unit, self._numbers = items.table.unit, items.table.numbers

    def of(self, position: int, width: int | None = LABEL_WIDTH) -> str:
        label, place = self._labels[position] if self._labels else "", f"{self._unit} {self._numbers[position]}"
        if not label:
            return place
        return printable(label, width) + (f" ({place})" if self._uses[label] > 1 else "")

    def briefly(self, match: Match) -> str:
        names = [self.of(position) for position in match.items[:MOST_NAMED].tolist()]
        if len(match.items) > MOST_NAMED:
            names.append(f"{len(match.items) - MOST_NAMED:,} more")
        return " + ".join(names) or "no items"

    def in_full(self, match: Match) -> str:
        return " + ".join(self.of(position, None) for position in match.items.tolist())


def amount(number: Number, items: Items) -> str:
    """With as many places as the file's amounts, if it needs no more. One place is shown as two, as in money."""
    unit, value = items.numbers["value"].unit, exact(number, "amount")
    text = figure(simplest(value) if value % unit.size else unit.number(value // unit.size))
    return text + "0" * (text[-2:-1] == ".")


def distance(match: Match) -> Fraction:
    """From the target."""
    return abs(exact(match.difference, "difference"))


def how_far_off(match: Match, items: Items) -> str:
    return f"{amount(distance(match), items)} {'over' if match.difference > 0 else 'under'}"


def narrowed(options: dict[str, Any]) -> str:
    """What to add to a claim about all matches, which is then only about those of some sizes."""
    flags = [f"--min-items {options['min_items']}"] if options["min_items"] > 1 else []
    if options["max_items"] is not None:
        flags.append(f"--max-items {options['max_items']}")
    return f" under {' and '.join(flags)}" if flags else ""


def why_it_ended(status: str) -> str:
    """For a search that left something open."""
    return _ENDINGS.get(status, "The search ended early (a --time-limit lets it go on for that long)")


def in_twenty(chance: float) -> str:
    return f"{round(20 * chance)} in 20 nearby amounts can be made of as few items"


def reason(payment: Payment, payments: Names, options: dict[str, Any]) -> str:
    """Why a payment has its status. It is judged among the rows that other payments have left."""
    if payment.reason == "only":
        return f"the only match this short{narrowed(options)}"
    if payment.reason == "rivals":
        return "several matches are equally short"
    if payment.reason == "contested":
        return f"the same rows are needed by {_some(payment.contested_by, payments)}"
    if payment.reason == "unproven":
        return "the search stopped before it could rule out rivals"
    if payment.reason == "none":
        return f"no match among the unused rows{narrowed(options)}"
    if payment.searched_up_to < options["min_items"]:
        return "the search stopped before it found a match"
    return f"no match of up to {counted(payment.searched_up_to, 'row')}{narrowed(options)}; longer ones are not ruled out"


def warning(payment: Payment) -> str:
    return f"may be coincidence: {in_twenty(payment.chance)}" if payment.doubtful and payment.chance else ""


def _some(positions: Sequence[int], names: Names, most: int = 3) -> str:
    more = f" and {len(positions) - most:,} more" if len(positions) > most else ""
    return ", ".join(map(names.of, positions[:most])) + more
