"""The exact search: branch on which items are taken, and leave it to bin packing where they go.

A node that has only one selection left is a question of bin packing, so the search is complete whatever the LP does.
"""

import heapq
import math
import os
from itertools import count

import numpy as np

from haversack.model.integers import Ints, Mask, sized_for
from haversack.search.bins.market import Floats
from haversack.search.bins.order import Counts
from haversack.search.knapsack.problem import total
from haversack.search.multiple.fleet import Best, Fleet
from haversack.search.multiple.node import Node, Proof
from haversack.search.multiple.relaxation import Relaxation
from haversack.search.multiple.split import Split
from haversack.search.multiple.surrogate import Surrogate

NODE_WORK, WORK_AN_ITEM, NODE_BYTES = 120_000, 200, 500
SURROGATE_WORK, PACKING_WORK = 200_000, int(float(os.environ.get("PW",2e7)))
FRACTION = 1e-4  # the LP's number is whole if it is this near one


class Tree:
    """A best-first search that can be cut short at any stage, and taken up again."""

    def __init__(self, relaxation: Relaxation, capacity: int, best: Best) -> None:
        self.relaxation, self.capacity, self.best = relaxation, capacity, best
        self.fleet, self.run, self.nodes = relaxation.fleet, best.run, 0
        self._numbers = count()
        self._open: list[tuple[int, int, Node]] = []  # the highest bound first, and then the newest
        self._tried: dict[bytes, float] = {}  # the work given to packing a selection; infinite once that is decided
        self._push(Node.root(self.fleet.counts), best.bound)

    @property
    def first(self) -> Node:
        """The most promising node."""
        return self._open[0][2]

    def _push(self, node: Node, bound: int) -> None:
        heapq.heappush(self._open, (-bound, -next(self._numbers), node))

    def step(self) -> None:
        """Replace the first node by its children. It stays as it is if a limit ends the step."""
        with self.run.outer_stage("tree") as stage:
            stage.work = NODE_WORK + WORK_AN_ITEM * self.fleet.size
            self.nodes += 1
            stage.notes["nodes"] = self.nodes
            self.run.require((len(self._open) + len(self._tried)) * (NODE_BYTES + 16 * self.fleet.size))
            bound, children = self._expanded(self.first, -self._open[0][0])
        heapq.heappop(self._open)
        for child in children:
            if not child.is_empty:
                self._push(child, bound)
        self.best.tighten(max(-self._open[0][0] if self._open else 0, self.best.goal), "tree")

    def _expanded(self, node: Node, bound: int) -> tuple[int, list[Node]]:
        """A bound for the node, and nodes that hold whatever in it could beat the goal."""
        fleet, best, relaxation = self.fleet, self.best, self.relaxation
        limit, selection = self._knapsack(node, fleet.weights, self.capacity)
        bound, selections, proof = min(bound, limit), [selection], None
        if bound <= best.goal:
            return bound, []
        for proof in relaxation.rounds(node, fleet.capacities):
            bound = min(bound, proof.bound(node))
            if bound <= best.goal:
                return bound, []
            if relaxation.reaches(bound):
                break
        if proof is not None:
            limit, selection = self._knapsack(node, proof.prices, proof.worth)
            bound = min(bound, limit)
            if os.environ.get("PP"): selections.append(selection)

        taken = relaxation.taken
        if np.array_equal(node.low, node.high):
            work = max(PACKING_WORK, 2 * self._tried.get(node.low.tobytes(), 0))
            return bound, [] if self._pack(node.low, proof, work) else [node]
        if (abs(taken - np.rint(taken)) < FRACTION).all():
            self._pack(np.clip(np.rint(taken).astype(np.int64), node.low, node.high), proof, PACKING_WORK)
        for selection in selections:
            self._pack(selection, proof, 0)
        if bound <= best.goal:
            return bound, []
        return bound, children(fleet, node if proof is None else proof.narrowed(node, best.goal), taken)

    def _knapsack(self, node: Node, sizes: Ints, room: int) -> tuple[int, Counts]:
        """A bound on the node's selections whose sizes total at most ``room``, or -1 if it has none; and a good one."""
        fleet, sure = self.fleet, np.where(sizes > 0, node.low, node.high)
        room -= total(sizes.astype(object), sure)
        if room < 0:
            return -1, sure
        sizes, free = np.maximum(sizes, 1), node.high - sure
        most = total(sizes.astype(object), free)
        rest = Surrogate(fleet._replace(weights=sized_for(sizes, most + int(sizes.max()))), free, min(room, most), self.run)
        rest.improve(SURROGATE_WORK)
        return total(fleet.profits, sure) + rest.bound, sure + rest.items

    def _pack(self, selection: Counts, proof: Proof | None, work: float) -> bool:
        """Try to load a selection, with ``work`` for the exact search. Returns whether it is then of no more interest."""
        fleet, best, key = self.fleet, self.best, selection.tobytes()
        if total(fleet.profits, selection) <= best.goal or total(fleet.weights, selection) > self.capacity:
            return True
        if proof is not None and total(proof.prices.astype(object), selection) > proof.worth:
            return True
        if self._tried.get(key, -1) < work:
            split = Split(fleet, selection, self.run)
            best.keep(split.search(1, self.relaxation.random), "tree")
            if work and total(fleet.profits, selection) > best.value:
                split.decide(work)
                best.keep(split.loading, "tree")
            self._tried[key] = math.inf if split.refuted or total(fleet.profits, selection) <= best.value else work
        return self._tried[key] == math.inf


def children(fleet: Fleet, node: Node, taken: Floats) -> list[Node]:
    """Split the node where the LP's solution lies: by the number of copies, or by one item. The last is searched first."""
    free, taken = node.low < node.high, np.clip(taken, node.low, node.high)
    if not free.any():
        return [node]
    number = float(taken.sum())
    if abs(number - round(number)) > 100 * FRACTION and node.fewest < number < node.most:
        cut, point = math.ceil(number), number
        halves = [node._replace(most=cut - 1), node._replace(fewest=cut)]
    else:
        # A heavy item in part, or failing that one that is taken and need not be.
        doubts = abs(taken - np.rint(taken)) + FRACTION * (taken > node.low + 0.5)
        item = int(np.where(free, doubts * fleet.weights.astype(float), -1).argmax())
        point = float(taken[item])
        cut = min(max(math.ceil(point - FRACTION), int(node.low[item]) + 1), int(node.high[item]))
        better, worse = _rivals(fleet, item)
        low, high = np.where(better, fleet.counts, node.low), np.where(worse, 0, node.high)
        low[item], high[item] = cut, cut - 1
        halves = [node._replace(high=high), node._replace(low=low)]
    return halves if point > cut - 0.5 else halves[::-1]


def _rivals(fleet: Fleet, item: int) -> tuple[Mask, Mask]:
    """The items that dominate this one, and those that it dominates: no heavier, and with no less profit.

    An item can take the place of one that it dominates. So some optimum takes a copy of an item only if it takes all
    copies of those that dominate it. Among equals, the first dominates.
    """
    better = (fleet.profits >= fleet.profits[item]) & (fleet.weights <= fleet.weights[item])
    worse = (fleet.profits <= fleet.profits[item]) & (fleet.weights >= fleet.weights[item])
    positions = np.arange(fleet.size)
    return better & (~worse | (positions < item)), worse & (~better | (positions > item))
