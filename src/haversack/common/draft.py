"""A profit curve under construction, with what is proven about it."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from haversack.common.envelope import Envelope, Piece, Points
from haversack.common.relaxation import Relaxation, by_efficiency
from haversack.common.witnesses import Witnesses
from haversack.model.integers import FLOAT_ERROR, Ints, Mask, Positions, cell_bytes
from haversack.model.run import Run


class Draft:
    """Starts from the greedy prefixes and the LP bound. Valid at every moment.

    ``envelope`` is the curve. ``uppers`` bounds the optimum at the last capacity of each of its steps.
    Profits and weights are positive, and each weight is within the capacity.
    """

    def __init__(self, profits: Ints, weights: Ints, capacity: int, run: Run) -> None:
        self.run, self.capacity = run, capacity
        self.order = by_efficiency(profits, weights)
        self.relaxation = relaxation = Relaxation(profits[self.order], weights[self.order])
        self.bounds: list[Callable[[Ints], Ints]] = [relaxation.bounds]
        steps = relaxation.prefix(capacity) + 1
        prefixes = Witnesses.of_prefixes(self.order, np.arange(steps))
        envelope = Envelope(Points(relaxation.profit_sums[:steps], relaxation.weight_sums[:steps], prefixes))
        # At the end of a step, the LP lacks one unit of weight of the next prefix.
        lacking = -relaxation.profits[: steps - 1] // relaxation.weights[: steps - 1]
        uppers = relaxation.profit_sums[:steps].copy()
        uppers[:-1] = uppers[1:] + lacking
        uppers[-1] = relaxation.bound(capacity)
        if len(weights) and weights.min() == relaxation.weights[0]:
            uppers[0] = 0  # no item fits below the least weight, whatever the LP says
        self._state = envelope, uppers

    @property
    def envelope(self) -> Envelope:
        return self._state[0]

    @property
    def uppers(self) -> Ints:
        return self._state[1]

    @property
    def ends(self) -> Ints:
        """The last capacity of each step."""
        return self.envelope.last_weights(self.capacity)

    def improve(self, *pieces: Piece) -> None:
        """Add points to the curve."""
        old, old_uppers = self._state
        point_bytes = 48 + 4 * (cell_bytes(old.profits) + cell_bytes(old.weights))
        self.run.require(sum(len(piece.profits) for piece in (*old.pieces, *pieces)) * point_bytes)
        envelope = Envelope(*pieces, base=old)
        ends = envelope.last_weights(self.capacity)
        uppers = old_uppers[np.searchsorted(old.weights, ends, "right") - 1]
        short = np.flatnonzero(_is_short(envelope.profits, uppers, self.run.eps))
        for bound in self.bounds:
            uppers[short] = np.minimum(uppers[short], bound(ends[short]))
        self._state = envelope, uppers

    def add_bound(self, bound: Callable[[Ints], Ints]) -> None:
        """Take note of a function that bounds the optimum at any capacities."""
        self.bounds.append(bound)
        self._state = self.envelope, np.minimum(self.uppers, bound(self.ends))

    def lower(self, steps: Positions, bounds: Ints) -> None:
        """Take note of new bounds for some of the steps."""
        self.uppers[steps] = np.minimum(self.uppers[steps], bounds)

    def short_of(self, eps: Fraction) -> Mask:
        """The steps that are not yet proven to be within ``eps``."""
        return _is_short(self.envelope.profits, self.uppers, eps)

    def widest_gap(self) -> tuple[int, int]:
        """The profit and the bound of the step where they are relatively furthest apart."""
        envelope, uppers = self._state
        step = ((uppers - envelope.profits).astype(float) / np.maximum(uppers.astype(float), 1)).argmax()
        return int(envelope.profits[step]), int(uppers[step])

    def proven_eps(self) -> Fraction:
        """An eps that holds at every capacity."""
        profit, upper = self.widest_gap()
        return Fraction(min((upper - profit) / max(upper, 1) * (1 + FLOAT_ERROR), 1.0))


def _is_short(profits: Ints, uppers: Ints, eps: Fraction) -> Mask:
    return (uppers - profits).astype(float) * (1 + FLOAT_ERROR) > float(eps) * uppers.astype(float)
