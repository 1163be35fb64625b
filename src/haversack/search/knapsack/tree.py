"""Branch and bound on counts.

A node holds the selections within some limits. Branching adds a limit that parts them in two: a count that the LP
makes a fraction is at most its floor, or at least its ceiling. Where no such count lowers the bound by much, the node
is searched instead, with ever wider lists.
"""

import heapq
import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from haversack.model.incumbent import Standing
from haversack.model.integers import NARROW_LIMIT
from haversack.search.knapsack.bounds import MOST_LIMITS, PricedBound
from haversack.search.knapsack.exchange import offer_by_exchange
from haversack.search.knapsack.flips import WORK_PER_WIDTH, search_near
from haversack.search.knapsack.lattice import Lattice
from haversack.search.knapsack.lp import LinearProgram, Vertex, is_fractional
from haversack.search.knapsack.problem import Floats, Limit

FIRST_WIDTH, GROWTH = 128, 4  # of a node's searches
SPLIT_FROM_WIDTH = 512  # a search this wide costs about as much as choosing a split
STUCK_SHARE = 0.7  # of its gap; a node that keeps more is split sooner
NODE_WORK = 100_000

# A split is scored by the product of the shares of the gap that its two sides close.
CLEARLY_GOOD = 0.25  # ends the choice
LEAST_SCORE = 0.002  # for a node that has had only narrow searches; each wider one lowers it
LEAST_SHARE = 0.01  # what a side that closes nothing counts as
LATTICE_CANDIDATES = 2
MORE_CANDIDATES, MORE_FROM_WIDTH = 8, 8192  # a search this wide costs more than trying so many
STALE_FACTOR = 3  # candidates are chosen again once the gap is this much smaller
FEW_LIMITS = 4  # with fewer, one more costs a node little

EARLIER_PLANES = 3
RECENT_NODES = 16
NO_SHARES = np.empty(0)


@dataclass(slots=True)
class Node:
    bound: int  # on its selections that beat the incumbent
    relaxed: int  # the LP's bound, or for a searched node what the search made of it
    vertex: Vertex
    earlier_prices: list[list[float]]  # those of its nearest ancestors
    width: int = 0  # of its last search
    is_stuck: bool = False  # whether that search, or the split that made it, left most of the gap
    best_split: "list[Node] | None" = None  # once the candidates have been tried
    gap_at_split: int = 0
    candidates: int = 0  # how many of the lattice's were allowed then


class Tree:
    """The open nodes hold, between them, every selection that is worth more than ``closed``."""

    def __init__(self, lp: LinearProgram, standing: Standing) -> None:
        self.lp, self.standing = lp, standing
        self.every_item = _every_item(lp)
        self.closed = standing.value
        self.open: list[tuple[int, int, Node]] = []  # a heap: the highest bound first, and then the newest
        self.serials = count()
        self.branchings = 0
        self._recent: deque[Node] = deque()  # the nodes whose shares are kept
        vertex = lp.solve(lp.problem.limits)
        relaxed = PricedBound(lp, vertex.limits, vertex.prices).bound
        self._root = Node(min(relaxed, standing.bound), relaxed, vertex, [])
        self.open.append((-self._root.bound, -next(self.serials), self._root))

    @property
    def next_cost(self) -> float:
        """About the work of the next step."""
        if not self.open:
            return math.inf
        return NODE_WORK + self.open[0][-1].width * GROWTH * WORK_PER_WIDTH // 2

    def step(self) -> None:
        """Lower the highest bound of a node, or try to."""
        node = self.open[0][-1]
        sides = self._work_on(node) if node.bound > self._goal else None
        heapq.heappop(self.open)
        for successor in sides or [node]:
            self._keep(successor)
        self.standing.tighten(max(self.closed, self.open[0][-1].bound) if self.open else self.closed, "branching")

    def _work_on(self, node: Node) -> list[Node] | None:
        """Returns the node's two sides if it is split.

        A node is searched before it is split, since a good answer makes most splits needless. For the root, the
        opening did that. A split is tried once a search fails or costs as much, and taken if it promises more than one.
        """
        if node is self._root and node.best_split is None:
            return self._split(node)
        if (node.is_stuck or node.width >= SPLIT_FROM_WIDTH) and (sides := self._split(node)):
            return sides
        if not node.width:
            offer_by_exchange(self.lp, self._with_shares(node), node.bound, self.standing)
        node.width = max(GROWTH * node.width, FIRST_WIDTH)
        vertex, gap = self._with_shares(node), node.relaxed - self._goal
        priced = PricedBound(self.lp, vertex.limits, vertex.prices)
        bound = search_near(self.lp, vertex, priced, self.standing, node.width, node.earlier_prices)
        node.is_stuck = bound - self._goal > STUCK_SHARE * gap
        node.bound, node.relaxed = min(node.bound, bound), min(node.relaxed, bound)
        return None

    @property
    def _goal(self) -> int:
        return self.standing.value + self.standing.slack

    def _keep(self, node: Node) -> None:
        if node.bound > self._goal:
            heapq.heappush(self.open, (-node.bound, -next(self.serials), node))
        else:
            self.closed = max(self.closed, node.bound)

    def _child(self, parent: Node, limits: tuple[Limit, ...]) -> Node:
        vertex = self.lp.solve(limits, parent.vertex)
        relaxed = PricedBound(self.lp, limits, vertex.prices).bound
        node = Node(
            min(relaxed, parent.bound),
            relaxed,
            vertex,
            [parent.vertex.prices, *parent.earlier_prices][:EARLIER_PLANES],
        )
        self._recent.append(node)
        if len(self._recent) > RECENT_NODES:  # shares would be most of a tree's memory
            oldest = self._recent.popleft()
            oldest.vertex = oldest.vertex._replace(shares=NO_SHARES)
        return node

    def _with_shares(self, node: Node) -> Vertex:
        return self.lp.solve(node.vertex.limits, node.vertex) if node.vertex.shares is NO_SHARES else node.vertex

    def _split(self, node: Node) -> list[Node] | None:
        """The two sides of the best branch, if that promises more than a wider search."""
        gap = node.relaxed - self._goal
        candidates = LATTICE_CANDIDATES if node.width < MORE_FROM_WIDTH else MORE_CANDIDATES
        if candidates > node.candidates or STALE_FACTOR * gap < node.gap_at_split:
            node.gap_at_split, node.candidates = gap, candidates
            best: list[Node] = []
            best_score = 0.0
            for whole, fraction in self._candidates(self._with_shares(node), gap, candidates):
                sides = self._sides(node, whole, math.floor(fraction))
                if sides and (score := self._score(node, sides)) > best_score:
                    best, best_score = sides, score
                if best_score >= CLEARLY_GOOD or self._is_free(node, best):
                    break
            node.best_split = best
        least = LEAST_SCORE * SPLIT_FROM_WIDTH / max(node.width, SPLIT_FROM_WIDTH)
        if not node.best_split or self._score(node, node.best_split) < least:
            return None
        self.branchings += 1
        is_free = self._is_free(node, node.best_split)
        for side in node.best_split:
            side.bound = min(side.bound, node.bound)
            side.is_stuck = side.relaxed - self._goal > STUCK_SHARE * (node.relaxed - self._goal) and is_free
        return node.best_split

    def _candidates(self, vertex: Vertex, gap: int, number: int) -> Iterator[tuple[Limit, float]]:
        """Counts that are a fraction at the vertex, each as a limit that every selection keeps, and that fraction.

        Any whole numbers will do as tallies, so their choice cannot affect what is proven.
        """
        lp, fractional = self.lp, self.lp.fractional(vertex)

        def all_tallies() -> Iterator[Floats]:
            yield self.every_item
            yield from Lattice(lp, vertex, fractional, gap).best(number)

        for tallies in all_tallies() if fractional else ():
            if is_fractional(sum(tallies.item(item) * vertex.shares.item(item) for item in fractional)):
                largest = int(np.abs(tallies).max())
                if (most := largest * lp.copy_total) < NARROW_LIMIT // 2:
                    yield Limit(tallies, -most, most, largest), float(np.add.reduce(tallies * vertex.shares))

    def _score(self, node: Node, sides: list[Node]) -> float:
        """The product of the shares of the gap that the sides close."""
        gap = node.relaxed - self._goal
        shares = [min(max((node.relaxed - side.relaxed) / gap, LEAST_SHARE), 1) for side in sides]
        return math.prod(shares)

    def _is_free(self, node: Node, sides: list[Node]) -> bool:
        """Whether one side is closed, so that the split only adds a limit."""
        return len(node.vertex.limits) < FEW_LIMITS and any(side.relaxed <= self._goal for side in sides)

    def _sides(self, node: Node, whole: Limit, floor: int) -> list[Node]:
        """The nodes whose count is at most ``floor``, and above it. Nothing if that takes too many limits."""
        limits = node.vertex.limits
        place = next((index for index, limit in enumerate(limits) if limit.tallies is whole.tallies), len(limits))
        tallies, low, high, largest = limits[place] if place < len(limits) else whole
        if place >= MOST_LIMITS or not low <= floor < high:
            return []
        halves = Limit(tallies, low, floor, largest), Limit(tallies, floor + 1, high, largest)
        return [self._child(node, (*limits[:place], half, *limits[place + 1 :])) for half in halves]


def _every_item(lp: LinearProgram) -> Floats:
    """A tally of one for each item but the blanks of groups. The problem's own array, if it has a limit on that."""
    tallies = ((lp.loads != 0) | (lp.values != 0)).astype(float)
    return next((limit.tallies for limit in lp.problem.limits if np.array_equal(limit.tallies, tallies)), tallies)
