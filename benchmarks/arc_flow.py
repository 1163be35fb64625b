"""Bin packing for general solvers: Valério de Carvalho's arc-flow model.

A bin is a path from load 0 to the end, with an arc for each item, largest first, and then one for the room left.
"""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

Arc = tuple[int, int, int]  # from a load, to a load, with an item of this size or with 0 for none
END = -1


def arcs_of(sizes: np.ndarray, capacity: int) -> tuple[list[Arc], dict[int, int]]:
    """The arcs, and the count of each size."""
    counts = dict(zip(*(each[::-1].tolist() for each in np.unique(sizes, return_counts=True)), strict=True))
    arcs, loads = [], {0}
    for size, count in counts.items():
        starts = {load + copies * size for load in loads for copies in range(min(count, (capacity - load) // size))}
        arcs += [(start, start + size, size) for start in sorted(starts)]
        loads |= {start + size for start in starts}
    return arcs + [(load, END, 0) for load in sorted(loads - {0})], counts


def _rows(arcs: list[Arc]) -> tuple[dict[int, list[tuple[int, int]]], dict[int, list[int]]]:
    """For each inner load, its arcs with their signs; and for each size, its arcs."""
    through, of_size = defaultdict(list), defaultdict(list)
    for number, (start, end, size) in enumerate(arcs):
        through[start].append((number, -1))
        through[end].append((number, 1))
        of_size[size].append(number)
    return {load: row for load, row in through.items() if load not in (0, END)}, of_size


def cp_sat(sizes: np.ndarray, capacity: int) -> Callable[[], int]:
    from ortools.sat.python import cp_model

    arcs, counts = arcs_of(sizes, capacity)
    through, of_size = _rows(arcs)
    model = cp_model.CpModel()
    flows = [model.new_int_var(0, counts.get(size, len(sizes)), "") for _, _, size in arcs]
    for row in through.values():
        model.add(sum(sign * flows[number] for number, sign in row) == 0)
    for size, count in counts.items():
        model.add(sum(flows[number] for number in of_size[size]) >= count)
    model.minimize(sum(flows[number] for number in of_size[0]))

    def solve() -> int:
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 2
        assert solver.solve(model) == cp_model.OPTIMAL
        return round(solver.objective_value)

    return solve


def highs(sizes: np.ndarray, capacity: int) -> Callable[[], int]:
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import coo_array

    arcs, counts = arcs_of(sizes, capacity)
    through, of_size = _rows(arcs)
    rows = [*through.values(), *([(number, 1) for number in of_size[size]] for size in counts)]
    places, numbers, signs = zip(*((place, *entry) for place, row in enumerate(rows) for entry in row), strict=True)
    lows, highs = [0] * len(through) + list(counts.values()), [0] * len(through) + [np.inf] * len(counts)
    constraint = LinearConstraint(coo_array((signs, (places, numbers))).tocsr(), lows, highs)
    costs = np.array([size == 0 for _, _, size in arcs], float)
    bounds = Bounds(0, [counts.get(size, len(sizes)) for _, _, size in arcs])
    options = {"mip_rel_gap": 0}
    return lambda: round(milp(costs, constraints=constraint, integrality=1, bounds=bounds, options=options).fun)
