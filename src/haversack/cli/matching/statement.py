"""The file of payments that ``--targets`` names. It is read on its own, with flags of its own."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from haversack.cli.options import Shared
from haversack.io.columns.column import currencies_differ
from haversack.io.files import load
from haversack.io.items import Items, Request
from haversack.io.saved import read_as
from haversack.model.errors import InputError
from haversack.model.numbers import Column

_LEDGER_FLAG = re.compile(r"--(value|label|sheet|format|encoding|delimiter|decimal)\b")


@dataclass(frozen=True)
class Statement:
    file: str
    request: Request
    negate: bool

    @classmethod
    def from_flags(cls, file: str | None, own: dict[str, str | None], negate: bool, shared: Shared) -> Self | None:
        """``own`` has what follows each ``--targets-NAME``. It takes the place of the ledger's ``--NAME``."""
        if file is None:
            stray = [f"--targets-{name}" for name, text in own.items() if text is not None]
            if stray or negate:
                raise InputError(
                    f"{stray[0] if stray else '--negate-targets'} needs --targets, the file of payments"
                )
            return None
        columns = {role: own[role] for role in ("value", "label")}
        flags: dict[str, Any] = {name: text for name, text in own.items() if name not in columns}
        reading = shared.reading
        with _in_own_flags(file):
            return cls(file, Request(("value",), columns, replace(reading, **flags)), negate)

    @cached_property
    def items(self) -> Items:
        """The payments, with their signs as the file has them."""
        with _in_own_flags(self.file):
            instances = load([self.file], self.request)
        if len(instances) != 1:
            raise InputError(
                f"--targets: {self.file} holds {len(instances)} instances, and not one list of payments"
            )
        return instances[0]

    @property
    def targets(self) -> Column:
        column = self.items.numbers["value"]
        return Column(-column.integers, column.unit, "--targets", any_range=True) if self.negate else column

    @property
    def notices(self) -> list[str]:
        return [f"{self.items.file}: {_own_flags(notice)}" for notice in self.items.notices]

    def saved(self) -> dict[str, Any]:
        """What `verify` needs to read it again."""
        return {"file": self.file, "negate": self.negate, **read_as(self.items, self.request.reading)}

    def check_against(self, ledger: Items) -> None:
        if not len(self.items):
            raise InputError(f"--targets: {self.items.file} has no payments")
        if self._is_the_same_column(ledger):
            raise InputError(
                f"--targets reads the ledger's own amounts from {self.file}, so each row would match itself; "
                "choose the payments with --targets-sheet or --targets-value"
            )

    def _is_the_same_column(self, ledger: Items) -> bool:
        own = self.items
        return (
            os.path.realpath(own.file) == os.path.realpath(ledger.file)
            and own.columns["value"] == ledger.columns["value"]
            and own.table.header == ledger.table.header
            and own.table.head() == ledger.table.head()
        )

    def doubts(self, ledger: Items) -> Iterator[str]:
        """Notices about payments that are unlikely to be meant as they stand."""
        if currencies_differ([*self.items.styles["value"].currencies, *ledger.styles["value"].currencies]):
            yield f"{self.items.file}: The payments are not in the ledger's currency. They were not converted."
        sign = _usual_sign(self.targets)
        if sign * _usual_sign(ledger.numbers["value"]) < 0:
            own, other = ("positive", "negative") if sign > 0 else ("negative", "positive")
            signs = f"payments are {own}, and most of the ledger's amounts are {other}."
            if self.negate:
                yield f"With --negate-targets, most {signs} Leave it out if the two files sign them alike."
            else:
                yield f"Most {signs} If the two files sign them oppositely, use --negate-targets."
        if (zeros := self.targets.integers == 0).any():
            yield f"{self.items.file}: A payment of 0, as in {self.items.table.places(zeros)}, matches any rows that cancel out."


def _usual_sign(column: Column) -> int:
    return int(np.sign(np.count_nonzero(column.integers > 0) - np.count_nonzero(column.integers < 0)))


def _own_flags(message: str) -> str:
    """The reader's advice names the ledger's flags."""
    return _LEDGER_FLAG.sub(r"--targets-\1", message)


@contextmanager
def _in_own_flags(file: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        reworded = InputError(_own_flags(str(error)))
        for notice in getattr(error, "__notes__", ()):
            reworded.add_note(f"{file}: {_own_flags(notice)}")
        raise reworded from None
