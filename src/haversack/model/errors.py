"""The exceptions that callers see."""

from typing import Any


class InputError(ValueError):
    """An argument or a file cannot be used. The message names the place and the cause."""


class InfeasibleError(ValueError):
    """No selection meets the capacity or the demand."""


class UndecidedError(RuntimeError):
    """A limit ended the search before it found a feasible selection, or proved that there is none."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve. ``result`` holds the best answer so far, with its true bound."""

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"best answer so far: {self.result!r}"
