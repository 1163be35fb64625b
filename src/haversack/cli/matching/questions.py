"""What ``match`` asks: the matches of one target, or one match for each payment of a statement."""

from dataclasses import dataclass, field
from typing import Any

from haversack.cli.matching import export, statement_summary, summary
from haversack.cli.matching.statement import Statement
from haversack.cli.options import MATCH_REFUSES, Shared
from haversack.cli.questions import Kind, Question
from haversack.cli.statuses import EXIT_STATUSES, NO_MATCH, UNDECIDED
from haversack.io.display import counted
from haversack.io.items import Items
from haversack.model.errors import InputError
from haversack.problems.reconcile import reconcile

DEFAULT_LIMIT = 10


def match_question(
    value: str | None,
    typed: dict[str, str | None],
    sizes: dict[str, Any],
    limit: str | None,
    statement: Statement | None,
) -> Question:
    """``typed`` has the target and the tolerance, and ``sizes`` the limits on the items of a match."""
    if statement is None:
        return MatchQuestion("match", {"value": value}, typed, sizes | {"limit": _limit(limit)})
    if typed["target"] is not None:
        raise InputError("give either --target, for one payment, or --targets, for a file of them")
    if limit is not None:
        raise InputError("--limit does not combine with --targets, which gives each payment one match at most")
    return StatementQuestion(
        "match", {"value": value}, {"tolerance": typed["tolerance"]}, sizes, statement=statement
    )


def _limit(text: str | None) -> int | None:
    if text is None:
        return DEFAULT_LIMIT
    if text.strip().lower() == "all":
        return None
    if not (text.isascii() and text.isdigit() and len(text) < 19 and int(text)):
        raise InputError(f"--limit must be a whole number from 1 up, or all; not {text!r:.40}")
    return int(text)


class _Matching(Question):
    """What the two questions have in common."""

    def check(self, files: list[str], shared: Shared) -> None:
        super().check(files, shared)
        for name, advice in MATCH_REFUSES.items():
            if getattr(shared, name) != getattr(Shared(), name):
                raise InputError(f"match does not support --{name}; {advice}")
        least, most = self.settings["min_items"], self.settings["max_items"]
        if most is not None and most < least:
            raise InputError(f"--max-items {most} is below --min-items, which is {least}")

    def options(self, items: Items) -> dict[str, Any]:
        # Beside a column that has no such unit, 1% would be read as 1.
        if "%" in (self.typed["tolerance"] or "") and not _has_percentages(items):
            raise InputError("--tolerance is an amount, such as 0.05, and cannot be a percentage of the target")
        options = super().options(items)
        if options["tolerance"] < 0:
            raise InputError(
                f"--tolerance must be at least 0, not {self.typed['tolerance']}; it holds on both sides"
            )
        return options

    def solve(self, items: Items, options: dict[str, Any], **keywords: Any) -> Any:
        del keywords["method"]
        return super().solve(items, options, **keywords)


def _has_percentages(items: Items) -> bool:
    index = items.columns["value"]
    return any("%" in row[index] for row in (items.table.header, *items.table.head()))


class MatchQuestion(_Matching):
    def options(self, items: Items) -> dict[str, Any]:
        if self.typed["target"] is None and items.capacity is None:
            raise InputError(
                f"{items.file} states no target; give one with --target, or a file of them with --targets"
            )
        return super().options(items)

    def _arguments(self, items: Items, options: dict[str, Any]) -> dict[str, Any]:
        return {"values": items.numbers["value"], **options}

    def standing(self, first: Any, second: Any) -> str:
        return f"{first:,} found   trying sets of {counted(second, 'item')}"

    def exit_status(self, result: Any) -> int:
        if len(result) or result.status == "interrupted":
            return super().exit_status(result)
        return NO_MATCH if result.complete else UNDECIDED

    def fields(self, items: Items, options: dict[str, Any], result: Any) -> dict[str, Any]:
        return export.match_fields(items, result)

    def rows(self, items: Items, options: dict[str, Any], result: Any) -> tuple[list[str], list[list[Any]]]:
        return export.match_rows(items, result)

    def show(self, items: Items, options: dict[str, Any], result: Any, quiet: bool) -> None:
        summary.show(items, options, result, quiet)


@dataclass(frozen=True)
class StatementQuestion(_Matching):
    statement: Statement = field(kw_only=True)

    @property
    def kind(self) -> Kind:
        return Kind(reconcile, ("value",))

    @property
    def other_inputs(self) -> list[str]:
        return [self.statement.file]

    def check(self, files: list[str], shared: Shared) -> None:
        super().check(files, shared)
        if len(files) > 1:
            raise InputError(f"--targets matches a statement against one ledger, but {len(files)} files were given")
        if files == ["-"] == self.other_inputs:
            raise InputError("the ledger and --targets cannot both be standard input")

    def options(self, items: Items) -> dict[str, Any]:
        items.notices += self.statement.notices
        self.statement.check_against(items)
        items.notices += self.statement.doubts(items)
        return super().options(items) | {"targets": self.statement.saved()}

    def _arguments(self, items: Items, options: dict[str, Any]) -> dict[str, Any]:
        return options | {"values": items.numbers["value"], "targets": self.statement.targets}

    def standing(self, first: Any, second: Any) -> str:
        payments = counted(len(self.statement.items), "payment")
        return f"{first:,} of {payments} matched   trying sets of {counted(second, 'item')}"

    def exit_status(self, result: Any) -> int:
        if result.status in EXIT_STATUSES or any(payment.status != "unmatched" for payment in result):
            return super().exit_status(result)
        return NO_MATCH if all(payment.reason == "none" for payment in result) else UNDECIDED

    def fields(self, items: Items, options: dict[str, Any], result: Any) -> dict[str, Any]:
        return export.payment_fields(items, self.statement.items, result)

    def rows(self, items: Items, options: dict[str, Any], result: Any) -> tuple[list[str], list[list[Any]]]:
        return export.payment_rows(items, self.statement.items, options, result)

    def show(self, items: Items, options: dict[str, Any], result: Any, quiet: bool) -> None:
        statement_summary.show(items, self.statement.items, options, result, quiet)
