"""What each command asks of a file and of which solver, and how it gives the answer."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import haversack
from haversack.cli import quotas, summary, terminal
from haversack.cli.export import result_rows
from haversack.cli.options import Shared
from haversack.cli.statuses import EXIT_STATUSES
from haversack.io.files import load_each
from haversack.io.formats.detect import Reading
from haversack.io.items import Items, Request
from haversack.model.errors import InfeasibleError, InputError, UndecidedError


@dataclass(frozen=True)
class Kind:
    solver: Callable[..., Any]
    roles: tuple[str, ...]  # the columns of numbers, in the solver's order
    limit: str | None = None  # the number that the flag of this name, or else the file, must give


def _public(name: str) -> Callable[..., Any]:
    """The package's call of this name, which is imported only if it is made."""
    return lambda **arguments: getattr(haversack, name)(**arguments)


KINDS = {
    "knapsack": Kind(_public("knapsack"), ("profit", "weight"), "capacity"),
    "multiple-knapsack": Kind(_public("multiple_knapsack"), ("profit", "weight")),
    "subset-sum": Kind(_public("subset_sum"), ("value",), "target"),
    "match": Kind(_public("matches"), ("value",), "target"),
    "cover": Kind(_public("cover"), ("cost", "amount"), "demand"),
    "partition": Kind(_public("partition"), ("value",)),
    "pack": Kind(_public("pack"), ("size",), "capacity"),
    "curve": Kind(_public("profit_curve"), ("profit", "weight")),
}


@dataclass(frozen=True)
class Question:
    """A command's own flags: column names, numbers as they were typed, and other settings."""

    problem: str
    columns: dict[str, str | None]
    typed: dict[str, str | None] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)  # "per_group" holds the texts that were typed

    @property
    def kind(self) -> Kind:
        return KINDS[self.problem]

    @property
    def other_inputs(self) -> list[str]:
        """The files that are read besides those of the items."""
        return []

    def check(self, files: list[str], shared: Shared) -> None:
        """Refuse the flags that no file could make right."""
        for name in ("min_items", "max_items"):
            if (self.settings.get(name) or 0) < 0:
                raise InputError(f"{_flag(name)} must be at least 0, not {self.settings[name]}")
        if self.settings.get("per_group"):
            if self.columns["group"] is None:
                raise InputError("--per-group needs --group, the column that says which group each row is in")
            quotas.check_spelling(self.settings["per_group"])

    def load(self, files: list[str], label: str | None, reading: Reading) -> list[tuple[str, Items | InputError]]:
        return load_each(files, self.request(label, reading))

    def request(self, label: str | None, reading: Reading) -> Request:
        needs_capacity = self.kind.limit is not None and self.typed[self.kind.limit] is None
        tiny_is_noise = self.problem == "curve"  # which cannot take numbers of any range
        given = self.columns | {"label": label}
        finds_counts = self.problem == "pack" and given["count"] is None
        if self.problem == "pack" and given["count"] == "none":
            given["count"] = None
        return Request(self.kind.roles, given, reading, needs_capacity, tiny_is_noise, finds_counts)

    def options(self, items: Items) -> dict[str, Any]:
        """The values that, with the items, define the problem."""
        options = dict(self.settings)
        for name, text in self.typed.items():
            flag = _flag(name)
            stated = {"up_to": None, "spacing": 0, "tolerance": 0}.get(name, items.capacity)
            options[name] = stated if text is None else items.limit(text, flag)
            if name == self.kind.limit and options[name] is None:
                raise InputError(f"{items.file} states no {name}; give one with {flag}")
        if options.get("up_to") is not None and (options["capacity"] or 0) > options["up_to"]:
            if self.typed["capacity"] is not None:
                raise InputError("--capacity is beyond --up-to, where the curve ends")
            options["capacity"] = None
        if self.problem == "partition" and options["parts"] is None:
            options["parts"] = 2 if items.parts is None else items.parts
        if "per_group" in options:
            texts = options["per_group"]
            options["per_group"] = quotas.per_group(texts, items.groups or (), items.notices) if texts else None
        return options

    def solve(self, items: Items, options: dict[str, Any], **keywords: Any) -> Any:
        """The solver's answer. Its errors speak of flags and rows."""
        if self.problem == "pack" and (method := keywords.pop("method")) != "auto":
            raise InputError(f"pack does not support --method {method}; there is no such scheme for bin packing")
        try:
            return self.kind.solver(**self._arguments(items, options), **keywords)
        except (InputError, InfeasibleError, UndecidedError) as error:
            raise type(error)(self._reworded(str(error), items)) from None

    def _reworded(self, message: str, items: Items) -> str:
        return _in_rows(in_flags(message), items)

    def _arguments(self, items: Items, options: dict[str, Any]) -> dict[str, Any]:
        """The solver's keyword arguments."""
        arguments = {role + "s": column for role, column in items.numbers.items()} | options
        arguments |= {"counts": items.counts, "groups": items.groups}
        if self.problem == "curve":
            del arguments["capacity"]  # only marked and reported
        return {name: value for name, value in arguments.items() if value is not None}

    def standing(self, first: Any, second: Any) -> str:
        """What the solver tells its `progress` callback, in words."""
        return terminal.value_and_bound(first, second)

    def exit_status(self, result: Any) -> int:
        return EXIT_STATUSES.get(result.status, 0)

    def fields(self, items: Items, options: dict[str, Any], result: Any) -> dict[str, Any]:
        """The answer's part of the saved result."""
        return result.to_dict()

    def rows(self, items: Items, options: dict[str, Any], result: Any) -> tuple[list[str], list[list[Any]]]:
        """The header and the rows for ``-o``."""
        return result_rows(items, result)

    def show(self, items: Items, options: dict[str, Any], result: Any, quiet: bool) -> None:
        summary.show(self.problem, items, options, result, quiet)


def _flag(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def in_flags(message: str) -> str:
    """A solver's message with flags in place of its keywords. What it quotes, such as a label, stays as it is."""
    message = re.sub(r", for example with numpy\.round\(.*?\)", "", message)
    message = re.sub(r"\b(method|eps|parts|min_items|max_items)='?([\w.]*\w)'?", _flag_with_value, message)
    message = re.sub(r"\bper_group\[(.*?)\]", r"per_group for \1", message)
    message = message.replace("support groups", "support --group").replace("is math.inf", "is inf")
    keyword = r"(?<![\w'\"])(per_group|min_items|max_items|equal_counts|time_limit|memory_limit)(?![\w'\"])"
    return re.sub(keyword, lambda found: _flag(found[0]), message)


def _in_rows(message: str, items: Items) -> str:
    """A solver's message about one item, with its row and label in place of its position."""
    found = re.match(r"(size|value|count|weight)s\[(\d+)\](?![\[:])", message)
    if found is None:
        return message
    position = int(found[2])
    label = f" of {items.labels[position]!r:.60}" if items.labels and items.labels[position] else ""
    return f"{items.file}, {items.table.place(position)}: the {found[1]}{label}{message[found.end() :]}"


def _flag_with_value(found: re.Match[str]) -> str:
    return f"{_flag(found[1])} {found[2]}"
