"""The caller's items and knapsacks as the engine's `Fleet`, and its `Loading` as a `Packing`."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from haversack.model.errors import InputError
from haversack.model.incumbent import run_engine
from haversack.model.integers import NARROW_LIMIT, WIDE_LIMIT, Ints, Positions, distinct, sized_for, wide_enough
from haversack.model.numbers import ROUNDABLE, Column, Number, too_wide
from haversack.model.packing import Layout, Packing
from haversack.model.results import read_only
from haversack.model.run import Run
from haversack.reductions.copies import UNLIMITED, narrowed, total
from haversack.reductions.rounding import WIDE_BITS, rounding_step
from haversack.search.bins.order import Counts, Plan
from haversack.search.multiple.engine import Search
from haversack.search.multiple.fleet import MOST_CAPACITY, Fleet, Loading, fleet_of


class _Outcome(NamedTuple):
    bins: Plan
    bound: int
    status: str
    engine: str


class Cargo:
    """Checked arguments. ``counts`` is None for one copy of each item, and may have `UNLIMITED` ones."""

    def __init__(
        self, profits: Column, weights: Column, counts: Ints | None, capacities: tuple[Number, ...]
    ) -> None:
        self.profits, self.weights, self.counts, self.capacities = profits, weights, counts, capacities
        self.rooms = [weights.unit.floor(capacity, "capacities") for capacity in capacities]
        wanted = (profits.integers > 0) & (weights.integers <= min(max(self.rooms, default=-1), weights.magnitude))
        if counts is not None:
            wanted &= counts != 0
        self.rows = np.flatnonzero(wanted & (weights.integers > 0))  # the items that the engine decides
        weightless = np.flatnonzero(wanted & (weights.integers == 0))
        self.sure = Loading(np.zeros_like(weightless), weightless, self._useful_counts(weightless))
        self.base = total(profits.integers[weightless], self.sure.copies)

    def _useful_counts(self, rows: Positions) -> Counts:
        """The copies of these items, but no more than fit."""
        if self.counts is None:
            return np.ones(len(rows), np.int64)
        counts, weights, room = self.counts[rows], self.weights.integers[rows], sum(self.rooms)
        if (endless := (counts == UNLIMITED) & (weights == 0)).any():
            raise InputError(f"counts[{rows[endless][0]}] is infinite and its weight 0; give it a finite count")
        fitting = np.where(weights > 0, room // np.maximum(wide_enough(weights, room), 1), counts)
        counts = narrowed(np.where(counts == UNLIMITED, fitting, np.minimum(counts, fitting)))
        if counts.dtype.hasobject:
            raise InputError(f"counts: the copies that could fit must total less than {NARROW_LIMIT:,}")
        return counts

    def loaded(self, run: Run) -> Packing:
        counts = self._useful_counts(self.rows)
        profits, weights = self.profits.integers, self.weights.integers
        if len(self.rows) < len(profits):
            profits, weights = profits[self.rows], weights[self.rows]
        fleet = fleet_of(profits, weights, counts, self.rooms)
        profit_step = self._step(self.profits, fleet.total_profit, WIDE_LIMIT, "profits", run)
        weight_step = self._step(self.weights, fleet.total_weight, WIDE_LIMIT, "weights", run)
        if fleet.largest >= MOST_CAPACITY:
            weight_step = self._step(self.weights, fleet.total_weight, MOST_CAPACITY, "weights", run)
        if profit_step == weight_step == 1:
            return self._packing(self._solved(fleet, run), run)
        return self._packing(self._solved_roughly(fleet, profit_step, weight_step, run), run)

    def _step(self, column: Column, magnitude: int, limit: int, name: str, run: Run) -> int:
        """What a column must be divided by, for the engine to hold its total."""
        if magnitude < limit:
            return 1
        if not run.may_round or (column.unit.kind not in ROUNDABLE and magnitude >= WIDE_LIMIT):
            raise too_wide(name, "" if self.counts is None else ", with their counts")
        return rounding_step(magnitude, WIDE_BITS)

    def _solved(self, fleet: Fleet, run: Run) -> _Outcome:
        search = Search(fleet, run)
        search.best.show_progress(self.profits.unit, lambda value: self.base + value)
        status = run_engine(search.solve)
        return _Outcome(search.best.plan, search.best.bound, status, search.best.engine)

    def _solved_roughly(self, fleet: Fleet, profit_step: int, weight_step: int, run: Run) -> _Outcome:
        """For totals past 128 bits. Weights rounded up give a loading that fits, and rounded down a true bound."""
        profits, rooms = (
            -(-fleet.profits // profit_step),
            [room // weight_step for room in fleet.capacities.tolist()],
        )
        upper, lower = -(-fleet.weights // weight_step), fleet.weights // weight_step
        tight = Search(fleet_of(profits, upper, fleet.counts, rooms), run)
        loose, slight = tight, lower == 0  # the bound counts every copy that is rounded to no weight
        if not np.array_equal(upper, lower):
            loose = Search(fleet_of(profits[~slight], lower[~slight], fleet.counts[~slight], rooms), run)

        def bound() -> int:
            return loose.best.bound * profit_step + total(fleet.profits[slight], fleet.counts[slight])

        unit, base = self.profits.unit, self.base
        run.standing = lambda: unit.pair(base + fleet.profit(tight.best.loading), base + bound())
        status = run_engine(tight.solve)
        if loose is not tight and status in ("within_eps", "best_effort"):
            status = run_engine(loose.solve)
        value = base + fleet.profit(tight.best.loading)
        if status == "within_eps" and value < (base + bound()) * (1 - run.eps):
            status = "best_effort"
        return _Outcome(tight.best.plan, bound(), status, tight.best.engine)

    def _packing(self, outcome: _Outcome, run: Run) -> Packing:
        size = len(self.profits.integers)
        bins = outcome.bins if len(self.rows) == size else outcome.bins.renamed(self.rows)
        if len(self.sure.items):
            bins = Loading.of_plan(bins).joined(self.sure).by_knapsack(len(self.rooms))
        counts = np.zeros(size, np.int64)
        np.add.at(counts, bins.kinds, bins.copies)
        profits, loads = (self._totals(column, bins) for column in (self.profits, self.weights))
        patterns, firsts = _distinct(bins)
        starts, positions, copies, _ = bins if len(firsts) == len(self.rooms) else bins.selected(firsts)
        arrays = starts, positions, copies, np.bincount(patterns), self.weights.unit.numbers(loads[firsts])
        details = {
            "capacity": self.capacities,
            "spacing": 0,
            "item_count": size,
            "layout": Layout(*map(read_only, arrays)),
            "profits": tuple(self.profits.unit.numbers(profits).tolist()),
            "counts": read_only(counts),
            "left_out": read_only(np.flatnonzero(counts != (1 if self.counts is None else self.counts))),
            "bin_patterns": read_only(patterns),
        }
        value, bound = sum(profits.tolist()), self.base + outcome.bound
        return Packing.conclude(run, self.profits.unit, value, bound, outcome.status, outcome.engine, details)

    def _totals(self, column: Column, bins: Plan) -> Ints:
        """For each knapsack, which may be empty, the total of a column."""
        numbers = column.integers[bins.kinds]
        if self.counts is not None:
            numbers = sized_for(numbers, total(numbers, bins.copies)) * bins.copies
        totals, loaded = np.zeros(len(bins.times), numbers.dtype), np.flatnonzero(bins.lengths)
        totals[loaded] = np.add.reduceat(numbers, bins.starts[loaded])
        return totals


def _distinct(bins: Plan) -> tuple[Positions, Positions]:
    """The number of each bin among the distinct ones, and the first bin of each of those."""
    if bins.lengths.all() and len(distinct(bins.kinds[bins.starts[:-1]])) == len(bins.times):
        return np.arange(len(bins.times)), np.arange(len(bins.times))  # their first items tell them apart
    numbers: dict[tuple[bytes, bytes], int] = {}
    contents = ((bins.kinds[a:b].tobytes(), bins.copies[a:b].tobytes()) for a, b in pairwise(bins.starts.tolist()))
    patterns = np.array([numbers.setdefault(each, len(numbers)) for each in contents], np.int64)
    return patterns, np.unique(patterns, return_index=True)[1]
