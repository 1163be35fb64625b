"""What each command asks of a file, and of which solver."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from haversack.io.files import load_each
from haversack.io.formats.detect import Reading
from haversack.io.items import Items, Request
from haversack.model.errors import InputError
from haversack.problems.cover import cover
from haversack.problems.curve import profit_curve
from haversack.problems.knapsack import knapsack
from haversack.problems.partition import partition
from haversack.problems.subset_sum import subset_sum


@dataclass(frozen=True)
class Kind:
    solver: Callable[..., Any]
    roles: tuple[str, ...]  # the columns of numbers, in the solver's order
    limit: str | None = None  # the number that the flag of this name, or else the file, must give


KINDS = {
    "knapsack": Kind(knapsack, ("profit", "weight"), "capacity"),
    "subset-sum": Kind(subset_sum, ("value",), "target"),
    "cover": Kind(cover, ("cost", "amount"), "demand"),
    "partition": Kind(partition, ("value",)),
    "curve": Kind(profit_curve, ("profit", "weight")),
}


@dataclass(frozen=True)
class Question:
    """A command's own flags: column names, numbers as they were typed, and other settings."""

    problem: str
    columns: dict[str, str | None]
    typed: dict[str, str | None] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)

    @property
    def kind(self) -> Kind:
        return KINDS[self.problem]

    def load(self, files: list[str], label: str | None, reading: Reading) -> list[tuple[str, Items | InputError]]:
        needs_capacity = self.kind.limit is not None and self.typed[self.kind.limit] is None
        return load_each(files, Request(self.kind.roles, self.columns | {"label": label}, reading, needs_capacity))

    def options(self, items: Items) -> dict[str, Any]:
        """The values that, with the items, define the problem."""
        options = dict(self.settings)
        for name, text in self.typed.items():
            flag = "--" + name.replace("_", "-")
            stated = None if name == "up_to" else items.capacity
            options[name] = stated if text is None else items.limit(text, flag)
            if name == self.kind.limit and options[name] is None:
                raise InputError(f"{items.file} states no {name}; give one with {flag}")
        if options.get("up_to") is not None and (options["capacity"] or 0) > options["up_to"]:
            if self.typed["capacity"] is not None:
                raise InputError("--capacity is beyond --up-to, where the curve ends")
            options["capacity"] = None
        return options

    def arguments(self, items: Items, options: dict[str, Any]) -> dict[str, Any]:
        """The solver's keyword arguments."""
        arguments = {role + "s": column for role, column in items.numbers.items()} | options
        arguments |= {"counts": items.counts, "groups": items.groups}
        if self.problem == "curve":
            del arguments["capacity"]  # only marked and reported
        return {name: value for name, value in arguments.items() if value is not None}
