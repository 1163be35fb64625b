"""What ``knapsack`` asks: one constraint, and the further ones that ``--also`` or the file adds."""

import re
from dataclasses import dataclass, replace
from typing import Any, Self

from haversack.cli.constraints import summary
from haversack.cli.questions import Question
from haversack.io.columns.roles import further_role
from haversack.io.formats.detect import Reading
from haversack.io.items import Items, Request
from haversack.model.errors import InputError


@dataclass(frozen=True)
class KnapsackQuestion(Question):
    """With several constraints, the option ``capacity`` is a tuple."""

    also: tuple[str, ...] = ()  # the limit of each further constraint, as it was typed

    def with_also(self, texts: list[str]) -> Self:
        """This question, with a further constraint for each ``COL=LIMIT``."""
        columns, limits = dict(self.columns), []
        for number, text in enumerate(texts):
            name, _, limit = text.rpartition("=")  # a name may hold "=", but no number does
            if not name.strip() or not limit.strip():
                raise InputError(f"--also takes a column and its limit, such as hours=900; not {text!r:.60}")
            if name.endswith(">"):
                raise InputError(f"--also sets the most that a column may total, not the least as in {text!r:.60}")
            columns[further_role(number)] = name.removesuffix("<").strip()
            limits.append(limit)
        return replace(self, columns=columns, also=tuple(limits))

    def request(self, label: str | None, reading: Reading) -> Request:
        return replace(super().request(label, reading), takes_constraints=True)

    def options(self, items: Items) -> dict[str, Any]:
        if items.further_capacities and (self.also or self.typed["capacity"] is not None):
            flag = "--also" if self.also else "--capacity"
            raise InputError(
                f"{items.file} states its own {len(items.limited)} constraints, so {flag} does not apply"
            )
        options = super().options(items)
        further = items.further_capacities or [
            items.limit(text, f"--also {self.columns[role]}", role)
            for role, text in zip(items.limited[1:], self.also, strict=True)
        ]
        if further:
            options["capacity"] = options["capacity"], *further
        return options

    def _arguments(self, items: Items, options: dict[str, Any]) -> dict[str, Any]:
        arguments: dict[str, Any] = {"profits": items.numbers["profit"], "weights": items.weights}
        arguments |= options | {"counts": items.counts, "groups": items.groups}
        return {name: value for name, value in arguments.items() if value is not None}

    def _reworded(self, message: str, items: Items) -> str:
        def named(found: re.Match[str]) -> str:
            column = f"column {items.column_names[items.limited[int(found[2])]]!r}"
            if found[3]:
                return f"{column} in {items.table.place(int(found[3]))}"
            return column if found[1] == "weights" else f"the capacity for {column}"

        message = super()._reworded(message, items)
        if len(items.limited) == 1:
            return message
        return re.sub(r"\b(weights|capacity)\[(\d+)\](?:\[(\d+)\])?", named, message)

    def show(self, items: Items, options: dict[str, Any], result: Any, quiet: bool) -> None:
        if len(items.limited) == 1:
            super().show(items, options, result, quiet)
        else:
            summary.show(items, options, result, quiet)
