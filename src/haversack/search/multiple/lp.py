"""The pattern LP for several knapsacks. Like bin packing's, it only proposes."""

import numpy as np

from haversack.model.integers import Ints, Positions
from haversack.model.run import Run
from haversack.search.bins.lp import CoveringLP
from haversack.search.bins.market import Floats
from haversack.search.bins.order import Counts, Plan
from haversack.search.multiple.node import Node

TALLY_ROWS = 2


class LoadingLP(CoveringLP):
    """Lose the least profit: each copy is covered by a pattern, or by the pool, or skipped at the cost of its profit.

    The rows, in this order:

    - One for each distinct weight, falling. A larger weight may stand in for a smaller.
    - One for each distinct capacity, likewise. A pattern takes a knapsack from the least capacity that holds it.
    - One for the *pool*, the summed capacity of the knapsacks that are too large for patterns.
    - Two that keep the number of skipped copies from below and from above.

    ``kinds`` has the row of each item, and ``costs`` its profit, which must be well below 1.
    """

    pattern_cost = 0

    def __init__(
        self, weights: Ints, capacities: Ints, kinds: Positions, costs: Floats, pooling: bool, run: Run
    ) -> None:
        self._weights, self._capacities, self._pool = weights, capacities, len(weights) + len(capacities)
        super().__init__(self._pool + 1 + TALLY_ROWS, run)
        # The first columns cover any row at a cost of 1. That must not buy room, which can be worth more.
        rooms = np.arange(len(weights), self._pool + 1)
        self._highs.changeColsBounds(len(rooms), rooms, np.zeros(len(rooms)), np.zeros(len(rooms)))

        items = np.arange(len(kinds))
        self._skips = self._first + items
        rows = np.column_stack([kinds, np.full((len(kinds), TALLY_ROWS), [self._pool + 1, self._pool + 2])])
        self._add_columns(costs, 3 * items, rows.ravel(), np.tile([1.0, 1.0, -1.0], len(kinds)))
        self._add_substitutes(np.arange(len(weights) - 1))
        self._add_substitutes(np.arange(len(weights), self._pool - 1))
        self._pool_unit = float(weights[0])
        if pooling:
            own = np.arange(len(weights))
            rows = np.column_stack([own, np.full_like(own, self._pool)])
            entries = np.column_stack([np.ones(len(own)), -weights.astype(float) / self._pool_unit])
            self._add_columns(0, 2 * own, rows.ravel(), entries.ravel())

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
        return np.maximum(self.prices[len(self._weights) : self._pool], 0)

    @property
    def toll(self) -> float:
        """The price that the last two rows put on every copy. It has either sign."""
        return float(self.prices[-2] - self.prices[-1])

    def pose_node(self, node: Node, counts: Counts, spaces: Counts, pool: int) -> None:
        """From now on, this node, with these copies of each weight, knapsacks of each capacity, and pool."""
        copies, optional = int(counts.sum()), node.high - node.low
        self.pose(np.concatenate([counts, -spaces, [0, copies - node.most, node.fewest - copies]]))
        self._highs.changeRowBounds(self._pool, -pool / self._pool_unit / self._unit, np.inf)
        self._highs.changeColsBounds(len(optional), self._skips, np.zeros(len(optional)), optional / self._unit)

    def add_patterns(self, patterns: Plan) -> None:
        """`add` for patterns of weights alone."""
        rows = self._pool - 1 - self._capacities[::-1].searchsorted(patterns.totals(self._weights))
        ends = patterns.starts[1:]
        kinds, copies = np.insert(patterns.kinds, ends, rows), np.insert(patterns.copies, ends, -1)
        self.add(Plan(patterns.starts + np.arange(len(patterns.starts)), kinds, copies, patterns.times))

    def repeated(self, times: Counts) -> Plan:
        """The patterns, as `add_patterns` took them, in these numbers."""
        starts, kinds, copies, times = self.patterns.repeated(times)
        return Plan(starts - np.arange(len(starts)), kinds[copies > 0], copies[copies > 0], times)
