"""Timing in a child process under a time and memory cap, and Markdown tables."""

import argparse
import math
import multiprocessing
import os
import resource
import statistics
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection
from time import perf_counter
from typing import Any

import haversack

GIB = 1 << 30

# A quick call is repeated for about this long, and its median taken.
REPEAT_SECONDS = 0.05
# Allowed for a child's imports and set-up, which are not timed.
SETUP_SECONDS = 60


@dataclass(frozen=True)
class Timing:
    """A call's seconds, its return value and the growth of peak memory. ``failure`` says why it has none."""

    seconds: float
    answer: Any = None
    peak_bytes: int = 0
    failure: str | None = None


def measure(prepare: Callable[[], Callable[[], Any]], seconds: float = 60, memory: int = 8 * GIB) -> Timing:
    """Time the call that ``prepare`` returns, in a process of its own.

    Imports and input conversion that should not count belong in ``prepare``. A call that overruns gets the
    cap as its time, so a ratio against it is a lower limit.
    """
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_child, args=(prepare, memory, sender))
    child.start()
    sender.close()
    try:
        if not receiver.poll(SETUP_SECONDS):
            return Timing(math.nan, failure="set-up hung")
        message = receiver.recv()
        if isinstance(message, Timing):
            return message
        return receiver.recv() if receiver.poll(seconds + 2 * REPEAT_SECONDS) else Timing(seconds, failure="time")
    except EOFError:
        return Timing(math.nan, failure="crash")
    finally:
        child.kill()
        child.join()


def _child(prepare: Callable[[], Callable[[], Any]], memory: int, sender: Connection) -> None:
    os.dup2(2, 1)  # keeps what peers print out of the tables
    try:
        call = prepare()
        resource.setrlimit(resource.RLIMIT_AS, (_status("VmSize") + memory,) * 2)
        with open("/proc/self/clear_refs", "w") as file:
            file.write("5")  # resets the peak
        resident = _status("VmRSS")
        sender.send("ready")
        times: list[float] = []
        finish = perf_counter() + REPEAT_SECONDS
        while not times or perf_counter() < finish:
            answer = None  # so that two answers never count towards the peak
            started = perf_counter()
            answer = call()
            times.append(perf_counter() - started)
        sender.send(Timing(statistics.median(times), answer, _status("VmHWM") - resident))
    except MemoryError:
        sender.send(Timing(math.nan, failure="memory"))


def _status(field: str) -> int:
    with open("/proc/self/status") as file:
        return next(int(line.split()[1]) * 1024 for line in file if line.startswith(field))


def geometric_mean(ratios: Iterable[float]) -> float:
    known = [ratio for ratio in ratios if not math.isnan(ratio)]
    return statistics.geometric_mean(known) if known else math.nan


def duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{figure(seconds * scale)} {unit}"


def figure(number: float) -> str:
    """Three significant digits, without an exponent."""
    return "n/a" if math.isnan(number) else f"{float(f'{number:.3g}'):,.10g}"


def shown(timing: Timing) -> str:
    if timing.failure == "time":
        return f"> {duration(timing.seconds)}"
    return timing.failure or duration(timing.seconds)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, each row as soon as it is computed."""
    print("\n| " + " | ".join(header) + " |\n|" + " --- |" * len(header), flush=True)
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def run_sections(
    description: str,
    sections: Sequence[Callable[[argparse.Namespace], None]],
    add: Callable[[argparse.ArgumentParser], object] | None = None,
) -> None:
    """The command line of a benchmark: run the named sections, or all, each under its docstring."""
    by_name = {section.__name__: section for section in sections}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of: {', '.join(by_name)}")
    parser.add_argument("--seconds", type=float, default=10, help="the time cap for one call")
    if add is not None:
        add(parser)
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(by_name):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    for name in haversack.__all__:
        getattr(haversack, name)  # so that no call's time holds an import
    for name in arguments.sections or by_name:
        print(f"\n### {by_name[name].__doc__}", flush=True)
        by_name[name](arguments)


def timed(call: Callable[..., Any], *arguments: Any, seconds: float = 60, **keywords: Any) -> Timing:
    """`measure` for a call that needs no set-up."""
    return measure(lambda: lambda: call(*arguments, **keywords), seconds)


def ratio(peer: Timing, ours: Timing) -> str:
    """How many times as fast we are. A peer that ran out of time gives a lower limit, and one that failed none."""
    return ("> " if peer.failure == "time" else "") + figure(peer.seconds / ours.seconds)


def slope(xs: Sequence[float], ys: Sequence[float]) -> float:
    """The exponent of the least-squares power law."""
    return statistics.linear_regression(list(map(math.log, xs)), list(map(math.log, ys))).slope
