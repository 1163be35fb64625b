"""The default knapsack engine: an opening with the core, a reduction, rounds, and the scheme as a last resort."""

import numpy as np

from haversack.fptas.knapsack.scheme import predicted_work
from haversack.model.incumbent import Standing, usable_slack
from haversack.model.integers import Ints, cell_bytes
from haversack.search.knapsack.core import CoreSearch
from haversack.search.knapsack.residual import Residual
from haversack.search.knapsack.rounds import Rounds, finish_by_scheme
from haversack.search.sums.engine import solve_sums

# The opening: as much core work as preparing the other tools would cost. It settles most easy instances.
OPENING_WORK = 12_000
OPENING_WORK_PER_ITEM = 6
OPENING_STATES = 400


def solve_knapsack(profits: Ints, weights: Ints, capacity: int, best: Standing) -> None:
    """Settle ``best``. Profits and weights are positive, and the capacity is at most the total weight."""
    run = best.run
    core = CoreSearch(profits, weights, capacity, run)
    size = min(len(profits), 100_000)
    core.advance(best, OPENING_WORK + OPENING_WORK_PER_ITEM * size, OPENING_STATES, 256, run.free_memory)
    if best.settled:
        return
    with run.stage("reduce") as stage:
        run.require(core.kernel.bytes + 40 * len(profits))
        taken, free = core.kernel.fix(best.value + usable_slack(best))
        del core
        run.hold(8 * len(taken) + len(free) * (150 + 6 * cell_bytes(profits) + 6 * cell_bytes(weights)))
        residual = Residual(profits, weights, capacity, taken, free, best)
        stage.work = len(profits) + 4 * len(free) + 10_000
        stage.notes["items"] = len(residual)
    if residual.weights.sum() <= residual.capacity:
        residual.offer(residual.total, np.arange(len(residual)), "core")
        residual.tighten(residual.total, "core")
        return
    if np.array_equal(residual.profits, residual.weights):
        solve_sums(residual.weights, residual.capacity, residual)
        return
    Rounds(residual).advance(lambda: predicted_work(len(residual), residual))
    finish_by_scheme(residual)
