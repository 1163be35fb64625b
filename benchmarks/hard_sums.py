"""Families for Partition at eps = 1 / size, friendly and hard."""

from collections.abc import Callable
from functools import partial

import numpy as np

UNIT = 2**36  # the smallest value of most families


def count(size: int, power: float = 0.5, factor: float = 1) -> int:
    """An odd number of values, so that equal ones do not split evenly."""
    return int(factor * size**power) | 1


def uniform(size: int, power: float = 0.5, factor: float = 1) -> np.ndarray:
    return np.random.default_rng(0).integers(1, UNIT, count(size, power, factor))


def narrow(n: int, width: float) -> np.ndarray:
    """Values that differ by at most this share."""
    return UNIT + np.random.default_rng(0).integers(0, int(UNIT * width), n)


def log_normal(size: int) -> np.ndarray:
    return (UNIT * np.random.default_rng(0).lognormal(0, 2, count(size))).astype(np.int64) + 1


def geometric(n: int, octaves: float) -> np.ndarray:
    return (16 * UNIT * 2 ** -np.linspace(0, octaves, n)).astype(np.int64) + 1


def clusters(n: int, number: int, width: float) -> np.ndarray:
    rng = np.random.default_rng(0)
    return rng.integers(UNIT, 2 * UNIT, number)[np.arange(n) % number] + rng.integers(0, int(UNIT * width) + 1, n)


def progression(size: int) -> np.ndarray:
    return UNIT + np.arange(count(size, 0.75)) * (UNIT // size)


def offset_progression(n: int) -> np.ndarray:
    """Evenly spaced over an octave, from a start that is no multiple of the step."""
    return UNIT + np.arange(n) * int(UNIT / (n + 0.6180339887))


def plane_progression(size: int, power: float = 0.5) -> np.ndarray:
    side = count(size, power / 2)
    rows, columns = np.divmod(np.arange(side * side), side)
    return UNIT + rows * int(UNIT / (side + 0.618034)) + columns * int(UNIT / (side * side * 7.389056))


def lattice(size: int, n: int, spacing: float, noise: float, strays: int = 0, octaves: int = 1) -> np.ndarray:
    """Multiples of ``spacing`` times eps times the total. Their noise totals about ``noise`` times that step."""
    rng = np.random.default_rng(0)
    step = int(spacing * n * 1.5 * UNIT / size)
    values = rng.integers((2 * UNIT >> octaves) // step + 1, 2 * UNIT // step + 2, n) * step
    values += rng.integers(0, int(2 * noise * step / n) + 1, n)
    values[:strays] += rng.integers(0, step, strays)
    return values


def narrow_lattice(size: int) -> np.ndarray:
    """Near a lattice, and within 1/16 of each other, so that a small seed has no dense range."""
    rng, n = np.random.default_rng(0), count(size, 0.5, 0.25)
    step = 3 * n * UNIT // size
    return (UNIT // step + rng.integers(0, UNIT // (16 * step) + 2, n)) * step + rng.integers(0, step // n + 1, n)


def one_big(size: int) -> np.ndarray:
    small = uniform(size)
    return np.append(small, small.sum() * 9 // 10)


def prices(size: int) -> np.ndarray:
    """In cents, each ending in 99."""
    return 100 * np.random.default_rng(0).integers(1, count(size, 0.6), count(size, 0.4)) + 99


def wide(size: int) -> np.ndarray:
    rng = np.random.default_rng(0)
    high, low = (rng.integers(1, 2**50, count(size)).astype(object) for _ in range(2))
    return (high << 50) + low


FAMILIES: dict[str, Callable[[int], np.ndarray]] = {
    "random, n = sqrt(size)/4": partial(uniform, factor=0.25),
    "random, n = 4 sqrt(size)": partial(uniform, factor=4),
    "random, n = size^(1/4)": partial(uniform, power=0.25),
    "random, n = size^2": partial(uniform, power=2),
    "log-normal": log_normal,
    "geometric": lambda size: geometric(count(size, 0.25), 4),
    "narrow_values": lambda size: narrow(size // 10 | 1, 1 / 256),
    "narrow, width 1/64": lambda size: narrow(count(size, 0.5, 0.25), 1 / 64),
    "narrow, width 1/n": lambda size: narrow(count(size, 1 / 3), size ** (-1 / 3)),
    "two clusters": lambda size: clusters(count(size, 1 / 3), 2, size ** (-2 / 3)),
    "five clusters": lambda size: clusters(count(size), 5, size**-0.5),
    "few distinct values": lambda size: clusters(count(size), 3, 0),
    "progression": progression,
    "offset progression": lambda size: offset_progression(count(size, 1 / 3)),
    "progression just off a lattice": lambda size: np.arange(1, count(size) + 1) * 10**6 - 10**4,
    "plane progression": plane_progression,
    "lattice with noise": lambda size: lattice(size, count(size, 0.5, 0.5), 2, 0.5),
    "wide lattice with noise": lambda size: lattice(size, count(size, 0.5, 0.25), 8, 0.5),
    "lattice with heavy noise": lambda size: lattice(size, count(size, 0.4), 4, 4),
    "narrow lattice": narrow_lattice,
    "lattice over many octaves": lambda size: lattice(size, count(size, 0.5, 0.5), 2, 0.5, octaves=8),
    "divisor, few strays": lambda size: lattice(size, count(size, 0.5, 0.25), 16, 0, 2),
    "divisor, many strays": lambda size: lattice(size, count(size, 0.5, 0.25), 16, 0, count(size, 0.5, 0.02)),
    "one big item": one_big,
    "prices ending in 99": prices,
    "100-bit values": wide,
}
