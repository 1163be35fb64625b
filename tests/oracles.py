"""Slow, plain solvers that share no code with the package."""

import math
from bisect import insort
from functools import cache
from itertools import product
from operator import sub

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


def all_patterns(sizes, counts, capacity, slots=math.inf, spacing=0):
    """The copies of each item in every bin that is possible, the empty one too."""
    patterns = [((), -spacing, 0)]
    for size, count in zip(sizes, counts, strict=True):
        patterns = [
            ((*taken, copies), load + copies * (size + spacing), held + copies)
            for taken, load, held in patterns
            for copies in range(count + 1)
            if load + copies * (size + spacing) <= capacity and held + copies <= slots
        ]
    return [taken for taken, _, _ in patterns]


def fewest_bins(sizes, counts, capacity, slots=math.inf, spacing=0):
    """By trying every bin for the first item that is left. Only totals that rule a number out spare the search."""
    patterns = sorted(all_patterns(sizes, counts, capacity, slots, spacing), key=sum, reverse=True)

    @cache
    def fit(left, bins):
        first = next((item for item, copies in enumerate(left) if copies), None)
        if first is None:
            return True
        load = sum(copies * (size + spacing) for copies, size in zip(left, sizes, strict=True))
        if not bins or load > bins * (capacity + spacing) or sum(left) > bins * slots:
            return False
        rests = (tuple(map(sub, left, taken)) for taken in patterns if taken[first])
        return any(fit(rest, bins - 1) for rest in rests if min(rest) >= 0)

    return next(bins for bins in range(sum(counts) + 1) if fit(tuple(counts), bins))


def keeps_quotas(taken, groups=None, per_group=(0, 1), min_items=0, max_items=math.inf):
    """Whether these copies of each item keep the quotas, given as the calls take them."""
    labels = set(per_group if isinstance(per_group, dict) else groups or ()) - {None}
    for label in labels:
        quota = per_group[label] if isinstance(per_group, dict) else per_group
        least, most = (quota, quota) if isinstance(quota, int) else quota
        used = sum(copies for copies, own in zip(taken, groups, strict=True) if own == label)
        if used < least or (most is not None and used > most):
            return False
    return min_items <= sum(taken) <= max_items


def best_with_quotas(
    profits, weights, capacity, counts, groups=None, per_group=(0, 1), min_items=0, max_items=None
):
    """The optimum or None, from a table by weight, copies in all and copies in the group. Weights are not negative."""
    none = -(2**61)
    counted = max_items is not None or min_items > 0
    most_items = min(sum(counts), math.inf if max_items is None else max_items) if counted else 0
    table = np.full((most_items + 1, capacity + 1), none)
    table[0] = 0
    groups = groups or [None] * len(profits)
    for label in dict.fromkeys(groups):
        quota = (0, None) if label is None else per_group[label] if isinstance(per_group, dict) else per_group
        least, most = (quota, quota) if isinstance(quota, int) else quota
        by_used = {0: table}
        for item in (item for item, own in enumerate(groups) if own == label and weights[item] <= capacity):
            for _ in range(counts[item]):
                for used in sorted(by_used, reverse=True):
                    if most is not None and used == most:
                        continue
                    moved = np.full_like(table, none)
                    source = by_used[used][: len(table) - counted, : capacity + 1 - weights[item]]
                    moved[int(counted) :, weights[item] :] = source + profits[item]
                    after = used + 1 if most is not None else min(used + 1, least)
                    by_used[after] = np.maximum(by_used.get(after, none), moved)
        table = np.max(
            [np.full_like(table, none), *(each for used, each in by_used.items() if used >= least)], axis=0
        )
    best = int(table[min_items:, -1].max(initial=none))
    return best if best > none // 2 else None


def best_in_knapsacks(profits, weights, capacities, counts=None):
    """By trying every copy in every knapsack and in none. Only the best profit for each set of rooms is kept."""
    best, lightest = {tuple(sorted(capacities)): 0}, min(weights, default=0)
    for profit, weight, count in zip(profits, weights, counts or [1] * len(profits), strict=True):
        for _ in range(count):
            for rooms, value in list(best.items()):
                for place, room in enumerate(rooms):
                    if weight <= room:
                        left = room - weight if room - weight >= lightest else 0  # no item can use less
                        after = tuple(sorted((*rooms[:place], left, *rooms[place + 1 :])))
                        best[after] = max(best.get(after, value + profit), value + profit)
    return max(best.values())
