"""The pattern LP for several knapsacks. Like bin packing's, it only proposes."""

import os
import numpy as np

from haversack.model.integers import Ints, Positions
from haversack.model.run import Run
from haversack.search.bins.lp import CoveringLP
from haversack.search.bins.market import Floats
from haversack.search.bins.order import Counts, Plan
from haversack.search.multiple.node import Node


class LoadingLP(CoveringLP):
    """Lose the least profit: each copy is covered by a pattern, or skipped at the cost of its profit.

    There is a row for each distinct weight, and then one for each distinct capacity, both falling. A pattern takes
    one knapsack away from the row of the least capacity that holds it. A larger weight or capacity may stand in for
    a smaller. The last two rows keep the number of skipped copies from below and from above.

    ``kinds`` has the row of each item, and ``costs`` its profit, which must be well below 1.
    """

    pattern_cost = 0

    def __init__(self, weights: Ints, capacities: Ints, kinds: Positions, costs: Floats, run: Run) -> None:
        self._weights, self._capacities, self._tally = weights, capacities, len(weights) + len(capacities)
        super().__init__(self._tally + 2, run)
        items = np.arange(len(kinds))
        self._skips = self._first + items
        rows = np.column_stack([kinds, np.full((len(kinds), 2), [self._tally, self._tally + 1])])
        self._add_columns(costs, 3 * items, rows.ravel(), np.tile([1.0, 1.0, -1.0], len(kinds)))
        if not os.environ.get("STRICT"): self._add_substitutes(np.arange(len(weights) - 1))
        self._add_substitutes(np.arange(len(weights), self._tally - 1))

    @property
    def skipped(self) -> Floats:
        """The copies of each item that the last solution leaves out."""
        return self._levels[self._skips]

    @property
    def weight_prices(self) -> Floats:
        return self.prices[: len(self._weights)]

    @property
    def rents(self) -> Floats:
        """The price of a knapsack of each capacity."""
        return np.maximum(self.prices[len(self._weights) : self._tally], 0)

    @property
    def toll(self) -> float:
        """The price that the last two rows put on every copy. It has either sign."""
        return float(self.prices[-2] - self.prices[-1])

    def pose_node(self, node: Node, counts: Counts, spaces: Counts) -> None:
        """From now on, this node, with these copies of each weight and knapsacks of each capacity."""
        copies, optional = int(counts.sum()), node.high - node.low
        self.pose(np.concatenate([counts, -spaces, [copies - node.most, node.fewest - copies]]))
        self._highs.changeColsBounds(len(optional), self._skips, np.zeros(len(optional)), optional / self._unit)
        if os.environ.get("ALLOW") and len(self.patterns.times): self.allow(self.patterns.within(np.concatenate([counts,spaces,[0,0]])))

    def add_patterns(self, patterns: Plan) -> None:
        """`add` for patterns of weights alone."""
        rows = self._tally - 1 - self._capacities[::-1].searchsorted(patterns.totals(self._weights))
        ends = patterns.starts[1:]
        kinds, copies = np.insert(patterns.kinds, ends, rows), np.insert(patterns.copies, ends, -1)
        self.add(Plan(patterns.starts + np.arange(len(patterns.starts)), kinds, copies, patterns.times))

    def repeated(self, times: Counts) -> Plan:
        """The patterns, as `add_patterns` took them, in these numbers."""
        starts, kinds, copies, times = self.patterns.repeated(times)
        return Plan(starts - np.arange(len(starts)), kinds[copies > 0], copies[copies > 0], times)
