"""A cover as a knapsack: start with everything, and give back the most cost."""

import numpy as np

from haversack.model.errors import InfeasibleError, InputError
from haversack.model.incumbent import OffsetIncumbent
from haversack.model.integers import Ints, sized_for, wide_enough
from haversack.model.numbers import Column, Number
from haversack.model.results import Selection
from haversack.model.run import Run
from haversack.reductions.copies import UNLIMITED, total
from haversack.reductions.selection import search, selection
from haversack.reductions.signs import Reduction
from haversack.search.knapsack.engine import solve_knapsack


def cheapest_cover(prices: Column, sizes: Column, demand: Number, copies: Ints, run: Run) -> Selection:
    needed = sizes.unit.ceil(demand, "demand")
    # No item needs to supply more than the demand plus what items of negative cost take away.
    paying = prices.integers < 0
    if (endless := paying & (copies == UNLIMITED)).any():
        position = int(endless.argmax())
        raise InputError(f"counts[{position}] is infinite and its cost negative; give it a finite count")
    most = max(needed - total(np.minimum(sizes.integers, 0), np.where(paying, copies, 0)), 0)
    copies = _useful_copies(copies, sizes.integers, paying, most)
    available = total(np.maximum(sizes.integers, 0), copies)
    if available < needed:
        raise InfeasibleError(
            f"the demand is {demand}, but all the items together give {sizes.unit.number(available)}"
        )
    # Capping the amounts there keeps the LP bound within a factor of two of the cost.
    capped = np.minimum(sizes.integers, min(most, sizes.magnitude))

    # With both signs reversed this is a knapsack.
    reduced = Reduction(-prices.integers, -capped, -needed, copies)
    cheapest = total(np.minimum(prices.integers, 0), copies)

    def cost(gain: int) -> int:
        return -reduced.base_profit - gain

    best = OffsetIncumbent(run, reduced.total_profit, lambda each: cost(each.bound) - cheapest)
    status = search(solve_knapsack, reduced, best, prices, cost)
    taken = reduced.counts(best.items)
    return selection(run, prices, sizes, taken, cost(best.bound), status, best.engine)


def _useful_copies(copies: Ints, amounts: Ints, paying: Ints, most: int) -> Ints:
    """The counts, but no more of an item that costs something than can help to supply ``most``."""
    enough = np.where(amounts > 0, -(-most // np.maximum(wide_enough(amounts, most), 1)), 0)
    useful = np.where(paying, copies, np.where(copies == UNLIMITED, enough, np.minimum(copies, enough)))
    return sized_for(useful, sum(useful.tolist()))
