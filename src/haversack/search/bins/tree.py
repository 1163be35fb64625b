"""The exact search: bin completion.

A node picks an item that has few completions, and tries each. What is left is again a plain order, so that no branch
changes the search for patterns.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from haversack.model.run import WorkSpent
from haversack.search.bins.market import Market, size_quote
from haversack.search.bins.order import NO_BINS, Order, Plan
from haversack.search.bins.propagation import Node, propagated
from haversack.search.bins.standing import Best

MOST_REMEMBERED_BYTES, ENTRY_BYTES = 1 << 26, 120
NODE_WORK = 30_000
NARROW, NARROW_WORK = 8, 20_000  # completions, and the work to count them for each kind
FEW_ITEMS, MOST_ITEMS, TIGHTNESS, MOST_DEAD_ENDS = 30, 5000, 200, 50


class Tree(ABC):
    """Depth-first searches on one order. One that is cut short leaves its refuted nodes to the next."""

    def __init__(self, market: Market) -> None:
        self.market, self.run = market, market.run
        self.patience = math.inf  # once the run's work is past this, a dead end stops the search as a limit would
        counts = market.order.counts
        self._refuted: dict[bytes, int] = {}  # for some counts, the most bins that are known to be too few
        self._key_type = np.min_scalar_type(counts.max())
        self._entry_bytes = ENTRY_BYTES + len(counts) * self._key_type.itemsize

    @abstractmethod
    def steps(self, node: Node, last: Plan) -> Iterator[Plan]:
        """Bins to pack after ``last``, never more than the node has. If its answer is yes, one step keeps it so."""

    def settle(self, best: Best) -> None:
        while not best.settled:
            goal = best.goal
            plan = self.search(Node(self.market.order.counts, goal))
            if plan is None:
                best.tighten(goal + 1, "tree")
            else:
                best.offer(plan, "tree")

    def search(self, root: Node) -> Plan | None:
        """A plan that answers the question, or None if there is none."""
        path = [(NO_BINS, root, self.steps(root, NO_BINS))]
        while path:
            _, node, untried = path[-1]
            step = next(untried, None)
            if step is None:
                self._remember(node)
                path.pop()
                if path and self.run.work > self.patience:
                    raise WorkSpent
                continue
            with self.run.stage("tree") as stage:
                stage.work = NODE_WORK
                child = node.after(step)
                if not child.counts.any():
                    return Plan.of_all([*(taken for taken, _, _ in path), step])
                self.run.require(len(path) * 5 * child.counts.nbytes)
                if self._refuted.get(self._key(child), 0) < child.bins:
                    path.append((step, child, self.steps(child, step)))
        return None

    def _key(self, node: Node) -> bytes:
        return node.counts.astype(self._key_type).tobytes()

    def _remember(self, node: Node) -> None:
        if len(self._refuted) * self._entry_bytes > min(MOST_REMEMBERED_BYTES, self.run.free_memory // 2):
            self._refuted.clear()
        self._refuted[self._key(node)] = node.bins


class NarrowTree(Tree):
    """Goes by sizes alone, which is enough where the bins must be all but full.

    It gives up, as if the work allowed were spent, after many dead ends, or where every item has many completions.
    """

    @staticmethod
    def suits(order: Order, bins: int) -> bool:
        all_but_full = (bins * order.capacity - order.total) * TIGHTNESS <= order.capacity
        return order.copies <= FEW_ITEMS or (all_but_full and order.copies <= MOST_ITEMS)

    def steps(self, node: Node, last: Plan) -> Iterator[Plan]:
        if len(self._refuted) > MOST_DEAD_ENDS:
            raise WorkSpent
        market, quote = self.market, size_quote(self.market.order)
        state = propagated(market, node, quote, NARROW, NARROW_WORK)
        if state is None:
            return
        if state.needs is None:
            yield state.forced
            return
        kind = int(np.where(state.numbers > 0, state.numbers, np.inf).argmin())
        listed, complete = market.completions(kind, state.needs, NARROW, NARROW_WORK)
        if not complete:
            raise WorkSpent
        # Few items first, since small ones are the easiest to place later.
        for pattern in np.argsort(listed.totals(np.ones_like(node.counts)), kind="stable"):
            yield Plan.of_all([state.forced, listed.once(pattern)])
