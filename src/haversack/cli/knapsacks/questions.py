"""What ``multiple-knapsack`` asks, and how its capacities are typed."""

import re
from dataclasses import dataclass, replace
from typing import Any

from haversack.cli.export import rows_with
from haversack.cli.knapsacks import export, summary
from haversack.cli.options import Shared
from haversack.cli.questions import Question
from haversack.io.columns.flag import Typed
from haversack.io.display import figure
from haversack.io.formats.detect import Reading
from haversack.io.items import Items, Request
from haversack.model.errors import InputError

MOST_KNAPSACKS = 1_000_000

_REPEATED = re.compile(r"\s*(\d{1,18})\s*[xX×*](.*)", re.ASCII | re.DOTALL)
_WITH_COMMAS = re.compile(r"\s*\d+(,\s*\d+)+\s*", re.ASCII)
_FORMS = "repeat --capacity for each knapsack, or write 3x1200 for three of 1200"


@dataclass(frozen=True)
class KnapsacksQuestion(Question):
    capacities: tuple[str, ...] = ()  # as they were typed

    def check(self, files: list[str], shared: Shared) -> None:
        super().check(files, shared)
        if shared.method != "auto":
            raise InputError(
                f"multiple-knapsack does not support --method {shared.method}; there is no such scheme for it"
            )
        times = [_repeated(text)[0] for text in self.capacities]
        if 0 in times:
            raise InputError(f"--capacity {self.capacities[times.index(0)]} gives no knapsack; {_FORMS}")
        if sum(times) > MOST_KNAPSACKS:
            raise InputError(
                f"--capacity gives {sum(times):,} knapsacks, and the most is {MOST_KNAPSACKS:,}; {_FORMS}"
            )

    def request(self, label: str | None, reading: Reading) -> Request:
        return replace(super().request(label, reading), takes_knapsacks=True)

    def options(self, items: Items) -> dict[str, Any]:
        capacities = self._typed_capacities(items) or items.knapsacks
        if not capacities and items.capacity is not None:
            raise InputError(
                f"{items.file} states one capacity, and haversack knapsack solves that. For several, {_FORMS}"
            )
        if not capacities:
            is_list = len(items.table.header) == 1 and not items.table.named
            hint = ". If it is a benchmark file that was cut short, --format multiple says where" * is_list
            raise InputError(f"{items.file} states no capacities; {_FORMS}{hint}")
        if (least := min(capacities)) < 0:
            raise InputError(f"knapsack {capacities.index(least) + 1} has a negative capacity, {figure(least)}")
        if len(self.capacities) == len(capacities) == 1:
            items.notices.append(f"There is only one knapsack, of {figure(capacities[0])}. For more, {_FORMS}.")
        return {"capacities": capacities, "capacities_from_file": not self.capacities}

    def _typed_capacities(self, items: Items) -> list[Typed]:
        has_decimal_commas = (items.decimal or items.styles["weight"].mark) == ","
        if len(self.capacities) == 1 and _WITH_COMMAS.fullmatch(self.capacities[0]) and not has_decimal_commas:
            raise InputError(
                f"--capacity {self.capacities[0]:.60} could be one number or several. "
                f"For one, write it without a comma; for several, {_FORMS}"
            )
        capacities = []
        for times, text in map(_repeated, self.capacities):
            try:
                capacities += [items.limit(text, "--capacity")] * times
            except InputError as error:
                raise InputError(f"{error}. For several knapsacks, {_FORMS}") from None
        return capacities

    def solve(self, items: Items, options: dict[str, Any], **keywords: Any) -> Any:
        del keywords["method"]
        return super().solve(items, {"capacities": options["capacities"]}, **keywords)

    def rows(self, items: Items, options: dict[str, Any], result: Any) -> tuple[list[str], list[list[Any]]]:
        return rows_with(items, *export.placed_in_knapsacks(result, items.counts))

    def show(self, items: Items, options: dict[str, Any], result: Any, quiet: bool) -> None:
        summary.show(items, result, quiet)


def _repeated(text: str) -> tuple[int, str]:
    """How many knapsacks one ``--capacity`` gives, and the capacity of each."""
    found = _REPEATED.fullmatch(text)
    return (int(found[1]), found[2]) if found else (1, text)
