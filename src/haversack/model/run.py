"""One solve's options, limits and statistics."""

import math
from collections.abc import Callable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from functools import lru_cache
from numbers import Integral
from time import perf_counter
from typing import Any, Literal, TypeAlias

from haversack.model import machine
from haversack.model.errors import InputError
from haversack.model.numbers import Number, exact

Method: TypeAlias = Literal["auto", "fptas"]
Progress: TypeAlias = Callable[[Any, Any, float], object]
Stats: TypeAlias = dict[str, dict[str, Any]]

EXACT = Fraction(0)
DEFAULT_EPS = Fraction(1, 10**6)
DEFAULT_SCHEME_EPS = Fraction(1, 100)

# Schedules count work, not time, so that answers repeat. A unit is about one state of a list merge: 5 to 10
# nanoseconds. With eps=None this much goes to a proof of optimality, about a quarter of a second.
PROOF_WORK = 25_000_000

PROGRESS_INTERVAL = 0.1  # seconds

# Solves in this context stop, as if by Ctrl-C, once the collection is no longer empty.
CANCELLED: ContextVar[Sized] = ContextVar("cancelled", default=())


class LimitReached(Exception):
    """Unwinds an engine to the public call, which returns the best answer so far with this status.

    The memory limit is a plain `MemoryError` instead, as it is from NumPy and the kernels.
    """

    def __init__(self, status: str) -> None:
        super().__init__(status)
        self.status = status


class WorkSpent(Exception):
    """Unwinds an engine to `Run.allowing`."""


class Run:
    """The checked keywords that every solver takes, and the account of time, memory and work.

    An engine calls ``check`` at least every few tens of milliseconds and hands it to long kernels, calls
    ``require`` before it allocates much, and books its work with ``stage`` or ``record``.
    """

    __slots__ = (
        "_memory", "_next_report", "_threads", "deadline", "eps", "held", "method", "progress",
        "proof_work", "proving", "seed", "standing", "started", "stats", "work", "work_limit",
    )  # fmt: skip

    def __init__(
        self,
        eps: Number | None = None,
        method: str = "auto",
        time_limit: float | None = None,
        memory_limit: int | None = None,
        seed: int | None = None,
        threads: int | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.started = self._next_report = perf_counter()
        self.method = method
        # With eps=None, eps is 0 while `proving` and DEFAULT_EPS once `proof_work` is spent.
        self.proving = eps is None and method == "auto"
        self.proof_work = PROOF_WORK
        self.eps = EXACT if eps is None or (type(eps) is int and eps == 0) else _checked_eps(eps)
        if method != "auto":
            if method != "fptas":
                raise InputError(f"method must be 'auto' or 'fptas', not {method!r}")
            if eps is None:
                self.eps = DEFAULT_SCHEME_EPS
            elif not self.eps:
                raise InputError("method='fptas' needs eps > 0; method='auto' proves optimality")
        self.deadline = None if time_limit is None else self.started + _checked_seconds(time_limit)
        self._memory = machine.usable_memory() // 2 if memory_limit is None else _checked_bytes(memory_limit)
        self.seed = 0 if seed is None else whole_number(seed, "seed", 0)
        self._threads = None if threads is None else whole_number(threads, "threads", 1)
        if progress is not None and not callable(progress):
            raise InputError(f"progress must be callable, not {type(progress).__name__}")
        self.progress = progress
        # Gives the value and bound in the caller's numbers. The public call sets it for `progress`.
        self.standing: Callable[[], tuple[Number, Number]] | None = None
        self.held = 0  # bytes that stay allocated across stages
        self.work = 0
        self.work_limit = math.inf  # see `allowing`
        self.stats: Stats = {}

    @property
    def threads(self) -> int:
        return self._threads or machine.usable_cores()

    @property
    def may_round(self) -> bool:
        """Whether numbers that span more than 128 bits are accepted."""
        return self.proving or self.eps is not EXACT

    @property
    def unlimited(self) -> bool:
        """Whether a search that has no approximation scheme goes on: for eps=0, or an eps with a time limit."""
        return not self.proving and (not self.eps or self.deadline is not None)

    @property
    def free_memory(self) -> int:
        """The bytes that may still be allocated."""
        return self._memory - self.held if self._memory > self.held else 0

    def require(self, size: int) -> None:
        """Stop the solve unless ``size`` more bytes, for a short while, fit the memory limit."""
        if size > self.free_memory:
            raise MemoryError

    def hold(self, size: int) -> None:
        """As ``require``, for bytes that stay allocated. A negative size gives them back."""
        self.require(size)
        self.held += size

    def check(self) -> None:
        """Stop the solve if its time is up, and report progress when that is due."""
        if CANCELLED.get():
            raise KeyboardInterrupt
        if self.deadline is None and self.progress is None:
            return
        now = perf_counter()
        if self.deadline is not None and now >= self.deadline:
            raise LimitReached("time_limit")
        if now >= self._next_report:
            self.report()

    def report(self) -> None:
        if self.progress is not None and self.standing is not None:
            now = perf_counter()
            self._next_report = now + PROGRESS_INTERVAL
            self.progress(*self.standing(), now - self.started)

    def record(self, name: str, since: float, work: int) -> None:
        """Book ``work``, and the time from the ``perf_counter`` reading ``since``, to a stage."""
        self.book(name, perf_counter() - since, work)

    def book(self, name: str, seconds: float, work: int) -> None:
        entry = self.stats.get(name)
        if entry is None:
            self.stats[name] = {"seconds": seconds, "work": work}
        else:
            entry["seconds"] += seconds
            entry["work"] += work
        self.work += work
        if self.proving and self.work >= self.proof_work:
            self.stop_proving()

    def stop_proving(self) -> None:
        """With eps=None, give up the proof of optimality and settle for DEFAULT_EPS."""
        if self.proving:
            self.proving, self.eps = False, DEFAULT_EPS

    def stage(self, name: str) -> "Stage":
        """Check the limits, then book a ``with`` block to a stage, even if it is cut short."""
        self.check()
        if self.work >= self.work_limit:
            raise WorkSpent
        return Stage(self, name)

    @contextmanager
    def allowing(self, work: float) -> Iterator[None]:
        """End a ``with`` block quietly at the first stage that it starts after so much more work."""
        outer = self.work_limit
        self.work_limit = min(self.work + work, outer)
        try:
            yield
        except WorkSpent:
            if self.work >= outer:  # an enclosing block is at its end too
                raise
        finally:
            self.work_limit = outer

    def allowed(self, work: int) -> int:
        """As much of this work as the blocks of `allowing` have left."""
        return int(max(min(work, self.work_limit - self.work), 0))

    @contextmanager
    def outer_stage(self, name: str) -> Iterator["Stage"]:
        """As ``stage``, for a block that holds other stages. Their time is not booked twice."""
        before = self._booked_seconds()
        with self.stage(name) as stage:
            try:
                yield stage
            finally:
                stage.since += self._booked_seconds() - before

    def _booked_seconds(self) -> float:
        return sum(entry["seconds"] for entry in self.stats.values())


class Stage:
    """What a block did: its work, and plain Python values worth showing in ``stats``."""

    __slots__ = ("name", "notes", "run", "since", "work")

    def __init__(self, run: Run, name: str) -> None:
        self.run, self.name, self.since, self.work = run, name, perf_counter(), 0
        self.notes: dict[str, Any] = {}

    def __enter__(self) -> "Stage":
        return self

    def __exit__(self, *_: object) -> None:
        self.run.record(self.name, self.since, int(self.work))
        self.run.stats[self.name].update(self.notes)


def whole_number(number: Any, name: str, least: int) -> int:
    """Check an integer argument."""
    is_integer = type(number) is int or (isinstance(number, Integral) and not isinstance(number, bool))
    if not is_integer or number < least:
        raise InputError(f"{name} must be an integer of at least {least}, not {number!r}")
    return int(number)


def _checked_eps(eps: Any) -> Fraction:
    # Exact arithmetic on a float costs as much as a small solve, and a loop asks for the same eps each time.
    return _remembered_eps(eps) if type(eps) is float else _exact_eps(eps)


def _exact_eps(eps: Any) -> Fraction:
    fraction = exact(eps, "eps")
    if not 0 <= fraction < 1:
        raise InputError(f"eps must be at least 0 and below 1, not {eps}")
    return fraction or EXACT


_remembered_eps = lru_cache(16)(_exact_eps)


def _checked_seconds(time_limit: Any) -> float:
    if type(time_limit) in (int, float) and 0 <= time_limit < 10**12:
        return time_limit
    seconds = exact(time_limit, "time_limit")
    if seconds < 0:
        raise InputError(f"time_limit must not be negative, but is {time_limit}")
    return float(min(seconds, Fraction(10**12)))


def _checked_bytes(memory_limit: Any) -> int:
    size = memory_limit if type(memory_limit) is int else exact(memory_limit, "memory_limit")
    if size < 1:
        raise InputError(f"memory_limit must be a positive number of bytes, not {memory_limit}")
    return min(int(size), 1 << 62) * 4 // 5  # the rest is for what the allocator keeps and the books miss
