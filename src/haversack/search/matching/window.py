"""The sums that count as a match, and which of them are nearer."""

import math
from fractions import Fraction
from typing import NamedTuple, Self

from haversack.model.integers import Ints, wide_enough


class Window(NamedTuple):
    """The whole sums from ``low`` to ``high``. Distances are in quarters, from the target at ``centre`` quarters.

    A target that is no multiple of a half stands at the quarter between those multiples. That ranks whole sums
    as the target itself does.
    """

    low: int
    high: int
    centre: int

    @classmethod
    def around(cls, target: Fraction, tolerance: Fraction) -> Self:
        centre = math.floor(2 * target) + math.ceil(2 * target)
        return cls(math.ceil(target - tolerance), math.floor(target + tolerance), centre)

    def distances(self, sums: Ints) -> Ints:
        """For sums that are in the window."""
        largest = 4 * max(abs(self.low), abs(self.high)) + abs(self.centre)
        return abs(4 * wide_enough(sums, largest) - self.centre)

    def nearer_than(self, distance: int) -> "Window":
        low, high = (self.centre - distance) // 4 + 1, (self.centre + distance - 1) // 4
        return Window(max(self.low, low), min(self.high, high), self.centre)

    def moved(self, change: int) -> "Window":
        return Window(self.low + change, self.high + change, self.centre + 4 * change)
