"""A matched statement in plain words: a line for each payment, then the totals."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from rich.cells import cell_len, set_cell_size

from haversack.cli.matching.wording import Names, amount, how_far_off, reason, warning, why_it_ended
from haversack.cli.summary import columns_used, print_summary
from haversack.io.display import counted
from haversack.io.items import Items
from haversack.model.matches import Match
from haversack.model.numbers import exact
from haversack.problems.reconcile import Payment, Reconciliation

STATUSES = "matched", "ambiguous", "unmatched"
MOST_CANDIDATES = 3  # on a payment's line


def show(ledger: Items, statement: Items, options: dict[str, Any], done: Reconciliation, quiet: bool) -> None:
    print_summary(_lines(ledger, statement, options, done), quiet)


def _lines(ledger: Items, statement: Items, options: dict[str, Any], done: Reconciliation) -> Iterator[str]:
    counts, doubtful = Counter(each.status for each in done), sum(each.doubtful for each in done)
    matched = f"{counts['matched']:,} matched" + f" ({doubtful:,} doubtful)" * bool(doubtful)
    yield (
        f"{counted(len(done), 'payment')}: {matched}, {counts['ambiguous']:,} ambiguous, "
        f"{counts['unmatched']:,} unmatched{'' if done.status == 'optimal' else '; the search did not finish'}."
    )
    negated = ", with the signs reversed" if options["targets"]["negate"] else ""
    yield f"Columns: {columns_used(ledger)}. Of the statement: {columns_used(statement)}{negated}."
    yield ""
    yield from _payments(ledger, statement, options, done)
    yield ""
    yield from _totals(ledger, statement, done)
    if done.status != "optimal":
        yield f"{why_it_ended(done.status)}."


def _payments(ledger: Items, statement: Items, options: dict[str, Any], done: Reconciliation) -> Iterator[str]:
    """Aligned, but never wrapped or cut, so that each payment is one line to search for."""
    rows, payments = Names(ledger), Names(statement)
    table = [("payment", "amount", "status", "rows")]
    for position, payment in enumerate(done):
        remarks = "; ".join(filter(None, [reason(payment, payments, options), warning(payment)]))
        found = _found(payment, rows, ledger)
        verdict = f"{found}: {remarks}" if found else remarks
        table.append((payments.of(position), amount(payment.target, statement), payment.status, verdict))
    name_width, amount_width, status_width = (max(cell_len(row[index]) for row in table) for index in range(3))
    for name, target, status, verdict in table:
        yield f"{set_cell_size(name, name_width)}  {target:>{amount_width}}  {status:<{status_width}}  {verdict}"


def _found(payment: Payment, rows: Names, ledger: Items) -> str:
    def spelled(match: Match) -> str:
        return rows.briefly(match) + (f" ({how_far_off(match, ledger)})" if match.difference else "")

    if payment.match is not None:
        return spelled(payment.match)
    more = " or …" * (len(payment.candidates) > MOST_CANDIDATES)
    return " or ".join(map(spelled, payment.candidates[:MOST_CANDIDATES])) + more


def _totals(ledger: Items, statement: Items, done: Reconciliation) -> Iterator[str]:
    totals = dict.fromkeys(STATUSES, Fraction(0))
    for payment in done:
        totals[payment.status] += exact(payment.target, "target")
    yield f"Totals: {'; '.join(f'{status} {amount(total, statement)}' for status, total in totals.items())}."
    if off := sum(exact(each.match.difference, "difference") for each in done if each.match is not None):
        yield f"The matched rows come to {amount(abs(off), ledger)} {'more' if off > 0 else 'less'} than their payments."
    column = ledger.numbers["value"]
    left = int(column.integers[done.unused].sum()) * column.unit.size
    yield f"Left in the ledger: {len(done.unused):,} of {counted(len(ledger), 'row')}, totalling {amount(left, ledger)}."
