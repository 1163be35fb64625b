"""A call of `knapsack`, `cover` or `subset_sum` whose arguments have been checked, and its answer."""

from typing import Literal, TypeAlias

import numpy as np

from haversack.model.errors import InfeasibleError
from haversack.model.incumbent import Incumbent, Standing, run_engine
from haversack.model.integers import NARROW_LIMIT, WIDE_LIMIT, Ints, wide_enough
from haversack.model.numbers import ROUNDABLE, Column
from haversack.model.results import Selection, read_only
from haversack.model.run import Run
from haversack.reductions.copies import total
from haversack.reductions.quotas import Quotas
from haversack.reductions.reduction import Engine, Knapsack, Search, TooHeavyError, tidied
from haversack.reductions.rounding import RoundedSearch
from haversack.reductions.selection import selection
from haversack.search.knapsack.core import Core, core_of
from haversack.search.knapsack.engine import solve, solve_as_sums
from haversack.search.knapsack.opening import core_effort
from haversack.search.knapsack.problem import Problem
from haversack.search.knapsack.rounds import solve_by_scheme

Form: TypeAlias = Literal["knapsack", "cover", "subset_sum"]

FEW_COPIES = 1024  # up to this many of an item, the reduction would gain nothing


class Posed:
    """``limit`` is the capacity, the demand or the target, in the unit of the weights.

    A knapsack of positive weights and few copies is a `Problem` as it stands, and gets its ``core`` at once. The
    opening settles most in microseconds, which the reduction would multiply.
    """

    __slots__ = ("core", "counts", "form", "limit", "problem", "quotas", "run", "values", "weights")

    def __init__(
        self,
        form: Form,
        run: Run,
        values: Column,
        weights: Column,
        limit: int,
        counts: Ints | None,
        quotas: Quotas | None,
        core: Core | None = None,
    ) -> None:
        self.form, self.run, self.values, self.weights = form, run, values, weights
        self.limit, self.counts, self.quotas = limit, counts, quotas
        self.core: Core | None = None
        if quotas is None and weights.least > 0 and limit >= 0 and form == "knapsack" and run.method == "auto":
            profits, sizes, most = values.integers, weights.integers, 1
            if counts is not None:
                if counts.dtype.hasobject:
                    return
                unsigned = counts.view(np.uint64)  # in which unlimited is the largest
                most = min(int(unsigned.max()), limit // weights.least + 1)
                counts = np.minimum(unsigned, min(most, FEW_COPIES)).view(np.int64)
                if (values.magnitude | weights.magnitude) * most >= NARROW_LIMIT:
                    profits = wide_enough(profits, values.magnitude * most)
                    sizes = wide_enough(sizes, weights.magnitude * most)
            if most <= FEW_COPIES and (values.magnitude | weights.magnitude) * (most or 1) < WIDE_LIMIT:
                self.problem = Problem(profits, sizes, min(limit, weights.magnitude * most), counts)
                self.core = core or core_of(self.problem)

    def answer(self) -> Selection:
        """Solve it."""
        core, run = self.core, self.run
        if core is None:
            return self._reduce_and_solve()
        try:
            value, bound, weight, items, copies, work, seconds = core.open(
                core_effort(len(self.values.integers), run)
            )
        except MemoryError:
            return self._reduce_and_solve()
        run.book("core", seconds, work)
        if value < bound:
            best = Incumbent(run, bound)
            best.offer(value, copies, "core")
            best.show_progress(self.values.unit)
            status = "within_eps" if best.settled else run_engine(solve, self.problem, best, core)
            if best.value > value:
                return selection(run, self.values, self.weights, best.items, best.bound, status, best.engine)
            bound, engine = best.bound, best.engine
        else:
            status, engine = "optimal", "core"
        details = {
            "items": read_only(items),
            "counts": read_only(copies),
            "weight": self.weights.unit.number(weight),
        }
        return Selection.conclude(run, self.values.unit, value, bound, status, engine, details)

    def _reduce_and_solve(self) -> Selection:
        run, sign = self.run, -1 if self.form == "cover" else 1
        knapsack = self._tidied()
        search: Search | RoundedSearch
        if self._needs_rounding(knapsack):
            search = RoundedSearch(knapsack, run, self.form == "subset_sum")
        else:
            search = Search(knapsack, run)

        def standing() -> tuple[int, int]:
            if isinstance(search, RoundedSearch):
                search.update()
            return sign * search.value, sign * search.bound

        run.standing = lambda: self.values.unit.pair(*standing())
        status = search.run(self._engine())
        run.standing = None
        return selection(run, self.values, self.weights, search.copies, sign * search.bound, status, search.engine)

    def _tidied(self) -> Knapsack:
        profits, weights, covering = self.values.integers, self.weights.integers, self.form == "cover"
        if covering:
            knapsack = Knapsack(-profits, -weights, -self.limit, self.counts, self.quotas, covering)
        else:
            knapsack = Knapsack(profits, weights, self.limit, self.counts, self.quotas)
        try:
            return tidied(knapsack)
        except TooHeavyError as error:
            raise InfeasibleError(self._shortfall(error.weight)) from None

    def _shortfall(self, lightest: int) -> str:
        number = self.weights.unit.number
        if self.form == "cover":
            supply = "all the items together give" if self.quotas is None else "the quotas allow a total of at most"
            return f"the demand cannot be met: {supply} {number(-lightest)}"
        name = "capacity" if self.form == "knapsack" else "target"
        which = "the lightest one" if self.quotas is None else "the lightest one that keeps the quotas"
        return f"no selection is within the {name}, not even {which}, which totals {number(lightest)}"

    def _needs_rounding(self, knapsack: Knapsack) -> bool:
        if self.values.over_wide or self.weights.over_wide:
            return True
        if self.counts is None or knapsack.counts is None or not self.run.may_round:
            return False
        columns = (self.values, knapsack.profits), (self.weights, knapsack.weights)
        return any(
            column.unit.kind in ROUNDABLE and total(abs(integers), knapsack.counts) >= WIDE_LIMIT
            for column, integers in columns
        )

    def _engine(self) -> Engine:
        if self.run.method == "fptas":
            return solve_by_scheme
        return _solve_sum if self.form == "subset_sum" else solve


def _solve_sum(problem: Problem, best: Standing) -> None:
    (solve if problem.has_quotas else solve_as_sums)(problem, best)
