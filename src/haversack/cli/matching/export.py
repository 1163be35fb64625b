"""Matches and payments for ``-o`` and ``--json``."""

from typing import Any

import numpy as np

from haversack.cli.export import rows_with
from haversack.cli.matching.wording import Names, reason, warning
from haversack.io.items import Items
from haversack.model.integers import joined
from haversack.problems.matches import Matches
from haversack.problems.reconcile import Reconciliation


def match_rows(items: Items, found: Matches) -> tuple[list[str], list[list[Any]]]:
    """Match by match, so that a row comes once for each that it is in."""
    positions = [match.items for match in found]
    numbers = np.arange(1, len(positions) + 1).repeat(np.array(list(map(len, positions)), np.int64))
    return rows_with(items, joined(positions), {"match": numbers})


def payment_rows(
    ledger: Items, statement: Items, options: dict[str, Any], done: Reconciliation
) -> tuple[list[str], list[list[Any]]]:
    """The statement's rows, each with its verdict."""
    rows, payments = Names(ledger), Names(statement)
    added = {
        "status": [each.status for each in done],
        "rows": ["" if each.match is None else rows.in_full(each.match) for each in done],
        "sum": ["" if each.match is None else each.match.value for each in done],
        "difference": ["" if each.match is None else each.match.difference for each in done],
        "candidates": [" or ".join(map(rows.in_full, each.candidates)) for each in done],
        "reason": [reason(each, payments, options) for each in done],
        "warning": [warning(each) for each in done],
    }
    return rows_with(
        statement, np.arange(len(done)), {name: np.array(cells, object) for name, cells in added.items()}
    )


def match_fields(items: Items, found: Matches) -> dict[str, Any]:
    fields = found.to_dict()
    _add_labels([*fields["matches"], fields["below"], fields["above"]], items.labels)
    return fields


def payment_fields(ledger: Items, statement: Items, done: Reconciliation) -> dict[str, Any]:
    fields = done.to_dict()
    for position, payment in enumerate(fields["payments"]):
        payment["label"] = statement.labels[position] if statement.labels else None
        _add_labels([payment["match"], *payment["candidates"]], ledger.labels)
    return fields


def _add_labels(matches: list[dict[str, Any] | None], labels: list[str] | None) -> None:
    for match in filter(None, matches):
        match["labels"] = [labels[position] for position in match["items"]] if labels else None
