"""The default knapsack engine: an opening with the core, a reduction, rounds, and the scheme as a last resort."""

import numpy as np

from haversack.fptas.knapsack.scheme import predicted_work
from haversack.model.incumbent import Standing, usable_slack
from haversack.model.integers import Ints, cell_bytes
from haversack.model.run import EXACT
from haversack.search.knapsack.core import CoreSearch
from haversack.search.knapsack.residual import Residual
from haversack.search.knapsack.rounds import Rounds, finish_by_scheme
from haversack.search.sums.engine import solve_sums

# The opening: as much core work as preparing the other tools would cost. It settles most easy instances.
OPENING_WORK = 80_000
OPENING_WORK_PER_ITEM = 8
OPENING_STATES = 500
OPENING_ITEMS_PER_STATE = 8
OPENING_PARTNERS = 512
FIRST_LOOK_WORK = 3_000
MANY_ITEMS = 20_000
SHARP_TOTAL = 1 << 44  # below this, floating-point margins cost the core nothing


def solve_knapsack(profits: Ints, weights: Ints, capacity: int, best: Standing) -> None:
    """Settle ``best``. Profits and weights are positive, and the capacity is at most the total weight."""
    core = CoreSearch(profits, weights, capacity, best)
    run = best.run
    # The slack needs a value to scale, and a long opening an answer to leave if it is cut short.
    first_look = run.eps is not EXACT or len(profits) > MANY_ITEMS
    if first_look:
        core.advance(FIRST_LOOK_WORK, OPENING_STATES, OPENING_PARTNERS)
    if not first_look or not best.settled:
        core.advance(
            OPENING_WORK + OPENING_WORK_PER_ITEM * len(profits),
            OPENING_STATES + len(profits) // OPENING_ITEMS_PER_STATE,
            OPENING_PARTNERS,
        )
    if best.settled:
        return
    with run.stage("reduce") as stage:
        run.require(core.kernel.bytes + 10 * len(profits))
        taken, free = map(np.flatnonzero, core.kernel.fix(best.value + usable_slack(best)))
        run.hold(8 * len(taken) + len(free) * (150 + 6 * cell_bytes(profits) + 6 * cell_bytes(weights)))
        run.require(core.kernel.bytes)
        residual = Residual(profits, weights, capacity, taken, free, best)
        stage.work = len(profits) + 4 * len(free) + 10_000
        stage.notes["items"] = len(residual)
    if residual.all_fit:
        residual.offer(residual.total, np.arange(len(residual)), "core")
        residual.tighten(residual.total, "core")
        return
    if np.array_equal(residual.profits, residual.weights):
        del core
        solve_sums(residual.weights, residual.capacity, residual)
        return
    # The core starts afresh only where the residual is simpler, or its smaller totals sharpen the bounds.
    rounds = Rounds(residual, None if residual.simplified or best.bound > SHARP_TOTAL else core)
    del core
    rounds.advance(lambda: predicted_work(len(residual), residual))
    del rounds
    finish_by_scheme(residual)
