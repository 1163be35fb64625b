"""The best of several step functions of profit by weight, each of which can name its items."""

from typing import Protocol

import numpy as np

from haversack.model.integers import Ints, Positions, ascending, run_starts


class Piece(Protocol):
    """Points that real items reach: for each, at least its profit within its weight."""

    @property
    def profits(self) -> Ints: ...
    @property
    def weights(self) -> Ints: ...
    def items_at(self, point: int) -> Positions: ...


class Prefixes:
    """The leading items of a fixed order."""

    def __init__(self, profits: Ints, weights: Ints, positions: Positions) -> None:
        self.profits, self.weights, self.positions = profits, weights, positions

    def items_at(self, point: int) -> Positions:
        return self.positions[:point]


class Envelope:
    """The undominated points of some pieces, lightest first. The first piece must hold the point (0, 0)."""

    def __init__(self, *pieces: Piece) -> None:
        self.pieces = pieces
        profits = np.concatenate([piece.profits for piece in pieces])
        weights = np.concatenate([piece.weights for piece in pieces])
        self._sources = undominated(profits, weights)
        self.profits, self.weights = profits[self._sources], weights[self._sources]

    def items_at(self, point: int) -> Positions:
        index = int(self._sources[point])
        for piece in self.pieces:
            if index < len(piece.profits):
                break
            index -= len(piece.profits)
        return piece.items_at(index)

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
