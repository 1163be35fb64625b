"""Bin completion with the LP at every node: its bound prunes, and its prices rule out most completions."""

from collections.abc import Iterator

import numpy as np

from haversack.search.bins.dive import realised
from haversack.search.bins.generation import NEARLY, Relaxation
from haversack.search.bins.market import Floats, Needs, Quote
from haversack.search.bins.order import Counts, Plan
from haversack.search.bins.propagation import Node, propagated
from haversack.search.bins.standing import Best
from haversack.search.bins.tree import ENTRY_BYTES, Tree

MOST_COUNTED, COUNTING_WORK = 30, 5000
FIRST_LISTED, LISTING_WORK_EACH, LISTING_GROWTH = 200, 2000, 8
# An item's number of completions counts so many times over if the LP has no doubt of its bin, or if it is unknown.
DECIDED_FACTOR, UNKNOWN_FACTOR = 4, 100
FAILURE_WEIGHT, NOISE = 0.2, 0.2
MARGIN_GROWTH = 4


class PricedTree(Tree):
    """Each search takes other turns, by chance and by what failed before."""

    def __init__(self, relaxation: Relaxation, random: np.random.Generator) -> None:
        super().__init__(relaxation.market)
        self.relaxation, self.random = relaxation, random
        self._failures = np.ones(len(relaxation.order.sizes))
        self._margin = 1

    def settle_near(self, best: Best, patterns: Plan, amounts: Floats) -> None:
        """As `settle`, but first for what an LP solution leaves once all but a few bins of each pattern are fixed.

        That keeps large counts out of the tree. A refutation there proves nothing, so it only widens the margin.
        """
        counts = self.market.order.counts
        while not best.settled and self._margin <= amounts.max() - 1:
            fixed, left = realised(patterns.repeated(np.floor(amounts).astype(np.int64) - self._margin), counts)
            plan = self.search(Node(left, best.goal - fixed.bins))
            if plan is None:
                self._margin *= MARGIN_GROWTH
            else:
                best.offer(Plan.of_all([fixed, plan]), "tree")
        self.settle(best)

    def steps(self, node: Node, last: Plan) -> Iterator[Plan]:
        relaxation, lp = self.relaxation, self.relaxation.lp
        relaxation.pose(node.counts)
        refuted = any(bound > node.bins for bound in relaxation.rounds())
        quote = relaxation.quote
        state = None if refuted else propagated(self.market, node, quote, MOST_COUNTED, COUNTING_WORK)
        if state is None:
            self._failures[last.kinds] += FAILURE_WEIGHT
            return
        if state.needs is None:
            yield state.forced
            return
        used = np.argsort(-lp.amounts, kind="stable")[: np.count_nonzero(lp.amounts > NEARLY)]
        patterns, amounts = lp.patterns.selected(used), lp.amounts[used]
        if np.allclose(amounts, amounts.round()):
            plan, left = realised(patterns.repeated(amounts.round().astype(np.int64)), node.counts)
            if not left.any() and plan.bins <= node.bins:
                yield plan

        kind = self._branching_kind(state.numbers, patterns, amounts)
        holds_it = patterns.totals(np.arange(len(node.counts)) == kind) > 0
        favoured = patterns.selected(holds_it & patterns.within(state.node.counts))
        for completion in self._completions(state.node, kind, state.needs, quote, favoured):
            yield Plan.of_all([state.forced, completion])

    def _branching_kind(self, numbers: Counts, patterns: Plan, amounts: Floats) -> int:
        """One with few completions, which the LP splits, and which was in bins that failed."""
        greatest = np.zeros(len(numbers))
        np.maximum.at(greatest, patterns.kinds, patterns.for_pieces(amounts))
        scores = numbers / np.sqrt(self._failures) * self.random.uniform(1, 1 + NOISE, len(numbers))
        scores[greatest > 1 - NEARLY] *= DECIDED_FACTOR
        scores[numbers > MOST_COUNTED] *= UNKNOWN_FACTOR
        return int(np.where(numbers > 0, scores, np.inf).argmin())

    def _completions(self, node: Node, kind: int, needs: Needs, quote: Quote, favoured: Plan) -> Iterator[Plan]:
        """All of an item's completions: those that the LP favours, and then the most valuable.

        A long list is made anew at a greater length each time that it runs out. What comes twice is known as refuted.
        """
        most = FIRST_LISTED
        while True:
            self.run.require(most * ENTRY_BYTES)
            listed, complete = self.market.completions(kind, needs, most, most * LISTING_WORK_EACH)
            if complete:
                break
            yield from map(favoured.once, range(len(favoured.times)))
            yield from map(listed.once, np.argsort(-listed.times, kind="stable"))
            most *= LISTING_GROWTH
            self.market.set(node.counts, quote)
        # Random marks tell patterns apart. A coincidence would only change the order.
        marks = self.random.integers(0, 1 << 30, len(node.counts))
        is_favoured = listed.totals(marks)[:, None] == favoured.totals(marks)
        ranks = np.column_stack([is_favoured, np.ones(len(is_favoured), bool)]).argmax(axis=1)
        yield from map(listed.once, np.lexsort((-listed.times, ranks)))
