"""The schemes' own cost formulas on their worst inputs, for an eps far finer than any that can be run."""

import math
from collections.abc import Callable, Iterator
from functools import partial

from haversack.fptas.knapsack import costs
from haversack.fptas.knapsack.diversity import expected_cap, variety_for
from haversack.fptas.partition.divide_and_conquer import Shape, cheapest_tree
from haversack.fptas.partition.large_seed import first_seed_size
from haversack.fptas.partition.sums import Switches


def sizes_up_to(inverse_eps: float, per_octave: int = 2) -> Iterator[int]:
    steps = range(per_octave * (int(inverse_eps).bit_length() - 1) + 1)
    return iter({round(2 ** (step / per_octave)) for step in steps})


def profits_of(count: float, kinds: float, most: float) -> costs.Shape:
    """Items with profits from 1 to 2, for selections worth up to ``most``."""
    return costs.Shape(count, kinds, 1, 2, 1.5 * count, most, min(most, count))


def no_band(top: float, largest: float, group: float) -> float:
    return math.inf


def rare_work(m: int, inverse_eps: float, band: costs.Band | None) -> float:
    shape, budget = profits_of(2 * m, 2 * m, 2 * m), m / inverse_eps
    return costs.cheapest_tree(shape, budget, band)[0] if band else costs.chain_work(shape, budget)


def common_work(m: int, inverse_eps: float) -> float:
    kinds = min(variety_for(inverse_eps, inverse_eps, 2 * m), inverse_eps)
    return costs.chain_work(profits_of(2 * m * kinds, kinds, 2 * m), m / inverse_eps)


def low_work(m: int, inverse_eps: float) -> float:
    cap = min(expected_cap(inverse_eps, variety_for(inverse_eps, inverse_eps, 2 * m)), 2 * m)
    shape, budget = profits_of(cap * inverse_eps, inverse_eps, cap), m / inverse_eps
    own = costs.up_to_work(shape, budget, costs.cheapest_parts(shape, budget))
    return own + costs.merge_work(2 * m, cap, budget / costs.STEPS_PER_MERGE)


def knapsack_work(inverse_eps: float, band: costs.Band | None) -> float:
    """One class at the worst m, if the hulls rule out nothing. A band of None stands for no random partition."""
    merge = costs.merge_work(2, 2, 1 / inverse_eps / costs.STEPS_PER_MERGE)
    return merge + max(
        rare_work(m, inverse_eps, band) + common_work(m, inverse_eps) + low_work(m, inverse_eps)
        for m in sizes_up_to(inverse_eps)
    )


def up_to_work(inverse_eps: float) -> float:
    """Up to the paper's cap B = 1/eps^(3/8), within a share eps of it. The lemma's B^(1/3) / eps^2 has slope 2.125."""
    cap = inverse_eps ** (3 / 8)
    shape, budget = profits_of(cap * inverse_eps, inverse_eps, cap), cap / inverse_eps
    return costs.up_to_work(shape, budget, costs.cheapest_parts(shape, budget))


def class_work(n: int, inverse_eps: float) -> float:
    """The predicted work for n values that fill an octave, if every shortcut fails.

    The dense range is taken to need the first large seed, and to start only in the middle of that seed's sums.
    """
    unit = int(inverse_eps) << 20  # large enough that no share of the budget rounds to 0
    mean = 3 * unit // 2
    budget = int(n * mean / inverse_eps)

    def tree_work(size: int, most: int, error: int) -> float:
        return cheapest_tree(Shape(size, size * mean, unit, 2 * unit), most, error, Switches()).work

    seed = first_seed_size(n * mean, budget)
    if 2 * seed > n:
        return tree_work(n, n * mean, budget)
    start = seed * mean // 2
    return tree_work(seed, start + 2 * unit, budget // 2) + tree_work(n, start, budget)


def partition_work(inverse_eps: float) -> float:
    """One class at the worst n. A class has at most about 1/eps distinct values."""
    return max(class_work(n, inverse_eps) for n in sizes_up_to(inverse_eps, 4))


MODELS: dict[str, Callable[[float], float]] = {
    "Knapsack, with Hoeffding's band": partial(knapsack_work, band=costs.hoeffding_band),
    "Knapsack, with no band": partial(knapsack_work, band=no_band),
    "Knapsack, with no random partition": partial(knapsack_work, band=None),
    "up to B alone": up_to_work,
    "Partition": partition_work,
}
