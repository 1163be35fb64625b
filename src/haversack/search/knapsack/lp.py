"""The LP relaxation of a problem: copies may be fractions.

It is solved in floating point, and only proposes prices and selections. Bounds come from bounds.py, which trusts
nothing here.
"""

from collections.abc import Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from haversack._kernels.knapsack import group_margins, relax
from haversack.model.integers import NO_ITEMS, Positions, run_starts
from haversack.model.run import Run
from haversack.search.knapsack.problem import Copies, Floats, Groups, Limit, Problem

# Ties are broken by changing each profit by up to this share of itself.
JITTER = 2.0**-30
# The kernel wants a lower limit on the weight too. This many times the total is never reached.
FAR_BELOW = 1024
BYTES_PER_ITEM = 200
SETUP_WORK, SOLVE_WORK = 12_000, 8_000  # the Python around the kernel

REMEMBERED_NOISE = 1 << 15


class Vertex(NamedTuple):
    """An LP optimum under some limits. Prices are for the weight, and then for each limit."""

    limits: tuple[Limit, ...]
    basis: list[int]  # the items that may be fractional, and the rows that need not be tight
    shares: Floats
    prices: list[float]
    jittered_prices: list[float]
    edges: list[float]  # for each member of the basis, the change of prices that alters only its gain


class LinearProgram:
    """A problem's numbers as floats, and the work spent on them."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run = problem, run
        self.values, self.loads = problem.profits.astype(float), problem.weights.astype(float)
        self.counts = problem.available
        self.uppers = self.counts.astype(float)
        self.groups = problem.groups or Groups(np.array([len(self.values)]), NO_ITEMS)
        sizes = np.abs(self.values)
        self.value_size, self.load_size = self.total(sizes), self.total(np.abs(self.loads))
        sizes += 1
        self.jittered = self.values + sizes * noise(len(sizes))
        self.work = SETUP_WORK + len(sizes) // 2

    def total(self, column: Floats) -> float:
        """Over all copies. NumPy sums pairwise."""
        return float(np.add.reduce(column if self.problem.counts is None else column * self.uppers))

    def size_of(self, limit: Limit) -> float:
        """At least the absolute values of the limit's ends and of all copies' tallies, together."""
        return float(limit.largest * self.copy_total + max(abs(limit.low), abs(limit.high)))

    @cached_property
    def group_numbers(self) -> Positions:
        return self.groups.numbers()

    @cached_property
    def copy_total(self) -> int:
        return len(self.counts) if self.problem.counts is None else int(self.counts.sum())

    def solve(self, limits: tuple[Limit, ...], parent: Vertex | None = None, interruptible: bool = True) -> Vertex:
        """The optimum under the limits. Those of ``parent`` must have the same tallies as the first of them."""
        known = 0 if parent is None else 1 + len(parent.limits)
        basis = [] if parent is None else parent.basis
        new_basis, shares, prices, jittered_prices, edges, work = relax(
            self.values,
            self.jittered,
            self.uppers,
            *self.groups,
            [self.loads, *(limit.tallies for limit in limits)],
            [-FAR_BELOW * (self.load_size + 1), *(float(limit.low) for limit in limits)],
            [float(self.problem.capacity), *(float(limit.high) for limit in limits)],
            basis + list(range(len(self.values) + known, len(self.values) + 1 + len(limits))),
            self.value_size + 1,
            self.run.check if interruptible else int,
        )
        self.work += work + SOLVE_WORK
        return Vertex(limits, new_basis, shares, prices, jittered_prices, edges)

    def gains(self, values: Floats, limits: Sequence[Limit], prices: Sequence[float]) -> Floats:
        """Each item's value less the price of what it uses: its reduced cost."""
        gains = values - prices[0] * self.loads
        for limit, price in zip(limits, prices[1:], strict=True):
            if price:
                gains -= price * limit.tallies
        return gains

    def costs(self, vertex: Vertex) -> Floats:
        """Two rows: about what it loses to take more of each item, and to leave more, with ties broken by the jitter."""
        gains = self.gains(self.jittered, vertex.limits, vertex.jittered_prices)
        costs = np.array([-gains, gains])
        if self.problem.groups is not None:
            last, following = group_margins(gains, self.uppers, *self.groups)
            costs[0, self.groups.first :] += last[self.group_numbers]
            costs[1, self.groups.first :] -= following[self.group_numbers]
        costs[:, [variable for variable in vertex.basis if variable < len(gains)]] = 0
        return np.maximum(costs, 0, out=costs)

    def rivals(self, vertex: Vertex, costs: Floats) -> Positions | None:
        """For each item in a group, the member that would make way for it. -1 for the others."""
        if self.problem.groups is None:
            return None
        first, numbers = self.groups.first, self.group_numbers
        leaving = np.where(vertex.shares > 0, costs[1], np.inf)
        cheapest = np.minimum.reduceat(leaving, self.groups.starts[:-1])
        members = (leaving[first:] == cheapest[numbers]).nonzero()[0]
        return np.append(np.full(first, -1), first + members[run_starts(numbers[members])][numbers])

    def fractional(self, vertex: Vertex) -> list[int]:
        """The items whose share is not a whole number."""
        items = [variable for variable in vertex.basis if variable < len(self.values)]
        return [item for item in items if is_fractional(vertex.shares.item(item))]

    def rounded(self, vertex: Vertex) -> Copies:
        """Copies near the shares that keep the counts and the groups, though perhaps no other limit."""
        copies = np.minimum(np.rint(vertex.shares).astype(np.int64), self.counts)
        if self.problem.groups is None:
            return copies
        starts, sizes = self.groups
        excesses = self.groups.totals(copies) - sizes
        for group in excesses.nonzero()[0].tolist():
            excess, members = int(excesses[group]), np.arange(starts[group], starts[group + 1])
            # Those that rounding moved furthest in the direction of the excess go back first.
            errors = copies[members] - vertex.shares[members]
            for member in members[np.argsort(-np.sign(excess) * errors, kind="stable")].tolist():
                change = min(max(-excess, -int(copies[member])), int(self.counts[member] - copies[member]))
                copies[member] += change
                excess += change
                if not excess:
                    break
        return copies


def is_fractional(number: float) -> bool:
    return abs(number - round(number)) > 1e-7


def noise(size: int) -> Floats:
    """The same small numbers on every run."""
    return _usual_noise()[:size] if size <= REMEMBERED_NOISE else _fresh_noise(size)


def _fresh_noise(size: int) -> Floats:
    return np.random.default_rng(0).uniform(-JITTER, JITTER, size)


@cache
def _usual_noise() -> Floats:
    return _fresh_noise(REMEMBERED_NOISE)
