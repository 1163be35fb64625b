"""Other solvers, each behind one call that returns the proven optimum. Each runs in a process of its own."""

import math
import resource
import shlex
import subprocess
import tempfile
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from benchmarks.families import Problem
from benchmarks.harness import GIB, Timing, measure

MEMORY = 16 * GIB


class Model(NamedTuple):
    """Maximise ``gains @ x`` for whole ``0 <= x <= most`` under ``sizes @ x <= limit`` and the options."""

    gains: np.ndarray
    sizes: np.ndarray
    limit: int
    most: np.ndarray | None = None
    groups: np.ndarray | None = None
    max_items: int | None = None
    min_items: int = 0
    per_group: int | dict[int, tuple[int, int]] | None = None
    gap: float = 0  # the share of the optimum at which to stop

    def quota(self, group: int) -> tuple[int, int]:
        if isinstance(self.per_group, dict):
            return self.per_group[group]
        return (0, 1) if self.per_group is None else (self.per_group, self.per_group)


def or_tools(model: Model) -> Callable[[], int]:
    from ortools.algorithms.python.knapsack_solver import KnapsackSolver, SolverType

    def call() -> int:
        solver = KnapsackSolver(SolverType.KNAPSACK_MULTIDIMENSION_BRANCH_AND_BOUND_SOLVER, "")
        solver.init(model.gains.tolist(), [model.sizes.tolist()], [model.limit])
        solver.solve()
        return int(model.gains[[i for i in range(len(model.gains)) if solver.best_solution_contains(i)]].sum())

    return call


def cp_sat(model: Model) -> Callable[[], int]:
    from ortools.sat.python import cp_model

    def call() -> int:
        built, solver = cp_model.CpModel(), cp_model.CpSolver()
        most = [1] * len(model.gains) if model.most is None else model.most.tolist()
        taken = [built.new_int_var(0, limit, "") for limit in most]
        built.add(cp_model.LinearExpr.weighted_sum(taken, model.sizes.tolist()) <= model.limit)
        built.maximize(cp_model.LinearExpr.weighted_sum(taken, model.gains.tolist()))
        if model.max_items is not None:
            built.add_linear_constraint(cp_model.LinearExpr.sum(taken), model.min_items, model.max_items)
        members: dict[int, list] = {}
        for variable, group in zip(taken, [] if model.groups is None else model.groups.tolist(), strict=False):
            members.setdefault(group, []).append(variable)
        for group, group_members in members.items():
            built.add_linear_constraint(cp_model.LinearExpr.sum(group_members), *model.quota(group))
        solver.parameters.relative_gap_limit = model.gap
        solver.parameters.num_workers = 1
        assert solver.solve(built) == cp_model.OPTIMAL
        return int(model.gains @ [solver.value(variable) for variable in taken])

    return call


def highs(model: Model) -> Callable[[], int]:
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    def call() -> int:
        size = len(model.gains)
        rows = [LinearConstraint(model.sizes[np.newaxis], ub=model.limit)]
        if model.max_items is not None:
            rows.append(LinearConstraint(np.ones((1, size)), model.min_items, model.max_items))
        if model.groups is not None:
            members = csr_array((np.ones(size), (model.groups, np.arange(size))))
            rows.append(LinearConstraint(members, *np.transpose(list(map(model.quota, range(members.shape[0]))))))
        bounds = Bounds(0, 1 if model.most is None else model.most)
        found = milp(
            -model.gains,
            constraints=rows,
            integrality=np.ones(size),
            bounds=bounds,
            options={"mip_rel_gap": model.gap},
        )
        return int(model.gains @ np.round(found.x).astype(np.int64))

    return call


LIBRARIES = {"OR-Tools": or_tools, "CP-SAT": cp_sat, "HiGHS": highs}


def library(name: str, model: Model, seconds: float) -> Timing:
    return measure(lambda: LIBRARIES[name](model), seconds, MEMORY)


def better_of_mip(model: Model, seconds: float) -> Timing:
    """The faster of HiGHS and CP-SAT. CP-SAT only gets as long as HiGHS took."""
    first = library("HiGHS", model, seconds)
    second = library("CP-SAT", model, seconds if first.failure else min(first.seconds, seconds))
    if first.failure not in (None, "time"):
        return second
    return second if not second.failure and second.seconds < first.seconds else first


def program(command: str, problem: Problem, seconds: float) -> Timing:
    """Run an outside program on a file of ``n capacity`` and ``profit weight`` lines.

    It prints the optimum and the seconds that its solve took, so its start and reading are not held against it.
    """
    with tempfile.NamedTemporaryFile("w", suffix=".txt") as file:
        rows = zip(problem.profits.tolist(), problem.weights.tolist(), strict=True)
        file.write(f"{len(problem.profits)} {problem.capacity}\n" + "".join(f"{p} {w}\n" for p, w in rows))
        file.flush()
        try:
            printed = subprocess.run(
                [*shlex.split(command), file.name],
                capture_output=True,
                check=True,
                timeout=seconds + 0.5,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY)),
            ).stdout.split()
            return Timing(float(printed[1]), int(printed[0]))
        except subprocess.TimeoutExpired:
            return Timing(seconds, failure="time")
        except (subprocess.CalledProcessError, ValueError, IndexError):
            return Timing(math.nan, failure="crash")
