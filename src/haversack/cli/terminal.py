"""Standard error: notices, errors, and live progress where a person is watching."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from haversack.io.display import figure, percent, printable
from haversack.model.run import Progress as Report

QUIET_START = 0.3  # seconds; a solve that is over by then shows no progress


def say(kind: str, message: str) -> None:
    print(f"{kind}: {printable(message)}", file=sys.stderr)


def value_and_bound(value: Any, bound: Any) -> str:
    if value == -math.inf:
        return f"nothing feasible yet   bound {figure(bound)}"
    gap = float(abs(bound - value) / (max(abs(bound), abs(value)) or 1))
    return f"value {figure(value)}   bound {figure(bound)}   gap {percent(gap)}"


@contextmanager
def live_standing(quiet: bool, describe: Callable[[Any, Any], str]) -> Iterator[Report | None]:
    """A `progress` callback that keeps one line up to date, or None in a pipe.

    ``describe`` puts the callback's first two arguments into words.
    """
    if quiet or not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    live = Live(console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False)

    def report(first: Any, second: Any, seconds: float) -> None:
        if seconds >= QUIET_START:
            live.start()
            live.update(Text(f"{seconds:5.1f} s   {describe(first, second)}"), refresh=True)

    try:
        yield report
    finally:
        live.stop()


@contextmanager
def progress_bar(total: int, quiet: bool) -> Iterator[Callable[[], None]]:
    """A function to call as each instance of a batch is done."""
    if quiet or not sys.stderr.isatty():
        yield lambda: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    console = Console(stderr=True, soft_wrap=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task("Solving", total=total)
        yield lambda: bar.advance(task)
