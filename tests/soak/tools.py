"""Cases for each tool of the knapsack engine on its own. In a call, the opening would settle nearly all of them."""

import numpy as np

from haversack.model.run import Run
from haversack.reductions.quotas import checked_quotas
from haversack.reductions.reduction import Knapsack, Search, tidied
from haversack.search.knapsack import core
from haversack.search.knapsack.bounds import PricedBound
from haversack.search.knapsack.flips import search_near
from haversack.search.knapsack.lp import LinearProgram
from haversack.search.knapsack.tools import SqueezeTool
from haversack.search.knapsack.tree import Tree
from tests.oracles import best_with_quotas, column, keeps_quotas
from tests.soak.quotas import middle_problem


def by_flips(rng, problem, best):
    lp = LinearProgram(problem, best.run)
    vertex = lp.solve(problem.limits)
    for width in (1, 4, 32, 256, 4096, 1 << 20):
        best.tighten(
            search_near(lp, vertex, PricedBound(lp, vertex.limits, vertex.prices), best, width, []), "test"
        )
        yield


def by_tree(rng, problem, best):
    """Nodes are told that a search has failed, so that they split wherever they can."""
    tree = Tree(LinearProgram(problem, best.run), best)
    while tree.open and tree.open[0][-1].width < 4096:
        tree.open[0][-1].is_stuck = tree.branchings < 12
        tree.step()
        yield
    if tree.open:
        yield from by_flips(rng, problem, best)


def by_squeeze(rng, problem, best):
    squeeze = SqueezeTool(problem, best).start()
    for width in (2, 4, 16, 64, 1024, 1 << 20):
        squeeze.round(width)
        yield
    if problem.has_quotas and not (squeeze.is_guided and squeeze.can_go_on):  # it only has a relaxation of these
        yield from by_flips(rng, problem, best)


def by_count(rng, problem, best):
    """The opening turns to the count's bound at once. The core then goes on in short steps."""
    own = core.core_of(problem)
    effort = 0, 0, 0, 1, 2.0, 0.0, rng.choice([1, 2000, 10**6]), 2**40
    value, bound, _, _, copies, _, _ = own.open(effort)
    best.offer(value, copies, "test")
    best.tighten(bound, "test")
    yield
    for _ in range(10**4):
        core.advance(own, best, 300, 4)
        yield


def limited_squeeze(rng):
    """A limit on all copies and nothing else, under which the squeeze's layers guide an exact pass."""
    size, bonus = rng.randrange(8, 16), rng.choice([0, 10, 100])
    weights = [rng.randint(10, 60) for _ in range(size)]
    profits, counts = [weight + bonus + rng.randrange(9) for weight in weights], [1] * size
    capacity, quotas = sum(weights) * rng.randint(3, 6) // 10, {"max_items": rng.randint(2, size // 2)}
    optimum = best_with_quotas(profits, weights, capacity, counts, **quotas)
    check_tool(rng, by_squeeze, profits, weights, capacity, counts, quotas, optimum)


def one_tool(rng):
    tool = rng.choice([by_flips, by_tree, by_tree, by_squeeze, by_count])
    check_tool(rng, tool, *middle_problem(rng, tool is by_count or rng.random() < 0.2))


def check_tool(rng, tool, profits, weights, capacity, counts, quotas, optimum):
    if optimum is None:
        return
    run = Run(rng.choice([0, 0, 0.001, 0.05]))
    checked = checked_quotas(run, len(profits), *map(quotas.get, ("groups", "per_group", "min_items", "max_items")))
    search = Search(tidied(Knapsack(column(profits), column(weights), capacity, np.array(counts), checked)), run)
    for _ in () if search.best.settled else tool(rng, search.problem, search.best):
        taken = search.copies.tolist()
        assert keeps_quotas(taken, **quotas) and all(0 <= x <= most for x, most in zip(taken, counts, strict=True))
        assert sum(w * x for w, x in zip(weights, taken, strict=True)) <= capacity
        assert sum(p * x for p, x in zip(profits, taken, strict=True)) == search.value <= optimum <= search.bound
        if search.best.settled:
            break
    assert search.best.settled
