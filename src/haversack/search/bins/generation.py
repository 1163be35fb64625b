"""Column generation: the pattern LP, and the search for patterns that it lacks, in turns."""

from collections.abc import Iterator

import numpy as np

from haversack.search.bins.knapsacks import by_knapsacks, suit
from haversack.search.bins.lp import PatternLP
from haversack.search.bins.market import Market, size_quote
from haversack.search.bins.order import Counts, Plan

USES = 2  # of one kind, among the patterns that a round adds
LEAD_WORK, KNAPSACK_WORK, PROOF_WORK = 3000, 1_000_000, 20_000_000
LEAST_GAIN = 1e-8  # in bins; above the LP's tolerance, so that no pattern is added twice
NEARLY = 1e-6


class Relaxation:
    """The LP over all patterns, for any part of one order. ``quote`` is the best proof yet for the part last posed.

    A ``strict`` one uses no pattern that holds more than that part has. It proves more, but settles more slowly.
    """

    def __init__(self, market: Market, patterns: Plan, strict: bool) -> None:
        self.market, self.order, self.run, self.strict = market, market.order, market.run, strict
        self.lp = PatternLP(self.order, self.run, substitutes=not strict)
        self.lp.add(patterns)
        self.quote = self._by_size = size_quote(self.order)
        self._suits_knapsacks = market.is_coarse and suit(self.order)

    @property
    def bound(self) -> int:
        return self.quote.bound(self.lp.counts)

    def pose(self, counts: Counts) -> None:
        self.quote = self._by_size
        self.lp.pose(counts)
        if self.strict:
            self.lp.allow(self.lp.patterns.within(counts))

    def rounds(self, enough: float = -1) -> Iterator[int]:
        """Yield the bound after each round, until no pattern is lacking or the LP's value is down to ``enough``."""
        last_value = np.inf
        while self.lp.solve() and self.lp.value > enough + NEARLY:
            lacking = self._price()
            yield self.bound
            if not len(lacking.times):
                return
            # Dropping patterns while the value stands still could go round in circles.
            value = self.lp.value
            if value < last_value - NEARLY:
                self.lp.thin()
            last_value = value
            self.lp.add(lacking)

    def _price(self) -> Plan:
        """The patterns that would improve the LP. Its prices replace the quote if they prove as much."""
        market, counts = self.market, self.lp.counts
        quote = market.quote(counts, self.lp.prices)
        floor = quote.worth + int(quote.worth * LEAST_GAIN)
        lacking = market.diverse(floor, USES, LEAD_WORK)
        worth, _ = market.greatest(quote.worth, 0)
        if self._suits_knapsacks and worth > floor:
            limit, more = by_knapsacks(self.order.with_counts(counts), quote, floor, KNAPSACK_WORK, self.run)
            worth, lacking = min(worth, max(limit, quote.worth)), Plan.of_all([lacking, more])
        if not len(lacking.times) and worth > floor:
            limit, best = market.greatest(quote.worth, PROOF_WORK)
            worth, lacking = min(worth, limit), best.selected(best.times > floor)
        quote = quote._replace(worth=worth)
        if quote.total(counts) / worth > self.quote.total(counts) / self.quote.worth - NEARLY:
            self.quote = quote
        return lacking
