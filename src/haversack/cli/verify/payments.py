"""What can be wrong with a matched statement."""

from collections.abc import Generator, Iterator
from fractions import Fraction
from typing import Any

from haversack.cli.verify.claims import differs, whole_in
from haversack.cli.verify.matches import Ledger
from haversack.io.display import counted
from haversack.io.items import Items

PAYMENTS_UNPROVEN = (
    "This check does not re-prove that a match has no rival, or that an unmatched payment has no match."
)

_STATUS_FOR_REASON = {
    "only": "matched",
    "rivals": "ambiguous",
    "contested": "ambiguous",
    "unproven": "ambiguous",
    "none": "unmatched",
    "stopped": "unmatched",
}


def payment_faults(items: Items, statement: Items, result: dict[str, Any]) -> Iterator[str]:
    payments, column = result["payments"], statement.numbers["value"]
    if len(payments) != len(statement):
        yield f"the result is for {counted(len(payments), 'payment')}, but the statement has {len(statement)}"
        return
    ledger = Ledger(items, result["options"])
    unit = -column.unit.size if result["options"]["targets"]["negate"] else column.unit.size
    taken_by: dict[int, str] = {}
    for position, (payment, integer) in enumerate(zip(payments, column.integers.tolist(), strict=True)):
        name = f"payment {position + 1}"
        yield from differs(f"amount of {name}", payment["target"], integer * unit)
        if statement.labels and payment["label"] != statement.labels[position]:
            yield f"{name} has another label in the statement"
        for row in (yield from _verdict_faults(ledger, name, payment, integer * unit)):
            if taken_by.setdefault(row, name) != name:
                yield f"item {row} is used twice, by {taken_by[row]} and by {name}"
    if list(map(whole_in, result["unused"])) != [row for row in range(len(items)) if row not in taken_by]:
        yield f"the unused rows are not those of the file's {len(items)} that the matches leave"


def _verdict_faults(
    ledger: Ledger, name: str, payment: dict[str, Any], target: Fraction
) -> Generator[str, None, tuple[int, ...]]:
    """Returns the rows that the payment takes."""
    status, match, candidates = payment["status"], payment["match"], payment["candidates"]
    shape = _STATUS_FOR_REASON.get(payment["reason"]), match is not None, bool(candidates)
    if shape != (status, status == "matched", status == "ambiguous"):
        yield f"{name} is called {status}, which does not agree with its reason, its match or its candidates"
    rivals = yield from ledger.matches(
        {f"candidate {at} of {name}": each for at, each in enumerate(candidates, 1)}, target
    )
    if len({len(each.positions) for each in rivals.values()}) > 1:
        yield f"the candidates of {name} are not equally short"
    taken = yield from ledger.matches({} if match is None else {f"the match of {name}": match}, target)
    return next((each.positions for each in taken.values()), ())


def payments_verified(result: dict[str, Any]) -> str:
    matched = sum(each["match"] is not None for each in result["payments"])
    return (
        f"the payments are as the statement has them, the rows of {counted(matched, 'matched payment')} and of all candidates add up, "
        "and no row is used twice"
    )
