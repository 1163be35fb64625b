"""The squeeze for a problem with quotas: on a plain knapsack that holds all its selections.

Drop the groups and every limit but the last, which is the one on all copies if there is such. Take a ``price`` off
the profit of each copy that it counts. A selection within that limit is worth at most its priced profit plus the
price of as many copies as the limit allows, so a bound on the plain knapsack is one on the problem too.

The squeeze's answers show which price gives the least bound. Where the limit on all copies is the only quota, its
layers also guide a pass that counts copies, and that pass becomes exact.
"""

import numpy as np

from haversack._kernels.knapsack import search_flips
from haversack.model.incumbent import Standing, usable_slack
from haversack.model.integers import NARROW_LIMIT, Positions
from haversack.search.knapsack.dominance import undominated_items
from haversack.search.knapsack.problem import Copies, Limit, Problem, total
from haversack.search.knapsack.squeeze import Squeeze
from haversack.search.knapsack.views import Bundled, View

MOST_PRICES_A_ROUND = 2
GUIDED_SHARE = 2  # a guided pass is this many times narrower than a relaxed one
WARM_UP = 16  # at a new price, a round of this much less width lays the first layers
MOST_GUIDED_COPIES = 1 << 14
SETUP_WORK = 60_000


class Priced(View):
    """The incumbent as the plain knapsack sees it. That knapsack's answers go to ``found``, feasible or not."""

    def __init__(self, outer: Standing, paid: int) -> None:
        super().__init__(outer)
        self.paid = paid
        self.found: list[Copies] = []

    @property
    def value(self) -> int:
        return max(self.outer.value - self.paid, -1)

    @property
    def slack(self) -> int:
        """No more is ignored than the incumbent allows, even where the value was raised to -1."""
        return max(self.outer.value + self.outer.slack - self.paid - self.value, 0)

    @property
    def bound(self) -> int:
        return self.outer.bound - self.paid

    def offer(self, value: int, items: Copies, engine: str) -> None:
        self.found.append(items)

    def tighten(self, bound: int, engine: str) -> None:
        self.outer.tighten(bound + self.paid, engine)


class PricedSqueeze:
    """Rounds of the squeeze, each at the best price known."""

    def __init__(self, problem: Problem, standing: Standing) -> None:
        self.problem, self.standing = problem, standing
        self.limit = problem.limits[-1] if problem.limits else Limit(np.zeros(len(problem)), 0, 0)
        self.tallies = self.limit.tallies.astype(np.int64)
        self.profit_size = total(abs(problem.profits), problem.available)
        self.tally_size = int(np.abs(self.tallies) @ problem.available) + abs(self.limit.low) + abs(self.limit.high)
        # Blanks weigh nothing, and add nothing.
        self.can_go_on = (
            not problem.profits.dtype.hasobject
            and not problem.weights.dtype.hasobject
            and bool(
                (
                    (problem.weights > 0) | ((problem.weights == 0) & (problem.profits == 0) & (self.tallies == 0))
                ).all()
            )
        )
        self.is_guided = problem.groups is None and len(problem.limits) == 1 and bool((self.tallies == 1).all())
        self.is_guided &= self.tally_size <= MOST_GUIDED_COPIES
        self.points: dict[int, int] = {}  # for each count, the highest profit seen
        self.price = 0
        self.squeeze: Squeeze | None = None
        if self.is_guided and self.can_go_on:
            copies = np.repeat(np.arange(len(problem)), problem.available)
            self.items = copies[
                undominated_items(problem.profits[copies], problem.weights[copies], problem.capacity)
            ]

    @property
    def bytes(self) -> int:
        return self.squeeze.bytes if self.squeeze else 0

    def round(self, width: int) -> None:
        if not self.can_go_on:
            return
        squeeze = self._squeeze_round(width)
        for _ in range(MOST_PRICES_A_ROUND):
            if self.standing.settled or (price := self._best_price()) == self.price:
                break
            self.price, self.squeeze = price, None
            del squeeze
            squeeze = self._squeeze_round(width)
        if self.is_guided and not self.standing.settled:
            self._guided_pass(squeeze, width // GUIDED_SHARE)
        self.can_go_on = self.is_guided or squeeze.can_go_on

    def _squeeze_round(self, width: int) -> Squeeze:
        if self.squeeze is None:
            self.squeeze = self._start()
            if width > WARM_UP**2:
                self.squeeze.round(width // WARM_UP)
        self.squeeze.round(width)
        while self.view.found:
            copies = self.view.found.pop()
            self._note(self._copies(copies.nonzero()[0]) if self.is_guided else self._with_blanks(copies))
        return self.squeeze

    def _start(self) -> Squeeze:
        problem, price = self.problem, self.price
        self.standing.run.book("squeeze", 0.0, SETUP_WORK)
        self.view = Priced(self.standing, max(price * self.limit.low, price * self.limit.high))
        profits = problem.profits - price * self.tallies
        if self.is_guided:
            plain = Problem(profits[self.items], problem.weights[self.items], problem.capacity)
        else:
            plain = Problem(profits, np.maximum(problem.weights, 1), problem.capacity, problem.counts)
        self.bundled = Bundled(plain, self.view)
        return Squeeze(self.bundled)

    def _copies(self, chosen: Positions) -> Copies:
        return np.bincount(self.items[chosen], minlength=len(self.problem))

    def _with_blanks(self, copies: Copies) -> Copies:
        """The copies, with each group's blank making up as much of its size as it can."""
        groups = self.problem.groups
        if groups is not None:
            blanks = groups.first + (self.problem.weights[groups.first :] == 0).nonzero()[0]
            missing = (groups.sizes - groups.totals(copies))[np.searchsorted(groups.starts, blanks, "right") - 1]
            copies[blanks] = np.clip(missing, 0, self.problem.available[blanks])
        return copies

    def _note(self, copies: Copies) -> None:
        count, profit = self.limit.total(copies), self.problem.profit(copies)
        self.points[count] = max(self.points.get(count, profit), profit)
        if self.problem.allows(copies):
            self.standing.offer(profit, copies, "squeeze")
        elif self.is_guided and count > self.limit.high:
            # Without its least profitable copies it is feasible, and often nearly as good.
            taken = np.repeat(np.arange(len(copies)), copies)
            kept = taken[np.argsort(self.problem.profits[taken], kind="stable")[count - self.limit.high :]]
            self._note(np.bincount(kept, minlength=len(copies)))

    def _best_price(self) -> int:
        """The price under which the selections seen so far give the least bound, if that is clearly less."""
        low, high = self.limit.low, self.limit.high
        points = list(self.points.items())

        def bound_at(price: int) -> int:
            best = max((profit - price * count for count, profit in points), default=0)
            return max(best + max(price * low, price * high), self.standing.value)

        # The bound is convex in the price, and bends where two selections tie. The incumbent ties at either end.
        ends = [(low, self.standing.value), (high, self.standing.value)]
        ties = {
            (own - other) // (count - rival)
            for count, own in points
            for rival, other in points + ends
            if count != rival
        }
        prices = [0, *ties, *(tie + 1 for tie in ties)]
        prices = [each for each in prices if abs(each) * self.tally_size + self.profit_size < NARROW_LIMIT // 2]
        price = min(prices, key=lambda each: (bound_at(each), abs(each - self.price)), default=self.price)
        gap = bound_at(self.price) - self.standing.value
        return price if 4 * (bound_at(self.price) - bound_at(price)) > gap else self.price

    def _guided_pass(self, squeeze: Squeeze, width: int) -> None:
        """Decide the items heaviest first, with a list for each count."""
        problem, standing, run = self.problem, self.standing, self.standing.run
        with run.stage("squeeze_counted") as stage:
            order = np.arange(len(self.items))[::-1]
            items, size = self.items[order], len(order)
            known, slack = standing.value, usable_slack(standing)
            value, chosen, _, exact, stage.work = search_flips(
                problem.profits[items],
                problem.weights[items],
                np.zeros(size, np.int64),
                np.ones(size, bool),
                np.ones(size, np.int64),
                [self.limit.low],
                [self.limit.high],
                1,
                problem.capacity,
                np.array([0.0, self.price]),
                known,
                slack,
                standing.bound - slack,
                width,
                NARROW_LIMIT,
                run.free_memory - squeeze.bytes if run.free_memory > squeeze.bytes else 0,
                run.check,
                (
                    squeeze.kernel,
                    np.searchsorted(self.bundled.owners[squeeze.order], order),
                    squeeze.stride,
                    self.price,
                ),
            )
            if value > known:
                self._note(self._copies(order[chosen]))
            if exact:
                standing.tighten(value + slack, "squeeze")
