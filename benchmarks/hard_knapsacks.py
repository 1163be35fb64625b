"""Families that try to defeat the Knapsack scheme. Each is a function of ``size``, which is 1/eps."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from benchmarks.families import Problem
from benchmarks.schemes import near_equal

UNIT = 2**30
Draw = Callable[[np.random.Generator, int], np.ndarray]
Weigh = Callable[[np.random.Generator, np.ndarray], np.ndarray]

# Profits, in units.
PROFITS: dict[str, Draw] = {
    "one class": lambda rng, n: rng.uniform(1, 2, n),
    "uniform": lambda rng, n: rng.uniform(0, 2, n),
    "20 classes": lambda rng, n: 2 ** rng.uniform(-19, 1, n),
    "narrow": lambda rng, n: rng.uniform(1, 1 + 1 / 64, n),
    "3 clusters": lambda rng, n: rng.choice([1, 1.37, 1.83], n) + rng.uniform(0, 0.01, n),
    "noisy lattice": lambda rng, n: rng.integers(16, 32, n) / 16 + rng.uniform(0, 1 / 16, n) / n**0.5,
    "divisor with strays": lambda rng, n: rng.integers(64, 128, n) / 64 + rng.random(n) * (rng.random(n) < 0.01),
}
# Weights, in units, for those profits.
WEIGHTS: dict[str, Weigh] = {
    "uncorrelated": lambda rng, profits: rng.uniform(0, 2, len(profits)),
    "near equal": lambda rng, profits: profits * rng.uniform(0.999, 1.001, len(profits)),
    "equal": lambda rng, profits: profits,
    "with a fee": lambda rng, profits: profits + 0.1,
    "with a bonus": lambda rng, profits: np.maximum(profits - 0.1, profits / 2),
    "opposed": lambda rng, profits: 2.5 - profits.clip(max=2),
    "squared": lambda rng, profits: profits**2,
    "square root": lambda rng, profits: profits**0.5,
}


@dataclass(frozen=True)
class Family:
    """``size ** items`` items, of which about ``size ** fitting`` fit, but no more than a quarter."""

    profits: str
    weights: str
    items: float
    fitting: float

    def __call__(self, size: int) -> Problem:
        rng = np.random.default_rng(size)
        profits = PROFITS[self.profits](rng, int(size**self.items))
        weights = WEIGHTS[self.weights](rng, profits)
        profits, weights = ((column * UNIT).astype(np.int64) + 1 for column in (profits, weights))
        # The half item keeps the greedy answer away from the LP bound.
        count = int(min(2 * size**self.fitting, len(profits) / 4)) + 0.5
        return Problem(profits, weights, int(weights.mean() * count))

    def __str__(self) -> str:
        return f"{self.profits}, {self.weights}, {self.items:g}, {self.fitting:g}"


def inverse_correlated(size: int) -> Problem:
    profits = np.random.default_rng(0).integers(1, 10**7, size)
    return Problem(profits, profits + 10**6, int(10**7 * (size**0.5 + 0.5)))


def crowded_class(size: int) -> Problem:
    profits = UNIT + np.random.default_rng(0).integers(0, UNIT, int(size**1.5))
    weights = profits + UNIT // 10
    return Problem(profits, weights, int(weights.mean() * (int(size**0.5) + 0.5)))


def friendly(size: int) -> Problem:
    """Items of near-equal efficiency. A quarter fit, so that greedy is not within eps by its own bound."""
    return near_equal(size, 0.25)


def every_family() -> list[Family]:
    """The space that the search draws from."""
    grid = product(PROFITS, WEIGHTS, (0.5, 0.75, 1, 1.5, 2), (0, 0.25, 0.5, 0.75, 1))
    return [Family(*each) for each in grid if each[3] <= each[2]]


# The steepest that searches have found, and enough others to cover every kind of profit and weight.
CHOSEN = [
    Family("one class", "with a fee", 1, 1),
    Family("one class", "with a bonus", 1.5, 0.25),
    Family("one class", "equal", 2, 0),
    Family("one class", "squared", 1, 0.75),
    Family("uniform", "uncorrelated", 1, 1),
    Family("uniform", "near equal", 1, 0.5),
    Family("uniform", "with a fee", 0.5, 0),
    Family("uniform", "with a fee", 1.5, 0),
    Family("uniform", "square root", 2, 0.75),
    Family("20 classes", "near equal", 1, 0.5),
    Family("20 classes", "squared", 0.5, 0.25),
    Family("20 classes", "with a bonus", 2, 0),
    Family("20 classes", "with a bonus", 0.75, 0),
    Family("20 classes", "with a bonus", 1, 0),
    Family("narrow", "with a fee", 1, 1),
    Family("narrow", "opposed", 1, 0.75),
    Family("3 clusters", "near equal", 1, 1),
    Family("noisy lattice", "with a bonus", 1, 0.75),
    Family("divisor with strays", "with a fee", 1.5, 0.5),
]
FAMILIES: dict[str, Callable[[int], Problem]] = {
    "friendly": friendly,
    "inverse_correlated": inverse_correlated,
    "crowded_class": crowded_class,
    **{str(family): family for family in CHOSEN},
}
