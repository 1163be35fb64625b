"""Slow, plain solvers that share no code with the package."""

from bisect import insort
from itertools import product

import numpy as np


def column(integers):
    """Integers as the engines take them: int64 while the total is below 2^62, else Python ints."""
    return np.array(integers, np.int64 if sum(map(abs, integers)) < 2**62 else object)


def selections(profits, weights, counts=None):
    """Every (profit, weight, copies of each item)."""
    for copies in product(*(range(count + 1) for count in counts or [1] * len(profits))):
        profit = sum(p * x for p, x in zip(profits, copies, strict=True))
        yield profit, sum(w * x for w, x in zip(weights, copies, strict=True)), copies


def best_by_enumeration(profits, weights, capacity):
    """The optimum over all subsets, or None if none fits."""
    totals = [(0, 0)]
    for profit, weight in zip(profits, weights, strict=True):
        totals += [(p + profit, w + weight) for p, w in totals]
    return max((p for p, w in totals if w <= capacity), default=None)


def profit_table(profits, weights, capacity):
    """The optimum for each capacity from 0 up, by dynamic programming over non-negative weights."""
    table = np.zeros(capacity + 1, np.int64)
    for profit, weight in zip(profits, weights, strict=True):
        if weight <= capacity:
            table[weight:] = np.maximum(table[weight:], table[: capacity + 1 - weight] + profit)
    return table


def all_sums(values):
    """The set of subset sums."""
    sums = {0}
    for value in values:
        sums |= {total + value for total in sums}
    return sums


def karmarkar_karp(values):
    """The difference that plain differencing leaves."""
    values = sorted(values)
    while len(values) > 1:
        insort(values, values.pop() - values.pop())
    return sum(values)


def pareto_front(profits, weights, capacity):
    """The undominated (weight, profit) pairs within the capacity, lightest first."""
    front = [(0, 0)]
    for profit, weight in zip(profits, weights, strict=True):
        points = sorted(
            front + [(w + weight, p + profit) for w, p in front if w + weight <= capacity],
            key=lambda each: (each[0], -each[1]),
        )
        front = points[:1]
        front += (point for point in points if point[1] > front[-1][1])
    return front


def loads(values, owners, parts):
    return [
        sum(value for value, owner in zip(values, owners, strict=True) if owner == part) for part in range(parts)
    ]
