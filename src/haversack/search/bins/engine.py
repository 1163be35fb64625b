"""The schedule: cheap plans and bounds, a local search, and then the LP, with dives and an exact search in turns."""

import math
from functools import cached_property

import numpy as np

from haversack.model.integers import cell_bytes
from haversack.model.run import PROOF_WORK, LimitReached, Run
from haversack.search.bins.bounds import function_bound, function_work, plain_bound
from haversack.search.bins.coarse import classed
from haversack.search.bins.dive import dive, rounded_plan
from haversack.search.bins.dominance import forced_bins
from haversack.search.bins.exchange import tightened
from haversack.search.bins.generation import NEARLY, Relaxation
from haversack.search.bins.greedy import filled, first_fit
from haversack.search.bins.market import Market
from haversack.search.bins.order import Order, Plan
from haversack.search.bins.placement import placed
from haversack.search.bins.priced_tree import PricedTree
from haversack.search.bins.refit import refitted, roomiest
from haversack.search.bins.standing import Best, Rest
from haversack.search.bins.tree import FEW_ITEMS, NarrowTree

EFFORT = 16 * PROOF_WORK  # with no scheme to fall back on, this much work ends as "best_effort". A few seconds.
BYTES_A_KIND = 400
DOMINANCE_WORK, DOMINANCE_WORK_A_KIND, MOST_KINDS_FOR_DOMINANCE = 20_000, 200, 50_000
FEW_TRIES, MANY_TRIES, MOST_FILL_WORK = 30, 1000, EFFORT // 8
SPARE_SHARE = 4  # a fill accepts this part of the room that the goal leaves to each bin
EXCHANGE_WORK, EXCHANGE_WORK_A_KIND = 100_000, 3000
MANY_KINDS, CLASSES, CLASSES_WORK = 700, 300, 2 * PROOF_WORK
PLENTIFUL_FITS = 10  # units of capacity for each item
FITTING_WORK_AN_ITEM, MOST_FITTING_WORK = 15_000, 8_000_000
PLACING_WORK_A_KIND = 50
REFITS, FIRST_REPACKED, LEAST_SAVING, MOST_REFIT_WORK = 10, 1 / 32, 3, EFFORT // 2
LP_WORK = 100  # times the square of the kinds: about what the LP takes
NARROW_WORK = 1000  # likewise, for the search by sizes
LEAST_TURN = 5_000_000
LONGEST_DESCENT = 16  # in turns


def opening(order: Order, run: Run, enough: int | None = None) -> Best:
    """First fit decreasing and the plainest bound, whatever the limits."""
    return Best(first_fit(order), plain_bound(order), run, enough)


def solve_bins(order: Order, best: Best) -> None:
    """Settle ``best``, or raise `LimitReached`."""
    run = best.run
    unlimited = run.unlimited
    if best.settled and best.value > best.bound and len(order.sizes) <= MANY_KINDS:
        # Within eps already, but a fill costs next to nothing here, and often saves a bin.
        best.offer(filled(order, FEW_TRIES, run, evenly=True), "fill")
    settle(order, best, math.inf if unlimited else EFFORT)
    if not best.settled:
        raise LimitReached("best_effort")


def settle(order: Order, best: Best, work: float) -> None:
    """Settle ``best``, if about so much work does."""
    run, held = best.run, best.run.held
    if best.settled:
        return
    try:
        with run.allowing(work):
            run.hold(len(order.sizes) * (BYTES_A_KIND + 4 * cell_bytes(order.sizes)))
            if len(order.sizes) <= MOST_KINDS_FOR_DOMINANCE:
                order, best = _without_forced_bins(order, best)
            _Schedule(order, best).follow()
    finally:
        run.held = held


def _without_forced_bins(order: Order, best: Best) -> tuple[Order, Best]:
    with best.run.stage("dominance") as stage:
        stage.work = DOMINANCE_WORK + DOMINANCE_WORK_A_KIND * len(order.sizes)
        forced, left = forced_bins(order)
        if not forced.bins:
            return order, best
        order, names = left.compacted()
        rest = Rest(best, forced, names, first_fit(order))
        rest.tighten(plain_bound(order), "dominance")
        return order, rest


def _by_classes(order: Order, run: Run) -> Plan:
    """A plan from that of a stand-in with few kinds."""
    larger = classed(order, CLASSES)[0]
    upper = opening(larger, run)
    settle(larger, upper, CLASSES_WORK)
    with run.stage("classes") as stage:
        stage.work = PLACING_WORK_A_KIND * len(order.sizes)
        return placed(upper.plan, np.arange(len(order.sizes)), order.counts)


class _Schedule:
    """The steps for one order, each dearer than the last."""

    def __init__(self, order: Order, best: Best) -> None:
        self.order, self.best, self.run, self.kinds = order, best, best.run, len(order.sizes)
        self.plans = [best.plan]  # their patterns start the LP off

    @cached_property
    def random(self) -> np.random.Generator:
        return np.random.default_rng(self.run.seed)

    @cached_property
    def market(self) -> Market:
        return Market(self.order, self.run)

    def follow(self) -> None:
        exchange_work = EXCHANGE_WORK + EXCHANGE_WORK_A_KIND * min(self.kinds, MANY_KINDS)
        steps = (
            lambda: self.fill(FEW_TRIES),
            self.bound_by_functions,
            lambda: self.fill(MANY_TRIES, evenly=True),
            lambda: self.fill(MANY_TRIES),
            lambda: self.exchange(self.best.goal, exchange_work),
            self.search_by_sizes,
            self.prepare_for_many_kinds,
            self.search_by_prices,
        )
        for step in steps:
            if self.best.settled:
                return
            step()

    def fill(self, tries: int, evenly: bool = False) -> None:
        order, goal = self.order, self.best.goal
        spare = (goal * order.capacity - order.total) // (SPARE_SHARE * goal)
        with self.run.allowing(MOST_FILL_WORK):
            self.plans.append(filled(order, tries, self.run, max(spare, 0), evenly))
            self.best.offer(self.plans[-1], "fill")

    def bound_by_functions(self) -> None:
        with self.run.stage("bounds") as stage:
            stage.work = function_work(self.order)
            self.best.tighten(function_bound(self.order), "bounds")

    def exchange(self, bins: int, work: int) -> bool:
        """Whether the local search found a plan of so many bins."""
        plan = tightened(self.order, self.best.plan, bins, work, self.random, self.run)
        improved = plan.bins < self.best.value
        self.best.offer(plan, "exchange")
        return improved

    def descend(self, work: int) -> None:
        """Exchange in steps that grow while they succeed."""
        best = self.best
        step = max((best.value - best.goal) // 4, 1)
        with self.run.allowing(work):
            while not best.settled:
                improved = self.exchange(max(best.value - step, best.goal), work if step == 1 else work // 8)
                step = 2 * step if improved else max(step // 4, 1)

    def search_by_sizes(self) -> None:
        """Where bins must be all but full. If a small bin makes such fits plentiful, the local search goes first."""
        order, best = self.order, self.best
        if not NarrowTree.suits(order, best.goal):
            return
        if best.enough is None and order.copies > FEW_ITEMS and order.capacity <= PLENTIFUL_FITS * order.copies:
            self.exchange(best.goal, min(FITTING_WORK_AN_ITEM * order.copies, MOST_FITTING_WORK))
        with self.run.allowing(LEAST_TURN + NARROW_WORK * self.kinds**2):
            NarrowTree(self.market).settle(best)

    def prepare_for_many_kinds(self) -> None:
        """Solve stand-ins with few kinds. Then search locally, in turns that grow until the LP costs no more."""
        order, best, run = self.order, self.best, self.run
        if self.kinds <= MANY_KINDS:
            return
        self.plans.append(_by_classes(order, run))
        best.offer(self.plans[-1], "classes")
        if self.plans[-1].bins > best.bound and not best.settled:
            smaller = classed(order, CLASSES)[1]
            lower = opening(smaller, run)
            settle(smaller, lower, CLASSES_WORK)
            best.tighten(lower.bound, "classes")
        with run.allowing(MOST_REFIT_WORK):
            self.repack_roomiest()
        work = LEAST_TURN
        while work < LP_WORK * self.kinds**2 // 4 and not best.settled:
            self.descend(work)
            work *= 2

    def repack_roomiest(self) -> None:
        """Classes waste a little room in every bin. Gather it, and pack ever fewer of the bins anew."""
        order, best, share = self.order, self.best, FIRST_REPACKED
        while best.value > best.goal + LEAST_SAVING and not best.settled:
            plan, before = best.plan, best.value
            for _ in range(REFITS):
                plan = refitted(order, plan, self.random, self.run)
            opened = roomiest(order, plan, share, self.random)
            part, names = order.with_counts(plan.repeated(opened).used(self.kinds)).compacted()
            kept, repacked = plan.repeated(plan.times - opened), _by_classes(part, self.run).renamed(names)
            best.offer(Plan.of_all([kept, repacked]), "refit")
            if 2 * (best.value - best.bound) > before - best.bound:
                return
            share /= 4

    def relax(self) -> Relaxation:
        """Solve the LP as far as the goal needs. If that takes long, round its solution now and then."""
        best, run = self.best, self.run
        relaxation = Relaxation(self.market, Plan.of_all([*self.plans, best.plan]), strict=False)
        started, next_rounding = run.work, 4 * LEAST_TURN
        for bound in relaxation.rounds(best.goal):
            best.tighten(bound, "lp")
            if run.work - started >= next_rounding and relaxation.lp.value < best.value - 2:
                next_rounding = (run.work - started) * 3 // 2
                best.offer(rounded_plan(relaxation, best.value - 1, self.random), "lp")
            if best.settled or relaxation.lp.value <= best.goal + NEARLY:
                break
        return relaxation

    def search_by_prices(self) -> None:
        """The LP and one dive. Then the local search, the tree and further dives, in turns that double."""
        best, run, random = self.best, self.run, self.random
        relaxation = self.relax()
        lp = relaxation.lp
        patterns, amounts, before = lp.patterns, lp.amounts, run.work
        dive(relaxation, best, random)
        if best.settled:
            return
        tree = PricedTree(Relaxation(self.market, patterns, strict=True), random)
        turn = max(run.work - before, LEAST_TURN)
        while not best.settled:
            self.descend(turn // 2)
            # A descent that has met no dead end may go on for longer, since the next search starts from the top.
            tree.patience = run.work + 2 * turn
            with run.allowing(LONGEST_DESCENT * turn):
                tree.settle_near(best, patterns, amounts)
            with run.allowing(turn):
                while not best.settled:
                    dive(relaxation, best, random)
            turn *= 2
