"""The best answer so far and a proven bound, which engines tighten until they meet."""

from collections.abc import Callable
from typing import Any

from haversack.model.integers import NO_ITEMS, Positions
from haversack.model.run import LimitReached, Run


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

    def offer(self, value: int, items: Positions, engine: str) -> None:
        """Keep a feasible selection, its positions in any order, if it is the best yet."""
        if value > self._best[0]:
            self._best = (value, items)
            self.engine = engine

    def tighten(self, bound: int, engine: str) -> None:
        """Take note that no selection is worth more than both ``bound`` and the incumbent."""
        bound = max(bound, self._best[0])
        if bound < self.bound:
            self.bound = bound
            self.engine = engine


def run_engine(engine: Callable[..., object], *arguments: Any) -> str | None:
    """Call an engine. Returns the status that cut it short, or None if it ran to its end."""
    try:
        engine(*arguments)
    except LimitReached as limit:
        return limit.status
    except MemoryError:
        return "memory_limit"
    except KeyboardInterrupt:
        return "interrupted"
    return None
