"""The schedule for a residual knapsack: the tools take turns of growing size, by counted work.

The next turn goes to the tool whose work so far, with that turn, is least for its priority. A tool's priority
rises when it shows that it suits the numbers, so the others then cost only a fraction on top.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from haversack.fptas.knapsack.scheme import approximate_knapsack
from haversack.model.integers import Ints
from haversack.search.knapsack.choices import Branches
from haversack.search.knapsack.core import CoreSearch
from haversack.search.knapsack.cuts import branch_on_count, highest_bound, line_numbers
from haversack.search.knapsack.prices import Options
from haversack.search.knapsack.residual import Residual
from haversack.search.knapsack.squeeze import Squeeze
from haversack.search.knapsack.surrogate import by_surrogate

# Priorities, against 1 for a tool that has shown nothing yet.
# Chosen on Pisinger's classes and the instances of Jooken et al.
LEAST, PROMISING, CLEARLY_BEST = 1 / 8, 4.0, 32.0
GRINDING_DEPTH = 8  # work for each state on the list, at which the core's priority is 1


class Tool(ABC):
    """``cost`` is the predicted work of the next turn."""

    priority = 1.0

    def __init__(self, residual: Residual, cost: float) -> None:
        self.residual, self.cost, self.spent = residual, cost, 0

    @property
    def bytes(self) -> int:
        """The memory kept between turns."""
        return 0

    @abstractmethod
    def turn(self) -> None: ...


class CoreTool(Tool):
    """Goes on with the opening's core if there is one, and otherwise starts on the residual."""

    def __init__(self, residual: Residual, opening: CoreSearch | None) -> None:
        super().__init__(residual, 30_000)
        self.core = opening or CoreSearch(residual.profits, residual.weights, residual.capacity, residual)
        self.states = 2048

    @property
    def bytes(self) -> int:
        return self.core.kernel.bytes

    def turn(self) -> None:
        self.core.advance(int(self.cost), self.states, self.states)
        self.cost, self.states = 2 * self.cost, min(2 * self.states, 1 << 31)
        # A list that still multiplies with each item may soon hit the bound. One that grinds on seldom ends soon.
        growing = GRINDING_DEPTH * self.core.kernel.states / (self.spent + self.cost / 2)
        self.priority = min(max(growing, LEAST), PROMISING)


class CardinalityTool(Tool):
    """Its first turn bounds selections on either side of the LP's count. If that helps, later turns search."""

    priority = PROMISING

    def __init__(self, residual: Residual, count: Callable[[Residual], Ints | None], cost: int) -> None:
        super().__init__(residual, cost + 4 * len(residual))
        self.count, self.width = count, 256
        self.branches: Branches | None = None

    def turn(self) -> None:
        residual = self.residual
        with residual.run.stage("cardinality") as stage:
            if self.branches is None:
                stage.work = self._branch()
                return
            gap = residual.bound - residual.value
            stage.work = self.branches.search(residual, self.width, "cardinality")
            self.width, self.cost = 4 * self.width, 3 * stage.work
            self.priority = (
                2 * PROMISING if 2 * (residual.bound - residual.value) < gap else max(self.priority / 2, 1)
            )

    def _branch(self) -> int:
        residual = self.residual
        self.cost, counts = math.inf, self.count(residual)
        if counts is None:
            return 0
        options = Options(residual.profits, residual.weights, residual.capacity, None, residual.run)
        cuts = branch_on_count(options, counts)
        if cuts and highest_bound(cuts) < residual.bound:
            residual.tighten(highest_bound(cuts), "cardinality")
            self.branches, self.cost = Branches(options, cuts), 60_000 + 8 * len(residual)
            self.branches.bounds = [by_surrogate(options, cut, residual) for cut in cuts]
            residual.tighten(max(self.branches.bounds), "cardinality")
        return options.work + 4 * len(residual)


def _count_items(residual: Residual) -> Ints:
    return np.ones(len(residual), np.int64) if residual.copies is None else residual.copies


def _count_lines(residual: Residual) -> Ints | None:
    return line_numbers(residual.profits, residual.weights) if residual.copies is None else None


class SqueezeTool(Tool):
    def __init__(self, residual: Residual) -> None:
        self.squeeze: Squeeze | None = None
        self.width = 64
        super().__init__(residual, 20_000 + self.width * len(residual))

    @property
    def bytes(self) -> int:
        return self.squeeze.kernel.bytes if self.squeeze else 0

    def turn(self) -> None:
        residual, run = self.residual, self.residual.run
        self.squeeze = self.squeeze or Squeeze(residual)
        gap, work = residual.bound - residual.value, run.work
        bound = residual.bound
        self.squeeze.round(self.width)
        if bound - residual.bound > gap // 8:
            self.priority = CLEARLY_BEST
        elif residual.bound - residual.value < gap:
            self.priority = min(2 * self.priority, CLEARLY_BEST)
        self.width, self.cost = 4 * self.width, 3 * (run.work - work)


class Rounds:
    """The tools, taking turns on one residual."""

    def __init__(self, residual: Residual, opening: CoreSearch | None = None) -> None:
        self.residual = residual
        self.tools: list[Tool] = [
            CardinalityTool(residual, _count_items, 0 if opening else 40_000),
            CoreTool(residual, opening),
            CardinalityTool(residual, _count_lines, 150_000),
            SqueezeTool(residual),
        ]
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
            if self.spent + tool.cost >= budget():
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
