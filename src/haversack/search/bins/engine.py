"""The schedule: cheap plans and bounds, a local search, and then the LP with dives and an exact search in turns."""

import math

import numpy as np

from haversack.model.integers import cell_bytes
from haversack.model.run import PROOF_WORK, LimitReached, Run
from haversack.search.bins.bounds import function_bound, plain_bound
from haversack.search.bins.dive import dive, realised
from haversack.search.bins.dominance import forced_bins
from haversack.search.bins.exchange import tightened
from haversack.search.bins.generation import NEARLY, Relaxation
from haversack.search.bins.greedy import filled, first_fit
from haversack.search.bins.market import Market, size_quote
from haversack.search.bins.order import Order, Plan
from haversack.search.bins.propagation import Node, propagated
from haversack.search.bins.standing import Best, Rest
from haversack.search.bins.tree import Tree

import os
E = lambda n, d: type(d)(os.environ.get(n, d))
EFFORT = 20 * PROOF_WORK
XW = E("XW", 3000); PW = E("PW", 20000)


def opening(order: Order, run: Run, enough: int | None = None) -> Best:
    """First fit decreasing and the plainest bound, whatever the limits."""
    return Best(first_fit(order), plain_bound(order), run, enough)


def solve_bins(order: Order, best: Best) -> None:
    run = best.run
    unlimited = not run.proving and (not run.eps or run.deadline is not None)
    with run.allowing(math.inf if unlimited else EFFORT):
        settle(order, best)
    if not best.settled:
        raise LimitReached("best_effort")


def settle(order: Order, best: Best) -> None:
    if best.settled:
        return
    run = best.run
    with run.stage("dominance") as stage:
        stage.work = 100 * len(order.sizes)
        forced, left = forced_bins(order)
        order, names = left.compacted()
        best = Rest(best, forced, names, first_fit(order))
    best.tighten(plain_bound(order), "dominance")
    if best.settled:
        return
    seeds = [best.plan, filled(order, 30, run)]
    best.offer(seeds[-1], "fill")
    if best.settled:
        return
    with run.stage("bounds") as stage:
        stage.work = 50_000 + 500 * len(order.sizes)
        best.tighten(function_bound(order), "bounds")
    if best.settled:
        return
    random = np.random.default_rng(run.seed)
    kinds = len(order.sizes)
    best.offer(tightened(order, best.plan, best.goal, 100_000 + XW * kinds, random, run), "exchange")
    if best.settled:
        return
    market = Market(order, run)
    while not best.settled and order.copies < 20_000:
        goal = best.goal
        state = propagated(market, Node(order.counts, goal), size_quote(order), 1, PW)
        if state is None:
            best.tighten(goal + 1, "completions")
        elif state.forced.bins > goal // 8:
            part, names = order.with_counts(state.node.counts).compacted()
            settle(part, Rest(best, state.forced, names, first_fit(part), goal))
        else:
            break
    if best.settled:
        return
    relaxation = Relaxation(market, Plan.of_all([*seeds, best.plan, filled(order, 300, run)]), strict=False)
    for bound in relaxation.rounds(best.goal):
        best.tighten(bound, "lp")
        if best.settled or relaxation.lp.value <= best.goal + NEARLY:
            break
    if best.settled:
        return
    patterns, amounts = relaxation.lp.patterns, relaxation.lp.amounts
    before = run.work
    dive(relaxation, best, random)
    if best.settled:
        return
    budget = max(run.work - before, 5_000_000)
    tree = Tree(Relaxation(market, patterns, strict=True), random)
    margin = 1
    while not best.settled:
        with run.allowing(2 * budget):
            while not best.settled:
                goal = best.goal
                fixed, left = realised(patterns.repeated(np.floor(amounts).astype(np.int64) - margin), order.counts)
                plan = tree.search(Node(left, goal - fixed.bins))
                if plan is not None:
                    best.offer(Plan.of_all([fixed, plan]), "tree")
                elif fixed.bins:
                    margin *= 4
                else:
                    best.tighten(goal + 1, "tree")
        stop = run.work + budget // 2
        while not best.settled and run.work < stop:
            dive(relaxation, best, random)
        if not best.settled:
            best.offer(tightened(order, best.plan, best.value - 1, budget // 4, random, run), "exchange")
        budget *= 2
