"""The best answer so far and a proven bound, which engines tighten until they meet."""

from collections.abc import Callable
from typing import Any, Protocol

from haversack.model.integers import NO_ITEMS, Positions
from haversack.model.numbers import Unit
from haversack.model.run import LimitReached, Run


class Standing(Protocol):
    """An incumbent as an engine sees it, possibly from inside a smaller problem."""

    @property
    def run(self) -> Run: ...
    @property
    def value(self) -> int: ...
    @property
    def bound(self) -> int: ...
    @property
    def slack(self) -> int: ...
    @property
    def settled(self) -> bool: ...
    def offer(self, value: int, items: Positions, engine: str) -> None: ...
    def tighten(self, bound: int, engine: str) -> None: ...


def usable_slack(standing: Standing) -> int:
    """The slack, but no more than the gap, so that a kernel's integers hold the value plus it."""
    return max(min(standing.slack, standing.bound - standing.value), 0)


class Incumbent:
    """A feasible selection and an upper bound on the optimum, in scaled integers.

    Both are valid at every moment, because a limit or Ctrl-C can end the solve at any one.
    """

    __slots__ = ("_best", "bound", "engine", "run")

    def __init__(self, run: Run, bound: int) -> None:
        self.run = run
        self.bound = bound
        self.engine = "fptas" if run.method == "fptas" else "greedy"  # the last one to improve either side
        self._best = (0, NO_ITEMS)  # one tuple, so that Ctrl-C cannot part a value from its items

    @property
    def value(self) -> int:
        return self._best[0]

    @property
    def items(self) -> Positions:
        return self._best[1]

    @property
    def slack(self) -> int:
        """How far the bound may stay above the value. Never shrinks, so what it prunes stays pruned."""
        numerator, denominator = self.run.eps.as_integer_ratio()
        return numerator and self._best[0] * numerator // (denominator - numerator)

    @property
    def settled(self) -> bool:
        """Whether the answer is proven to be within eps."""
        gap = self.bound - self._best[0]
        return gap <= 0 or gap <= self.slack

    def show_progress(self, unit: Unit, outer: Callable[[int], int] = int) -> None:
        """Let the run report this incumbent. ``outer`` turns its values into the caller's objective."""
        self.run.standing = lambda: unit.pair(outer(self.value), outer(self.bound))

    def offer(self, value: int, items: Positions, engine: str) -> None:
        """Keep a feasible selection, its positions in any order, if it is the best yet."""
        if value > self._best[0]:
            self._best = (value, items)
            self.engine = engine

    def tighten(self, bound: int, engine: str) -> None:
        """Take note that no selection is worth more than both ``bound`` and the incumbent."""
        value = self._best[0]
        if bound < self.bound and value < self.bound:
            self.bound = bound if bound > value else value
            self.engine = engine


class OffsetIncumbent(Incumbent):
    """An incumbent that starts from any selection, and whose eps is relative to the optimum's distance from ``origin``."""

    __slots__ = ("origin",)

    def __init__(self, run: Run, bound: int, origin: int, value: int = 0, items: Positions = NO_ITEMS) -> None:
        super().__init__(run, bound)
        self.origin, self._best = origin, (value, items)

    @property
    def slack(self) -> int:
        numerator, denominator = self.run.eps.as_integer_ratio()
        above, below = self.value - self.origin, self.origin - self.bound
        return max(above * numerator // (denominator - numerator), below * numerator // denominator, 0)


def run_engine(engine: Callable[..., object], *arguments: Any) -> str:
    """Call an engine. Returns the status of an answer that it leaves short of optimal."""
    try:
        engine(*arguments)
    except LimitReached as limit:
        return limit.status
    except MemoryError:
        return "memory_limit"
    except KeyboardInterrupt:
        return "interrupted"
    return "within_eps"
