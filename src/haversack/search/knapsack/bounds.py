"""From any prices to a true bound, and to the copies that a better selection can have.

Give the weight a price that is not negative, and each limit and each group a price of any sign. An item's *gain* is
its profit less the price of the weight, the tallies and the place in its group that it uses. For any selection,

    profit = sum(gains * copies) + sum(price * what the selection uses, over the weight, the limits and the groups).

If the selection is feasible, the first sum is at most that of all copies that gain, and each term of the second is
at most its price times the limit on that side. That is the Lagrangian bound. A selection falls short of it by at least
its gain for each gaining copy that it leaves, and by its loss for each losing copy that it takes.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from haversack._kernels.knapsack import group_margins
from haversack.search.knapsack.lp import LinearProgram
from haversack.search.knapsack.problem import Copies, Floats, Limit

# Each rounding errs by 2^-53 of its result. No term below passes through 128 of them, NumPy's pairwise sums and
# a gain's `MOST_LIMITS` products included. So this share of the terms' total size covers them all. More limits get a
# multiple of it.
ROUNDING = 2.0**-46
MOST_LIMITS = 20
WORK = 8_000


class PricedBound:
    """``bound`` holds for every selection within the limits."""

    def __init__(self, lp: LinearProgram, limits: Sequence[Limit], prices: Sequence[float]) -> None:
        self.lp = lp
        self._rounding = ROUNDING * max(math.ceil(len(limits) / MOST_LIMITS), 1)
        weight_price = max(prices[0], 0.0)
        gains = lp.gains(lp.values, limits, [weight_price, *prices[1:]])
        self._paid = weight_price * lp.problem.capacity
        self._size = lp.value_size + weight_price * lp.load_size + abs(self._paid)
        for limit, price in zip(limits, prices[1:], strict=True):
            if price:
                self._paid += max(price * limit.low, price * limit.high)
                self._size += abs(price) * lp.size_of(limit)
        if lp.problem.groups is None:
            self._gains_if_taken = self._gains_if_left = gains
            self.ceiling = self._lagrangian(gains, 0.0, 0.0)
        else:
            # Any price between a group's last copy taken and the next gives the same bound. The higher shows what
            # taking another member loses, and the lower what leaving one does.
            last, following = group_margins(gains, lp.uppers, *lp.groups)
            self._gains_if_taken, first_bound = self._with_group_prices(gains, last)
            self._gains_if_left, second_bound = self._with_group_prices(gains, following)
            self.ceiling = max(first_bound, second_bound)
        self.bound = math.floor(self.ceiling)
        lp.work += WORK + len(gains) * (len(limits) + 2) // 4

    def _with_group_prices(self, gains: Floats, prices: Floats) -> tuple[Floats, float]:
        lp = self.lp
        first, charges = lp.groups.first, prices[lp.group_numbers]
        gains = gains.copy()
        gains[first:] -= charges
        size = 2 * float((np.abs(charges) * lp.uppers[first:]).sum())  # a group's size is within its copies
        lp.work += WORK + 3 * len(gains)
        return gains, self._lagrangian(gains, float((prices * lp.groups.sizes).sum()), size)

    def _lagrangian(self, gains: Floats, paid_for_groups: float, size_of_groups: float) -> float:
        gained = self.lp.total(np.maximum(gains, 0.0))
        return gained + self._paid + paid_for_groups + (self._size + size_of_groups) * self._rounding

    @cached_property
    def losses(self) -> Floats:
        """Two rows: what a selection loses at least for each copy of an item that it takes, and that it leaves."""
        losses = np.empty((2, len(self._gains_if_taken)))
        np.negative(self._gains_if_taken, out=losses[0])
        losses[1] = self._gains_if_left
        return np.maximum(losses, 0, out=losses)

    def affordable(self, goal: int) -> Copies:
        """Two rows: the most copies of each item that a selection worth more than ``goal`` takes, and leaves."""
        allowance = max(self.ceiling - float(goal + 1), 0.0)
        allowance += (abs(self.ceiling) + abs(goal) + 1) * ROUNDING  # for this subtraction and the division
        most = allowance / np.maximum(self.losses, allowance * 2.0**-62)
        return np.minimum(most.astype(np.int64), self.lp.counts)
