"""The knapsack engine's tools, as the schedule sees them: what a turn does, costs and promises."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

from haversack.model.incumbent import Standing
from haversack.search.knapsack.bounds import PricedBound
from haversack.search.knapsack.core import Core, advance, core_of
from haversack.search.knapsack.flips import WORK_PER_WIDTH, search_near
from haversack.search.knapsack.lp import LinearProgram
from haversack.search.knapsack.priced_squeeze import PricedSqueeze
from haversack.search.knapsack.problem import Problem
from haversack.search.knapsack.squeeze import Squeeze, first_round_work, is_lumpy
from haversack.search.knapsack.tree import NODE_WORK, Tree
from haversack.search.knapsack.views import Bundled

# Priorities, against 1 for a tool that has shown nothing yet. Chosen on Pisinger's classes, the instances of Jooken
# et al., and price lists.
LEAST, SAFEGUARD, PROMISING, LUMPY_PRIORITY, CLEARLY_BEST = 1 / 8, 1 / 2, 4.0, 16.0, 32.0

FIRST_CORE_WORK, LEAST_PARTNERS = 40_000, 2048
WORK_PER_STATE = 8  # for one step of the core, and pairing after it
GRINDING_DEPTH = 24  # work for each state on the list, at which the core's priority is 1
FIRST_FLIP_WIDTH, FEW_ITEMS = 1024, 150
FIRST_REVIEW, STALLED_SHARE = 10_000_000, 0.9  # work, and a share of the gap
TREE_WORK_PER_ITEM = 20  # for its first step
TREE_BYTES_PER_ITEM, NODE_BYTES_PER_ITEM = 400, 16  # an open node keeps the tallies of its limits and its split
FIRST_SQUEEZE_WIDTH, SQUEEZE_SETUP_WORK = 64, 60_000


class Tool(ABC):
    """Works on a problem, as ``standing`` sees it. ``cost`` is the predicted work of the next turn."""

    priority = 1.0
    can_retry = True  # after running out of memory

    def __init__(self, problem: Problem, standing: Standing, cost: float) -> None:
        self.problem, self.standing, self.cost, self.spent = problem, standing, cost, 0

    @property
    def bytes(self) -> int:
        """The memory kept between turns."""
        return 0

    def release(self) -> None:  # noqa: B027
        """Give back the memory that others may still refer to."""

    @abstractmethod
    def turn(self) -> None: ...


class CoreTool(Tool):
    """Goes on with the opening's core if there is one."""

    can_retry = False

    def __init__(self, problem: Problem, standing: Standing, opening: Core | None = None) -> None:
        self.core, self.work = opening or core_of(problem), FIRST_CORE_WORK
        super().__init__(problem, standing, max(self.work, WORK_PER_STATE * self.core.states))

    @property
    def bytes(self) -> int:
        return self.core.bytes

    def release(self) -> None:
        self.core.release()

    def turn(self) -> None:
        core = self.core
        advance(core, self.standing, self.work, max(core.states, LEAST_PARTNERS))
        self.work *= 2
        self.cost = max(self.work, WORK_PER_STATE * core.states)
        # A list that still multiplies with each item may soon hit the bound, and a table soon runs out of items. A
        # list that grinds on seldom ends soon.
        growing = GRINDING_DEPTH * core.states / (self.spent + self.cost)
        self.priority = min(max(growing, 1 if core.is_tabled else LEAST), PROMISING)


class FlipTool(Tool):
    """Ever wider passes around the LP optimum: what the core is to a problem without quotas."""

    def __init__(self, problem: Problem, standing: Standing) -> None:
        self.width = FIRST_FLIP_WIDTH
        super().__init__(problem, standing, self.width * WORK_PER_WIDTH)
        # Among few items the first pass is often exact. After it, these passes are only a safeguard for the tree.
        self.priority = CLEARLY_BEST if len(problem) <= FEW_ITEMS else SAFEGUARD

    def turn(self) -> None:
        standing = self.standing
        with standing.run.stage("flips") as stage:
            stage.notes["width"] = self.width
            lp = LinearProgram(self.problem, standing.run)
            vertex = lp.solve(self.problem.limits)
            priced = PricedBound(lp, vertex.limits, vertex.prices)
            standing.tighten(search_near(lp, vertex, priced, standing, self.width, []), "flips")
            stage.work = lp.work
        self.width *= 4
        self.cost, self.priority = self.width * WORK_PER_WIDTH, SAFEGUARD


class TreeTool(Tool):
    """One step of branch and bound a turn."""

    priority = 2.0

    def __init__(self, problem: Problem, standing: Standing) -> None:
        super().__init__(problem, standing, 2 * NODE_WORK + TREE_WORK_PER_ITEM * len(problem))
        self.tree: Tree | None = None
        self.is_lumpy = not problem.has_quotas and is_lumpy(problem)
        self.next_review, self.reviewed_gap, self.was_stalled = FIRST_REVIEW, math.inf, False

    @property
    def bytes(self) -> int:
        if self.tree is None:
            return 0
        return (TREE_BYTES_PER_ITEM + NODE_BYTES_PER_ITEM * len(self.tree.open)) * len(self.problem)

    def turn(self) -> None:
        standing = self.standing
        with standing.run.stage("branching") as stage:
            standing.run.require(self.bytes or TREE_BYTES_PER_ITEM * len(self.problem))
            before = self.tree.lp.work if self.tree else 0
            self.tree = tree = self.tree or Tree(LinearProgram(self.problem, standing.run), standing)
            tree.step()
            stage.work, stage.notes["branches"] = tree.lp.work - before, tree.branchings
        self.cost = tree.next_cost
        suits = (tree.branchings or self.problem.has_quotas) and not self.is_lumpy
        self.priority = PROMISING if suits and not self._is_stalled() else SAFEGUARD

    def _is_stalled(self) -> bool:
        """Whether the gap hardly moved while the tree's work last doubled."""
        if self.spent >= self.next_review:
            gap = self.standing.bound - self.standing.value
            self.was_stalled = gap > STALLED_SHARE * self.reviewed_gap
            self.next_review, self.reviewed_gap = 2 * self.spent, gap
        return self.was_stalled


class SqueezeTool(Tool):
    """Rounds of the squeeze, each four times as wide."""

    def __init__(self, problem: Problem, standing: Standing) -> None:
        self.squeeze: Squeeze | PricedSqueeze | None = None
        self.width = FIRST_SQUEEZE_WIDTH
        super().__init__(problem, standing, SQUEEZE_SETUP_WORK + first_round_work(problem))
        if is_lumpy(problem):
            self.priority = LUMPY_PRIORITY
        elif problem.has_quotas:
            self.priority = SAFEGUARD / 2  # it sees only a relaxation of them

    @property
    def bytes(self) -> int:
        return self.squeeze.bytes if self.squeeze else 0

    def start(self) -> Squeeze | PricedSqueeze:
        if self.problem.has_quotas:
            return PricedSqueeze(self.problem, self.standing)
        return Squeeze(Bundled(self.problem, self.standing))

    def turn(self) -> None:
        standing, run = self.standing, self.standing.run
        self.squeeze = self.squeeze or self.start()
        bound, gap, work = standing.bound, standing.bound - standing.value, run.work
        self.squeeze.round(self.width)
        if bound - standing.bound > gap // 8:
            self.priority = CLEARLY_BEST
        elif standing.bound - standing.value < gap:
            self.priority = min(2 * self.priority, CLEARLY_BEST)
        elif self.priority <= 1:
            self.priority = max(self.priority / 2, LEAST)
        if self.problem.groups is not None:
            self.priority = min(self.priority, SAFEGUARD)  # it ignores groups, so its progress soon ends
        self.width *= 4
        self.cost = 3 * (run.work - work) if self.squeeze.can_go_on else math.inf


def all_tools(problem: Problem, standing: Standing, running: Sequence[Tool] = ()) -> list[Tool]:
    """The ``running`` tools, and a new one of each other kind that suits the problem."""
    if problem.has_quotas:
        return [TreeTool(problem, standing), FlipTool(problem, standing), SqueezeTool(problem, standing)]
    return [
        TreeTool(problem, standing),
        *(running or [CoreTool(problem, standing)]),
        SqueezeTool(problem, standing),
    ]
