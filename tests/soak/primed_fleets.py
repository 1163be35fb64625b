"""As `primed`, for the steps that load several knapsacks."""

from itertools import islice

import numpy as np

import haversack as hv
from haversack.model.run import Run
from haversack.search.bins import engine as bins_engine
from haversack.search.multiple import engine as multiple_engine
from haversack.search.multiple import relaxation, runs
from haversack.search.multiple.classes import Classes
from haversack.search.multiple.dive import dive
from haversack.search.multiple.dominance import reduced
from haversack.search.multiple.fleet import EMPTY, Best, Loading, fleet_of
from haversack.search.multiple.improve import approach, refill
from haversack.search.multiple.merged import MergedBest
from haversack.search.multiple.node import Node
from haversack.search.multiple.relaxation import Relaxation
from haversack.search.multiple.split import Split
from haversack.search.multiple.surrogate import summed_capacity
from haversack.search.multiple.trade import Trader
from haversack.search.multiple.tree import Tree
from tests.oracles import best_in_knapsacks
from tests.soak.late_steps import one_item_a_bin, replaced, switched_off
from tests.soak.multiple import awkward_fleet, check_loading


def _split_of(best, solved):
    with replaced((bins_engine, "first_fit", one_item_a_bin)):
        return Split(best.fleet, solved.used(best.fleet.size), best.run)


def _from_a_near_loading(best, solved, random):
    split = _split_of(best, solved)
    split.start_from(solved.selected(random.random(len(solved.items)) < 0.8))
    split.exchange(10**5, random)
    best.keep(split.loading, "test")


def _topped_up_split(best, solved, random):
    schedule = multiple_engine._Schedule(best)
    schedule.split = _split_of(best, solved.selected(random.random(len(solved.items)) < 0.6))
    schedule.share_out()


def _greedy_rules(best, solved, random):
    schedule = multiple_engine._Schedule(best)
    schedule.surrogate.items[:] = random.integers(2, size=best.fleet.size)
    schedule._load_greedily()


def _tree_by_bin_packing(best, solved, random):
    tree = Tree(Relaxation(best.fleet, random, best.run), summed_capacity(best.fleet), best)
    with replaced((Split, "search", lambda *_: EMPTY)):
        while not best.settled:
            tree.step()


def _dive(best, solved, random):
    with replaced((relaxation, "POOLED_ITEMS_OF_FEW_KINDS", int(random.choice([1, 300])))):
        list(dive(Relaxation(best.fleet, random, best.run), Node.root(best.fleet.counts), best))


def _follow(steps, best):
    for _ in islice(steps, 16):
        if best.settled:
            return


def _improve(best, solved, random):
    fleet = best.fleet
    searches = approach(fleet, summed_capacity(fleet), best, random), refill(fleet, best, random)
    _follow(searches[random.random() < 0.5], best)


def _trade(best, solved, random):
    best.keep(solved.selected(slice(1, None)), "test")
    _follow(Trader(best.fleet, summed_capacity(best.fleet), best, random).steps(), best)


def _load_by_classes(best, solved, random):
    list(Classes(best.fleet, 8, best, random).load())


def _in_runs(best, solved, random):
    with replaced((runs, "LEAST_STRIDE", 2), (runs, "KEPT_A_KNAPSACK", 1)):
        multiple_engine._Schedule(best).open(by_runs=True)


def _richest_first(best, solved, random):
    with replaced(*switched_off(multiple_engine._Schedule, ["open", "share_out"])):
        multiple_engine._Schedule(best).simplified()


def _prove_by_dominance(best, solved, random):
    _know_only_the_answer(best, solved)
    MergedBest(*reduced(best.fleet, summed_capacity(best.fleet), best.run), best)


def _prove_by_prices(best, solved, random):
    schedule = multiple_engine._Schedule(best)
    schedule.split = _split_of(best, solved)
    _know_only_the_answer(best, solved)
    _follow(schedule.by_prices(Trader(best.fleet, schedule.capacity, best, random)), best)


def _know_only_the_answer(best, solved):
    best.keep(solved, "test")
    best.bound = best.fleet.total_profit


def _prove_by_classes(best, solved, random):
    _know_only_the_answer(best, solved)
    trader = Trader(best.fleet, summed_capacity(best.fleet), best, random)
    list(Classes(best.fleet, 8, best, random).prove(trader))


FLEET_STEPS = {
    _from_a_near_loading: 2,
    _topped_up_split: 1,
    _greedy_rules: 3,
    _tree_by_bin_packing: 1,
    _dive: 2,
    _improve: 2,
    _trade: 1,
    _load_by_classes: 1,
    _in_runs: 1,
    _richest_first: 1,
    _prove_by_dominance: 1,
    _prove_by_prices: 1,
    _prove_by_classes: 2,
}


def _best_loading(profits, weights, capacities):
    """By trying every item in every knapsack and in none."""
    best = {tuple(capacities): (0, [])}
    for item, (profit, weight) in enumerate(zip(profits, weights, strict=True)):
        for rooms, (value, places) in list(best.items()):
            for knapsack in (each for each, room in enumerate(rooms) if weight <= room):
                after = (*rooms[:knapsack], rooms[knapsack] - weight, *rooms[knapsack + 1 :])
                best[after] = max(best.get(after, (0, [])), (value + profit, [*places, (knapsack, item, 1)]))
    return Loading(*np.array(max(best.values())[1]).T.copy())


def primed_multiple(rng):
    profits, weights, capacities = awkward_fleet(
        rng, rng.randint(4, 7), rng.randint(2, 3), rng.choice([12, 1000, 2**63])
    )
    step = rng.choices(list(FLEET_STEPS), list(FLEET_STEPS.values()))[0]
    if step is _in_runs:  # which needs several items in each knapsack
        capacities = [3 * capacity for capacity in capacities[:2]]
    if step is _prove_by_dominance:  # one item a knapsack, so that most are dominated
        least, profits = max(weights), [sum(weights) - weight for weight in weights]
        weights, capacities = [least + weight for weight in weights], [2 * least] * len(capacities)
    weights = [min(weight, max(capacities)) for weight in weights]
    fleet = fleet_of(np.array(profits, object), np.array(weights, object), np.ones(len(weights), int), capacities)
    best, solved = Best(fleet, Run(0)), _best_loading(profits, weights, fleet.capacities.tolist())
    best.bound = optimum = fleet.profit(solved)
    step(best, solved, np.random.default_rng(rng.randrange(99)))
    assert (fleet.rooms(best.loading) >= 0).all() and (best.loading.used(fleet.size) <= 1).all()
    assert fleet.profit(best.loading) == best.value <= optimum <= best.bound


def without_memory(rng):
    """The answer that no limit denies."""
    profits, weights, capacities = awkward_fleet(rng, rng.randint(1, 6), rng.randint(1, 3), rng.choice([12, 1000]))
    result = hv.multiple_knapsack(profits, weights, capacities, memory_limit=1)
    assert (
        check_loading(result, profits, weights, capacities)
        <= best_in_knapsacks(profits, weights, capacities)
        <= result.bound
    )
