"""Seeded generators for the knapsack literature's instance families.

Pisinger's classes follow Kellerer, Pferschy and Pisinger, *Knapsack Problems* (2004), section 5.5, as kplib
lists them. The hard family is that of Jooken, Leyman and De Causmaecker, EJOR 301 (2022). The Todd and Avis
families are from Chvatal, *Hard knapsack problems* (1980).
"""

from typing import NamedTuple

import numpy as np


class Problem(NamedTuple):
    profits: np.ndarray
    weights: np.ndarray
    capacity: int


PISINGER_CLASSES = [
    "uncorrelated",
    "weakly correlated",
    "strongly correlated",
    "inverse strongly correlated",
    "almost strongly correlated",
    "subset sum",
    "similar weights",
    "spanner uncorrelated",
    "spanner weakly correlated",
    "spanner strongly correlated",
    "multiple strongly correlated",
    "profit ceiling",
    "circle",
]


def pisinger_items(name: str, size: int, top: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Profits and weights of one class, with coefficients up to about ``top``."""

    def uniform(low, high):
        return rng.integers(low, high, size, endpoint=True)

    weights, tenth = uniform(1, top), top // 10
    if name.startswith("spanner"):
        # Multiples, up to tenfold, of two items of the named class scaled down by five.
        bases = [-(-column // 5) for column in pisinger_items(name.removeprefix("spanner "), 2, top, rng)]
        kinds, factors = uniform(0, 1), uniform(1, 10)
        return bases[0][kinds] * factors, bases[1][kinds] * factors
    if name == "inverse strongly correlated":
        return weights, weights + tenth
    if name == "similar weights":
        return uniform(1, tenth), uniform(10 * top, 10 * top + top // 100)
    profits = {
        "uncorrelated": lambda: uniform(1, top),
        "weakly correlated": lambda: uniform(np.maximum(weights - tenth, 1), weights + tenth),
        "strongly correlated": lambda: weights + tenth,
        "almost strongly correlated": lambda: weights + tenth + uniform(-(top // 500), top // 500),
        "subset sum": lambda: weights.copy(),
        "multiple strongly correlated": lambda: weights + np.where(weights % 6, 2, 3) * tenth,
        "profit ceiling": lambda: -(-weights // 3) * 3,
        "circle": lambda: (2 / 3 * np.sqrt(4.0 * top**2 - (weights - 2.0 * top) ** 2)).astype(np.int64),
    }
    return profits[name](), weights


def pisinger(name: str, size: int, top: int, seed: int, share: float | None = None) -> Problem:
    """An instance whose capacity is ``share`` of the total weight; by default, a share drawn from the seed."""
    rng = np.random.default_rng([seed, PISINGER_CLASSES.index(name)])
    profits, weights = pisinger_items(name, size, top, rng)
    share = rng.uniform(0.1, 0.9) if share is None else share
    return Problem(profits, weights, max(int(weights.sum() * share), int(weights.max())))


def jooken(
    size: int, capacity: int, groups: int, small_share: float, offset: float, noise: int, seed: int
) -> Problem:
    """Groups of items near a half, a quarter, ... of the capacity, and a last group of small ones."""
    per_group = (size - int(size * small_share)) // (groups - 1)
    centres = np.zeros(size, np.int64)
    centres[: per_group * (groups - 1)] = np.repeat((0.5 ** np.arange(1, groups) + offset) * capacity, per_group)
    profits, weights = centres + np.random.default_rng(seed).integers(1, noise, (2, size), endpoint=True)
    return Problem(profits, weights, capacity)


def todd(size: int) -> Problem:
    """Subset sums that take branch and bound exponential time. Totals fit 64 bits up to 50 items."""
    shift = size.bit_length() - 1
    weights = np.array([2 ** (shift + size + 1) + 2 ** (shift + j) + 1 for j in range(1, size + 1)])
    return Problem(weights, weights, sum(weights.tolist()) // 2)


def avis(size: int) -> Problem:
    """Nearly equal weights and a capacity that no selection fills."""
    weights = size * (size + 1) + np.arange(1, size + 1)
    return Problem(weights, weights, (size - 1) // 2 * size * (size + 1) + size * (size - 1) // 2)
