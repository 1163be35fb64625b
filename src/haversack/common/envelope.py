"""The best of several step functions of profit by weight, each of which can name its items."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np

from haversack.model.integers import Ints, Positions, ascending, prefix_sums, run_starts


class Recovery(Protocol):
    def items_at(self, point: int) -> Positions: ...


class Piece(Protocol):
    """Points that real items reach: for each, at least its profit within its weight.

    ``witnesses`` names the items. It is None where those were not stored, and must be found again.
    """

    @property
    def profits(self) -> Ints: ...
    @property
    def weights(self) -> Ints: ...
    @property
    def witnesses(self) -> Recovery | None: ...


class Points(NamedTuple):
    """The plainest `Piece`."""

    profits: Ints
    weights: Ints
    witnesses: Recovery | None


class Envelope:
    """The undominated points of some pieces, lightest first. One piece must hold the point (0, 0)."""

    def __init__(self, *pieces: Piece, base: "Envelope | None" = None) -> None:
        """With a ``base``, its pieces come first. Only their points that are on it need another look."""
        self.pieces: tuple[Piece, ...] = pieces if base is None else (*base.pieces, *pieces)
        self._starts = prefix_sums(np.array([len(piece.profits) for piece in self.pieces]))
        # The points are numbered through all the pieces.
        sources = np.arange(self._starts[len(self.pieces) - len(pieces)], self._starts[-1])
        profits, weights = [piece.profits for piece in pieces], [piece.weights for piece in pieces]
        if base is not None:
            sources = np.concatenate([base._sources, sources])
            profits, weights = [base.profits, *profits], [base.weights, *weights]
        all_profits, all_weights = np.concatenate(profits), np.concatenate(weights)
        kept = undominated(all_profits, all_weights)
        self._sources: Positions = sources[kept]
        self.profits: Ints = all_profits[kept]
        self.weights: Ints = all_weights[kept]

    def items_at(self, point: int) -> Positions | None:
        index = int(np.searchsorted(self._starts, self._sources[point], "right")) - 1
        witnesses = self.pieces[index].witnesses
        return None if witnesses is None else witnesses.items_at(int(self._sources[point] - self._starts[index]))

    def used_points(self) -> Iterator[tuple[Piece, Positions]]:
        """Each piece that has points on the envelope, with those points."""
        sources = np.sort(self._sources)
        shares = np.split(sources, np.searchsorted(sources, self._starts[1:-1]))
        for piece, start, share in zip(self.pieces, self._starts, shares, strict=False):
            if len(share):
                yield piece, share - start

    def last_weights(self, capacity: int) -> Ints:
        """For each step, the largest capacity that it answers."""
        return np.append(self.weights[1:] - 1, np.array([capacity], self.weights.dtype))


def undominated(profits: Ints, weights: Ints) -> Positions:
    """The points that no other matches in both profit and weight, lightest first."""
    order = ascending(weights)
    order = order[run_starts(np.maximum.accumulate(profits[order]))]
    last = np.ones(len(order), bool)
    last[:-1] = weights[order[:-1]] != weights[order[1:]]
    return order[last]
