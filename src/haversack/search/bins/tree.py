"""The exact search: bin completion, with the LP's bound and prices at every node.

A node picks an item that has few completions, and tries each. What is left is again a plain order, so no branch
changes the search for patterns.
"""

from collections.abc import Iterator

import numpy as np

from haversack.search.bins.dive import realised
from haversack.search.bins.generation import NEARLY, Relaxation
from haversack.search.bins.market import Floats, Quote
from haversack.search.bins.order import NO_BINS, Counts, Plan
from haversack.search.bins.propagation import Node, propagated

MOST_COUNTED, COUNTING_WORK = 30, 5000
FIRST_LISTED, LISTING_WORK_EACH, LISTING_GROWTH = 200, 2000, 8
# An item's number of completions counts so many times over if the LP has no doubt of its bin, or if it is unknown.
DECIDED_FACTOR, UNKNOWN_FACTOR = 4, 100
NOISE = 0.2
NODE_WORK = 100_000
MOST_REMEMBERED_BYTES, ENTRY_BYTES = 1 << 26, 120


class Tree:
    """Searches on one order. One that is cut short leaves its refuted nodes, and its hard kinds, to the next."""

    def __init__(self, relaxation: Relaxation, random: np.random.Generator) -> None:
        self.relaxation, self.random, self.run = relaxation, random, relaxation.run
        counts = relaxation.order.counts
        self._failures = np.ones(len(counts))
        self._refuted: dict[bytes, int] = {}  # for some counts, the most bins that are known to be too few
        self._key_type = np.min_scalar_type(counts.max())
        self._entry_bytes = ENTRY_BYTES + len(counts) * self._key_type.itemsize

    def search(self, root: Node) -> Plan | None:
        """A plan that answers the question, or None if there is none."""
        path: list[tuple[Node, Iterator[Plan]]] = [(root, self._steps(root))]
        steps: list[Plan] = []
        while path:
            node, untried = path[-1]
            step = next(untried, None)
            if step is None:
                self._remember(node)
                path.pop()
                del steps[-1:]
                continue
            steps.append(step)
            child = node.after(step)
            if not child.counts.any():
                return Plan.of_all(steps)
            self.run.require(len(path) * 5 * child.counts.nbytes)
            path.append((child, self._steps(child, step)))
        return None

    def _key(self, node: Node) -> bytes:
        return node.counts.astype(self._key_type).tobytes()

    def _remember(self, node: Node) -> None:
        if len(self._refuted) * self._entry_bytes > min(MOST_REMEMBERED_BYTES, self.run.free_memory // 2):
            self._refuted.clear()
        key = self._key(node)
        self._refuted[key] = max(node.bins, self._refuted.get(key, 0))

    def _steps(self, node: Node, last: Plan = NO_BINS) -> Iterator[Plan]:
        """Bins to pack next, never more than the node has. If the answer is yes, it stays so after one of the steps."""
        if self._refuted.get(self._key(node), 0) >= node.bins:
            return
        relaxation, lp = self.relaxation, self.relaxation.lp
        with self.run.stage("tree") as stage:
            stage.work = NODE_WORK
            relaxation.pose(node.counts)
        if any(bound > node.bins for bound in relaxation.rounds()):
            self._failures[last.kinds] += 0.2
            return
        used = np.flatnonzero(lp.amounts > NEARLY)
        used = used[np.argsort(-lp.amounts[used], kind="stable")]
        patterns, amounts, quote = lp.patterns.selected(used), lp.amounts[used], relaxation.quote
        if np.allclose(amounts, amounts.round()):
            plan, left = realised(patterns.repeated(amounts.round().astype(np.int64)), node.counts)
            if not left.any() and plan.bins <= node.bins:
                yield plan

        state = propagated(relaxation.market, node, quote, MOST_COUNTED, COUNTING_WORK)
        if state is None:
            self._failures[last.kinds] += 0.2
            return
        if not state.node.counts.any():
            yield state.forced
            return
        kind = self._branching_kind(state.numbers, patterns, amounts)
        holds_it = patterns.totals(np.arange(len(node.counts)) == kind) > 0
        favoured = patterns.selected(holds_it & patterns.within(state.node.counts))
        for completion in self._completions(state.node, kind, quote, favoured):
            yield Plan.of_all([state.forced, completion])

    def _branching_kind(self, numbers: Counts, patterns: Plan, amounts: Floats) -> int:
        """One with few completions, which the LP splits, and which was in bins that failed."""
        greatest = np.zeros(len(numbers))
        np.maximum.at(greatest, patterns.kinds, patterns.for_pieces(amounts))
        scores = numbers / np.sqrt(self._failures) * self.random.uniform(1, 1 + NOISE, len(numbers))
        scores[greatest > 1 - NEARLY] *= DECIDED_FACTOR
        scores[numbers > MOST_COUNTED] *= UNKNOWN_FACTOR
        return int(np.where(numbers > 0, scores, np.inf).argmin())

    def _completions(self, node: Node, kind: int, quote: Quote, favoured: Plan) -> Iterator[Plan]:
        """All of an item's completions: those that the LP favours, and then the most valuable.

        A long list is made anew at a greater length each time that it runs out. What comes twice is known as refuted.
        """
        market, most = self.relaxation.market, FIRST_LISTED
        needs = node.needs(market.order, quote)
        assert needs is not None, "propagation has checked that"
        while True:
            self.run.require(most * ENTRY_BYTES)
            listed, complete = market.completions(kind, needs, most, most * LISTING_WORK_EACH)
            if complete:
                # Random marks tell patterns apart. A coincidence would only change the order.
                marks = self.random.integers(0, 1 << 30, len(node.counts))
                likeness = listed.totals(marks)[:, None] == favoured.totals(marks)
                ranks = np.column_stack([likeness, np.ones(len(likeness), bool)]).argmax(axis=1)
                yield from map(listed.once, np.lexsort((-listed.times, ranks)))
                return
            yield from map(favoured.once, range(len(favoured.times)))
            yield from map(listed.once, np.argsort(-listed.times, kind="stable"))
            most *= LISTING_GROWTH
            market.set(node.counts, quote, needs.most_room)
