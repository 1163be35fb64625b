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


def _noise(share: np.ndarray, size: float) -> np.ndarray:
    return np.random.default_rng(1).normal(0, size, len(share))


def _categories(share: np.ndarray, bonuses: list[float]) -> np.ndarray:
    return np.random.default_rng(1).choice(bonuses, len(share))


# Profit as a function of the price, both as shares of the highest price.
PRICE_SHAPES = {
    "square root": np.sqrt,
    "logarithm": np.log1p,
    "square": np.square,
    "fixed bonus": lambda x: x + 0.1,
    "fixed fee": lambda x: np.maximum(x - 0.1, 0.001),
    "tiers": lambda x: x + 0.2 * np.ceil(5 * x),
}
MORE_PRICE_SHAPES = {
    "cube": lambda x: x**3,
    "power 1.1": lambda x: x**1.1,
    "S-curve": lambda x: 1 / (1 + np.exp(5 - 10 * x)),
    "capped": lambda x: np.minimum(x, 0.6) + 0.02,
    "stairs": lambda x: np.ceil(20 * x) / 20,
    "hump": lambda x: x * (1.3 - x) + 0.01,
    "valley": lambda x: x + 0.3 * abs(x - 0.5),
    "wave": lambda x: x + 0.03 * np.sin(25 * x) + 0.04,
    "sawtooth": lambda x: x + 0.5 * (x % 0.1) + 0.02,
    "percentage": lambda x: 0.173 * x,
    "uneven tiers": lambda x: x + np.array([0.013, 0.041, 0.0777, 0.15])[np.minimum(4 * x, 3).astype(int)],
    "tiers of rate": lambda x: x * (1 + 0.05 * np.ceil(4 * x)) + 0.01,
    "tiers of fee": lambda x: np.maximum(x - 0.05 * np.ceil(6 * x), 0.001),
    "categories": lambda x: x + _categories(x, [0.05, 0.1, 0.15, 0.2]),
    "uneven categories": lambda x: 0.9 * x + _categories(x, [0.013, 0.041, 0.0777]),
    "noisy root": lambda x: np.sqrt(x) * (1 + _noise(x, 1e-4)),
    "noisy tiers": lambda x: x + 0.2 * np.ceil(5 * x) + _noise(x, 1e-4),
}
PRICED_FORMS = ("plain", "max_items", "groups", "counts", "cover")


def price_list(shape: str, form: str, size: int, seed: int) -> tuple[np.ndarray, np.ndarray, float, dict]:
    """Profits that follow prices of 10 to 10,000, both in whole cents; the budget or demand; and the keywords."""
    rng = np.random.default_rng(seed)
    prices = rng.uniform(10, 10_000, size).round(2)
    profits = ((PRICE_SHAPES | MORE_PRICE_SHAPES)[shape](prices / 10_000) * 10_000).round(2)
    budget, keywords = round(prices.sum() * 0.4, 2), {}
    if form == "max_items":
        keywords = {"max_items": size // 3}
    elif form == "groups":
        budget, keywords = budget / 4, {"groups": np.arange(size) // 4}
    elif form == "counts":
        budget, keywords = budget * 10, {"counts": rng.integers(1, 20, size)}
    return profits, prices, round(budget, 2), keywords


def unbounded(size: int, seed: int) -> Problem:
    """Strongly correlated items for unlimited counts, with weights from one to two million."""
    weights = np.random.default_rng(seed).integers(10**6, 2 * 10**6, size)
    return Problem(weights + 10**5, weights, int(weights.sum()) + 1)


def roster(size: int, seed: int) -> tuple[Problem, dict]:
    """Points in hundredths that roughly follow salaries, and the quotas of a fantasy team."""
    rng = np.random.default_rng(seed)
    salaries = 100 * (30 + rng.gamma(2, 12, size).astype(np.int64))
    points = np.maximum(salaries * 0.25 * rng.normal(1, 0.15, size), 0).astype(np.int64)
    positions = rng.choice(5, size, p=[0.12, 0.26, 0.38, 0.17, 0.07])
    quotas = {0: (1, 1), 1: (2, 3), 2: (3, 4), 3: (1, 2), 4: (1, 1)}
    return Problem(points, salaries, 50_000), {
        "groups": positions,
        "per_group": quotas,
        "min_items": 9,
        "max_items": 9,
    }


def bit_widths(size: int, seed: int) -> tuple[Problem, dict]:
    """Five widths for each layer of a network, whose error falls fourfold with each bit, at 3.7 bits on average."""
    rng = np.random.default_rng(seed)
    layers, bits = size // 5, np.array([2, 3, 4, 6, 8])
    parameters = rng.integers(10**4, 10**6, layers)
    errors = np.outer(parameters * rng.lognormal(0, 1, layers), 4.0**-bits) * rng.normal(100, 5, (layers, 5))
    problem = Problem(
        -errors.astype(np.int64).ravel(), np.outer(parameters, bits).ravel(), int(3.7 * parameters.sum())
    )
    return problem, {"groups": np.repeat(np.arange(layers), 5), "per_group": 1}


def pricing(seed: int, width: int, noise: float) -> tuple[np.ndarray, np.ndarray, int, np.ndarray]:
    """A column's price in cutting stock: duals near the share of the roll that each of 100 pieces takes."""
    rng = np.random.default_rng(seed)
    lengths = rng.integers(width // 20, width // 2, 100)
    return lengths / width * rng.normal(1, noise, 100), lengths, width, rng.integers(1, 20, 100)
