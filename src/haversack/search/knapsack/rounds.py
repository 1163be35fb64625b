"""The schedule for a residual knapsack: the tools take turns of growing size, by counted work.

The next turn goes to the tool whose work so far, with that turn, is least for its priority. A tool's priority
rises when it shows that it suits the numbers, so the others then cost only a fraction on top.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from haversack.fptas.knapsack.scheme import approximate_knapsack
from haversack.search.knapsack.choices import Choices
from haversack.search.knapsack.core import CoreSearch
from haversack.search.knapsack.cuts import Cut, best_cut, line_numbers
from haversack.search.knapsack.prices import Options
from haversack.search.knapsack.residual import Residual
from haversack.search.knapsack.squeeze import Squeeze

# Priorities, against 1 for the core. Chosen on Pisinger's classes and the instances of Jooken et al.
UNPROVEN, PROMISING, CLEARLY_BEST = 0.25, 2.0, 32.0


class Tool(ABC):
    """``cost`` is the predicted work of the next turn."""

    priority = 1.0

    def __init__(self, residual: Residual, cost: int) -> None:
        self.residual, self.cost, self.spent = residual, cost, 0

    @property
    def bytes(self) -> int:
        """The memory kept between turns."""
        return 0

    @abstractmethod
    def turn(self) -> None: ...


class CoreTool(Tool):
    def __init__(self, residual: Residual) -> None:
        super().__init__(residual, 15_000 + 4 * len(residual))
        self.core = CoreSearch(residual.profits, residual.weights, residual.capacity, residual.run)
        self.states = 800

    @property
    def bytes(self) -> int:
        return self.core.kernel.bytes

    def turn(self) -> None:
        self.core.advance(self.residual, self.cost, self.states, self.states, self.residual.run.free_memory)
        self.cost, self.states = 2 * self.cost, min(2 * self.states, 1 << 31)


class CardinalityTool(Tool):
    """Looks for a cut on its first turn, and again when a better incumbent might give one. Then searches."""

    priority = PROMISING

    def __init__(self, residual: Residual) -> None:
        super().__init__(residual, 25_000 + 8 * len(residual))
        self.options = Options(residual.profits, residual.weights, residual.capacity, None, residual.run)
        self.cut: Cut | None = None
        self.choices: Choices | None = None
        self.tried_at, self.width = -1, 256

    def turn(self) -> None:
        residual = self.residual
        with residual.run.stage("cardinality") as stage:
            if self.cut is None:
                stage.work = self._look_for_cut()
                self.cost = 4 * self.cost if self.cut is None else 100_000 + 20 * len(residual)
                return
            self.choices = self.choices or Choices(self.options, self.cut, binds=False)
            stage.work = self.choices.search(residual, self.width, "cardinality")
            self.width, self.cost = 4 * self.width, 3 * stage.work

    def _look_for_cut(self) -> int:
        residual, options = self.residual, self.options
        if residual.value == self.tried_at:
            return 0
        self.tried_at, options.work = residual.value, 0
        lines = line_numbers(residual.profits, residual.weights) if residual.copies is None else None
        items = np.ones(len(residual), np.int64) if residual.copies is None else residual.copies
        cut = best_cut(options, [items] if lines is None else [items, lines], residual.value)
        # A cut is worth searching with if it takes a fair part off the gap.
        if cut is not None and cut.bound - residual.value < 0.75 * (residual.bound - residual.value):
            self.cut = cut
        if cut is not None:
            residual.tighten(math.floor(cut.bound), "cardinality")
        return options.work + 12 * len(residual)


class SqueezeTool(Tool):
    priority = UNPROVEN

    def __init__(self, residual: Residual) -> None:
        self.squeeze: Squeeze | None = None
        self.width = 16
        super().__init__(residual, 20_000 + 8 * self.width * len(residual))

    @property
    def bytes(self) -> int:
        return self.squeeze.kernel.bytes if self.squeeze else 0

    def turn(self) -> None:
        residual, run = self.residual, self.residual.run
        self.squeeze = self.squeeze or Squeeze(residual)
        gap, work = residual.bound - residual.value, run.work
        bound = residual.bound
        self.squeeze.round(self.width, run.free_memory)
        if bound - residual.bound > gap // 8:
            self.priority = CLEARLY_BEST
        self.width, self.cost = 4 * self.width, 4 * (run.work - work)


class Rounds:
    """The tools, taking turns on one residual."""

    def __init__(self, residual: Residual) -> None:
        self.residual = residual
        self.tools: list[Tool] = [CoreTool(residual), CardinalityTool(residual), SqueezeTool(residual)]
        self.spent = 0

    @property
    def bytes(self) -> int:
        return sum(tool.bytes for tool in self.tools)

    def advance(self, budget: Callable[[], float]) -> None:
        """Take turns until the incumbent is settled, the next would overrun the budget, or no tool is left.

        A tool that runs out of memory drops out, which frees its memory for the others.
        """
        run = self.residual.run
        while self.tools and not self.residual.settled:
            run.check()
            tool = min(self.tools, key=lambda each: (each.spent + each.cost) / each.priority)
            if self.spent + tool.cost > budget():
                return
            others, before = self.bytes - tool.bytes, run.work
            run.held += others
            try:
                tool.turn()
            except MemoryError:
                self.tools.remove(tool)
            finally:
                run.held -= others
            tool.spent += run.work - before
            self.spent += run.work - before


def finish_by_scheme(residual: Residual) -> None:
    """Settle what the rounds did not, by the paper's scheme. Without slack, they ran out of memory."""
    residual.run.stop_proving()
    if residual.settled:
        return
    if not residual.slack:
        raise MemoryError
    approximate_knapsack(residual.profits, residual.weights, residual.capacity, residual)
