"""Sharing a selection out among the knapsacks, as bin packing.

All bins get one size, more than twice the largest capacity. For each knapsack there is a *filler*, an item that
leaves just that capacity in its bin. No two fillers share a bin, so the selection fits the knapsacks exactly if it
and the fillers fit as many bins.
"""

import numpy as np

from haversack.common.bundles import bundle
from haversack.model.integers import (
    Ints,
    Positions,
    descending,
    joined,
    prefix_sums,
    run_numbers,
    run_starts,
    wide_enough,
)
from haversack.model.run import Run
from haversack.search.bins.engine import FEW_TRIES, MANY_TRIES, opening, settle
from haversack.search.bins.exchange import tightened
from haversack.search.bins.greedy import filled
from haversack.search.bins.order import Counts, Plan, order_of
from haversack.search.bins.placement import placed
from haversack.search.multiple.fleet import EMPTY, Fleet, Loading
from haversack.search.sums.differencing import by_pool
from haversack.search.sums.meet import affordable_size

KEPT_A_KNAPSACK = 32  # of a large selection, about this many copies are searched, and the others dealt out
LEAST_SAMPLE, LEAST_FOR_SUMS, SUM_WORK = 40, 8, 20_000
EXCHANGE_WORK, EXCHANGE_WORK_A_KNAPSACK, MOST_EXCHANGE_WORK = 300_000, 10_000, 5_000_000
SET_UP_WORK, WORK_AN_ITEM = 40_000, 30


class Split:
    """The search for one selection. It starts with first fit decreasing, whatever the limits.

    With ``dealing``, most of a large selection is first dealt out as it comes. A failure then proves nothing.
    """

    def __init__(self, fleet: Fleet, selection: Counts, run: Run, dealing: bool = False) -> None:
        self.fleet, self.run, self.knapsacks = fleet, run, len(fleet.capacities)
        self.dealt, self.rooms = EMPTY, fleet.capacities
        self.items = np.flatnonzero(selection > 0)
        self.copies = selection[self.items]
        self._size = int(self.copies.sum())
        if dealing and self._size > 4 * KEPT_A_KNAPSACK * self.knapsacks:
            self._deal()
        # An item that fits no room would be mistaken for a filler. As it is, it needs a bin of its own.
        weights = fleet.weights[self.items]
        size = 2 * int(max(self.rooms.max(), weights.max(initial=0))) + 1
        self._sizes = sizes = np.concatenate([size - wide_enough(self.rooms, size), weights])
        self._counts = np.concatenate([np.ones(self.knapsacks, np.int64), self.copies])
        self._rows = descending(sizes)
        self.order = order_of(sizes[self._rows], self._counts[self._rows], size)
        self.bins = opening(self.order, run, self.knapsacks)
        self._plan = self.bins.plan  # where `exchange` starts
        run.work += SET_UP_WORK + WORK_AN_ITEM * len(self.items)

    def _deal(self) -> None:
        """Keep a sample, and fill each knapsack with the others until only its share of the sample's weight is left."""
        wanted, items, copies = KEPT_A_KNAPSACK * self.knapsacks, self.items, self.copies
        sample = slice(None, None, max(len(items) // wanted, 1))
        kept = np.minimum(copies[sample], -(-wanted // len(items)))
        reserve = int(self.fleet.weights[items[sample]] @ kept) // self.knapsacks
        bulk = copies.copy()
        bulk[sample] -= kept
        self.dealt = self.fleet.fitted(items, bulk, np.maximum(self.rooms - reserve, 0))
        self.rooms = self.fleet.rooms(self.dealt)
        left = copies - self.dealt.used(self.fleet.size)[items]
        self.items, self.copies = items[left > 0], left[left > 0]

    @property
    def fits(self) -> bool:
        return self.bins.value <= self.knapsacks

    @property
    def refuted(self) -> bool:
        """Whether it is proven that the selection does not fit."""
        return self.bins.bound > self.knapsacks and self.dealt is EMPTY

    @property
    def loading(self) -> Loading:
        """The whole selection if it `fits`, and otherwise a part."""
        plan = placed(self.bins.plan if self.fits else self._plan, self._rows, self._counts)
        leads = plan.for_pieces(plan.kinds[plan.starts[:-1]])  # fillers have the first rows
        loading = Loading(leads, plan.kinds - self.knapsacks, plan.copies)
        return self.dealt.joined(
            loading.selected((leads < self.knapsacks) & (loading.items >= 0)).renamed(self.items)
        )

    def search(self, effort: float, random: np.random.Generator, near: Loading | None = None) -> Loading:
        """The best loading that the quick tools find, with work in proportion to ``effort``."""
        self.fill()
        partial = EMPTY
        if not self.bins.settled and self.order.copies >= LEAST_FOR_SUMS * self.knapsacks:
            partial = self.by_sums(affordable_size(effort * SUM_WORK), random)
            if partial.copies.sum() == self._size:
                return partial
        if near is not None and self.dealt is EMPTY and not self.bins.settled:
            self.start_from(near)
        work = min(EXCHANGE_WORK + EXCHANGE_WORK_A_KNAPSACK * self.knapsacks, MOST_EXCHANGE_WORK)
        self.exchange(int(effort * work), random)
        return max(self.loading, partial, key=self.fleet.profit)

    def fill(self) -> None:
        """Fill the knapsacks one by one, each by a short search."""
        for tries in FEW_TRIES, MANY_TRIES:
            if not self.bins.settled:
                self._plan = filled(self.order, tries, self.run)
                self.bins.offer(self._plan, "fill")

    def start_from(self, loading: Loading) -> None:
        """Let `exchange` start from a loading of nearly the same selection. Nothing may have been dealt."""
        knapsacks, ordered = self.knapsacks, self._sizes[self._rows]
        kinds = np.empty_like(self._rows)
        kinds[self._rows] = run_numbers(run_starts(ordered), len(ordered))
        selection, rows = np.zeros((2, self.fleet.size), np.int64)
        selection[self.items], rows[self.items] = self.copies, knapsacks + np.arange(len(self.items))
        kept = loading.selected((loading.used(self.fleet.size) <= selection)[loading.items]).renamed(rows)
        kept = kept.joined(Loading(np.arange(knapsacks), np.arange(knapsacks), np.ones(knapsacks, np.int64)))
        left = self._counts - kept.used(len(kinds))
        alone = Plan(np.arange(len(kinds) + 1), kinds, np.ones_like(kinds), left).repeated(left)
        self._plan = Plan.of_all([kept.renamed(kinds).by_knapsack(knapsacks), alone])
        self.bins.offer(self._plan, "start")

    def exchange(self, work: int, random: np.random.Generator) -> None:
        """Put what is left over in regardless, and trade items until no knapsack is overfull."""
        if not self.bins.settled:
            self.bins.offer(tightened(self.order, self._plan, self.knapsacks, work, random, self.run), "exchange")

    def decide(self, work: float) -> None:
        """Ask the whole bin-packing engine."""
        settle(self.order, self.bins, work)

    def by_sums(self, keep: int, random: np.random.Generator) -> Loading:
        """Fill the knapsacks one by one by differencing, which suits many items of many digits. See `by_pool`."""
        owners, copies = bundle(self.copies)
        weights = self.fleet.weights[self.items[owners]] * copies
        waiting, lots = random.permutation(len(weights)), []
        spare = sum(self.rooms.tolist()) - int(weights.sum())
        order = np.argsort(self.rooms, kind="stable")
        for done, room in enumerate(self.rooms[order].tolist()):
            places = _sample(weights[waiting], room)
            enough = room - max(spare, 0) // (self.knapsacks - done)
            chosen = by_pool(weights[waiting[places]], room, keep, enough, self.run)
            places = places[:0] if chosen is None else places[chosen]
            lots.append(waiting[places])
            spare -= room - int(weights[lots[-1]].sum())
            self.run.work += len(waiting)
            waiting = np.delete(waiting, places)
        knapsacks, bundles = order.repeat([len(lot) for lot in lots]), joined(lots)
        return self.dealt.joined(Loading(knapsacks, self.items[owners[bundles]], copies[bundles]))


def _sample(weights: Ints, room: int) -> Positions:
    """The first weights that fit, up to about twice the room in all. Differencing does best at half a total."""
    fitting = np.flatnonzero(weights <= room)
    sums = prefix_sums(weights[fitting])
    return fitting[: max(int(sums.searchsorted(min(2 * room, int(sums[-1])))), LEAST_SAMPLE)]
