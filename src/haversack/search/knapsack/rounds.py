"""The schedule for a residual knapsack: the tools take turns of growing size, by counted work.

The next turn goes to the tool whose work so far, with that turn, is least for its priority. A tool's priority
rises when it shows that it suits the numbers, so the others then cost only a fraction on top.
"""

from collections.abc import Callable

from haversack.model.incumbent import Standing
from haversack.search.knapsack.problem import Problem
from haversack.search.knapsack.residual import Residual
from haversack.search.knapsack.tools import PROMISING, Tool
from haversack.search.knapsack.views import Bundled

# Beside a tool with this many times its priority, a tool may use only this share of the memory.
OUTRANKED, OUTRANKED_MEMORY = 4, 1 / 8


class Rounds:
    """Tools that take turns until ``standing`` is settled."""

    def __init__(self, tools: list[Tool], standing: Standing) -> None:
        self.tools, self.standing = tools, standing
        self.spent = 0

    @property
    def bytes(self) -> int:
        return sum([tool.bytes for tool in self.tools])

    def release(self) -> None:
        while self.tools:
            self.tools.pop().release()

    def advance(self, budget: Callable[[], float]) -> None:
        """Take turns until the incumbent is settled, the next would overrun the budget, or no tool is left.

        A tool that runs out of memory drops out, which frees its memory for the others.
        """
        run = self.standing.run
        while self.tools and not self.standing.settled:
            run.check()
            tool = min(self.tools, key=lambda each: (each.spent + each.cost) / each.priority)
            if self.spent + tool.cost >= budget():
                return
            if run.proving and run.work + tool.cost > run.proof_work:
                run.stop_proving()
                continue
            others, before = self._kept_from(tool), run.work
            run.held += others
            try:
                tool.turn()
            except MemoryError:
                self._make_room(tool)
            finally:
                run.held -= others
            tool.spent += run.work - before
            self.spent += run.work - before

    def _kept_from(self, tool: Tool) -> int:
        """The memory that a tool may not use: what the others hold, and most of all if one is far more promising."""
        others = self.bytes - tool.bytes
        if any(other.priority >= OUTRANKED * tool.priority and other.priority > PROMISING for other in self.tools):
            return max(others, int(self.standing.run.free_memory * (1 - OUTRANKED_MEMORY)))
        return others

    def _make_room(self, short: Tool) -> None:
        """Drop the tool that ran short, or in its place a less promising one that holds much of the memory."""
        rivals = [tool for tool in self.tools if tool.priority < short.priority and tool.bytes > self.bytes / 8]
        dropped = max(rivals, key=lambda tool: tool.bytes) if rivals and short.can_retry else short
        self.tools.remove(dropped)
        dropped.release()


def finish_by_scheme(residual: Residual) -> None:
    """Settle what the rounds did not, by the paper's scheme. Without slack, they ran out of memory."""
    residual.run.stop_proving()
    if residual.settled:
        return
    if not residual.slack or residual.problem.has_quotas:
        raise MemoryError
    solve_by_scheme(residual.problem, residual)


def solve_by_scheme(problem: Problem, best: Standing) -> None:
    """Settle ``best`` for a problem without quotas, by the paper's scheme alone."""
    from haversack.fptas.knapsack.scheme import approximate_knapsack

    bundled = Bundled(problem, best)
    if not bundled.offer_all("fptas"):
        approximate_knapsack(bundled.profits, bundled.weights, bundled.capacity, bundled)
