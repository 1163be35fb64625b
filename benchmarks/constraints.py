"""The knapsack with several constraints, against CP-SAT, HiGHS and OR-Tools' knapsack solver.

``--folder`` has OR-Library's files mknapcb1.txt to mknapcb9.txt, and ``--values`` is a table of ``file,best_in_1997``.
"""

import argparse
import csv
import statistics
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import haversack as hv
from benchmarks.harness import Timing, duration, figure, geometric_mean, measure, print_table, run_sections

GRACE = 3  # seconds past a solver's own time limit
GAP = 1e-4
SHORTEST_CAP = 0.2


class Case(NamedTuple):
    profits: np.ndarray
    weights: np.ndarray
    capacities: np.ndarray

    def worth(self, taken: np.ndarray) -> int:
        taken = np.rint(taken).astype(np.int64)
        return int(self.profits @ taken) if (self.weights @ taken <= self.capacities).all() else 0


class Answer(NamedTuple):
    value: int
    proven: bool  # to within the gap that was asked for


def ours(case: Case, gap: float, seconds: float) -> Callable[[], Answer]:
    def call() -> Answer:
        result = hv.knapsack(*case, eps=gap, time_limit=seconds)
        return Answer(case.worth(result.counts), result.gap <= gap)

    return call


def cp_sat(case: Case, gap: float, seconds: float) -> Callable[[], Answer]:
    from ortools.sat.python import cp_model

    def call() -> Answer:
        model, solver = cp_model.CpModel(), cp_model.CpSolver()
        taken = [model.new_bool_var("") for _ in case.profits]
        for row, capacity in zip(case.weights.tolist(), case.capacities.tolist(), strict=True):
            model.add(cp_model.LinearExpr.weighted_sum(taken, row) <= capacity)
        model.maximize(cp_model.LinearExpr.weighted_sum(taken, case.profits.tolist()))
        solver.parameters.num_workers, solver.parameters.relative_gap_limit = 1, gap
        solver.parameters.max_time_in_seconds = seconds
        status = solver.solve(model)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Answer(0, False)
        return Answer(case.worth(np.array(solver.response_proto.solution)), status == cp_model.OPTIMAL)

    return call


def highs(case: Case, gap: float, seconds: float) -> Callable[[], Answer]:
    from scipy.optimize import Bounds, LinearConstraint, milp

    def call() -> Answer:
        rows, options = (
            LinearConstraint(case.weights, ub=case.capacities),
            {"mip_rel_gap": gap, "time_limit": seconds},
        )
        solved = milp(-case.profits, constraints=rows, integrality=1, bounds=Bounds(0, 1), options=options)
        return Answer(0 if solved.x is None else case.worth(solved.x), solved.status == 0)

    return call


def or_tools(case: Case, gap: float, seconds: float) -> Callable[[], Answer]:
    """Its branch and bound has no gap to stop at."""
    from ortools.algorithms.python.knapsack_solver import KnapsackSolver, SolverType

    def call() -> Answer:
        solver = KnapsackSolver(SolverType.KNAPSACK_MULTIDIMENSION_BRANCH_AND_BOUND_SOLVER, "")
        solver.init(*(each.tolist() for each in case))
        solver.set_time_limit(seconds)
        solver.solve()
        taken = np.array([solver.best_solution_contains(item) for item in range(len(case.profits))], float)
        return Answer(case.worth(taken), solver.is_solution_optimal())

    return call


PEERS = {"CP-SAT": cp_sat, "HiGHS": highs, "OR-Tools": or_tools}


def run(solver: Callable[..., Callable[[], Answer]], case: Case, gap: float, seconds: float) -> Timing:
    timing = measure(partial(solver, case, gap, seconds), seconds + GRACE)
    return Timing(seconds, Answer(0, False), failure=timing.failure) if timing.failure else timing


def best_peer(case: Case, gap: float, seconds: float, own: Answer) -> tuple[float, bool]:
    """The least time to a proof, or the cap if there is none. A peer stops once another has been faster."""
    proven = False
    for peer in PEERS.values():
        timing = run(peer, case, gap, max(seconds, SHORTEST_CAP))
        if timing.answer.proven:
            assert not own.proven or abs(timing.answer.value - own.value) <= 2 * gap * own.value
            seconds, proven = min(seconds, timing.seconds), True
    return seconds, proven


def chu_beasley(arguments: argparse.Namespace, number: int, every: int) -> Iterator[tuple[str, Case, int]]:
    """The name of the class, each of a file's instances, and its best value in 1997."""
    with arguments.values.open() as file:
        known = {row["file"]: int(row["best_in_1997"]) for row in csv.DictReader(file)}
    numbers = np.array((arguments.folder / f"mknapcb{number}.txt").read_text().split(), np.int64)
    for place, own in list(enumerate(numbers[1:].reshape(numbers[0], -1)))[::every]:
        size, rows = own[:2]
        case = Case(own[3 : 3 + size], own[3 + size : -rows].reshape(rows, size), own[-rows:])
        yield f"{rows} by {size}", case, known[f"{rows}x{size}-{place:02}.txt"]


def proofs(arguments: argparse.Namespace) -> None:
    """Chu and Beasley's smaller instances, eps 0, 60 s each"""

    def row(number: int) -> tuple[object, ...]:
        cases = list(chu_beasley(arguments, number, 1))
        timings = [run(ours, case, 0, 60) for _, case, _ in cases]
        assert all(
            own.answer.value >= known for own, (*_, known) in zip(timings, cases, strict=True) if own.answer.proven
        )
        seconds = [own.seconds for own in timings]
        peers = ["", ""]
        if number == 1:
            sample = list(zip(timings, cases, strict=True))[:: arguments.peers_every]
            theirs = [best_peer(case, 0, arguments.seconds, own.answer) for own, (_, case, _) in sample]
            ratio = geometric_mean(peer / own.seconds for (peer, _), (own, _) in zip(theirs, sample, strict=True))
            done = sum(proven for _, proven in theirs)
            peers = [f"{done} of {len(sample)}", "> " * (done < len(sample)) + figure(ratio)]
        proven = f"{sum(own.answer.proven for own in timings)} of {len(cases)}"
        return cases[0][0], proven, duration(statistics.median(seconds)), duration(max(seconds)), *peers

    print_table(["class", "proven", "median", "longest", "proven by a peer", "speed-up"], map(row, (1, 4, 2)))


def larger(arguments: argparse.Namespace) -> None:
    """Chu and Beasley's larger instances: the mean value against the best in 1997, in equal times"""

    def row(number: int) -> tuple[object, ...]:
        def ahead(solver: Callable[..., Callable[[], Answer]], case: Case, known: int) -> float:
            return run(solver, case, 0, arguments.seconds).answer.value / known - 1

        cases = list(chu_beasley(arguments, number, arguments.every))
        own = [ahead(ours, case, known) for _, case, known in cases]
        stride = max(arguments.peers_every // arguments.every, 1)
        theirs = [[ahead(peer, case, known) for _, case, known in cases[::stride]] for peer in PEERS.values()]
        means = (f"{statistics.mean(each):+.3%}" for each in (own, own[::stride], *theirs))
        return cases[0][0], f"{sum(each >= 0 for each in own)} of {len(own)}", *means

    header = ["class", "at or above", "mean", "on the peers' sample", *PEERS]
    print_table(header, map(row, (3, 5, 6, 7, 8, 9)))


def generated(family: str, rows: int, size: int, seed: int = 0) -> Case:
    """Weights to 1,000, and capacities of half their total."""
    rng = np.random.default_rng([rows, size, seed])
    weights, profits = rng.integers(1, 1001, (rows, size)), rng.integers(1, 1001, size)
    if family == "weakly correlated":
        profits = weights.sum(axis=0) // rows + profits // 10
    elif family == "strongly correlated":
        profits = weights.sum(axis=0) + 100
    elif family != "uncorrelated":
        kinds = rng.integers(0, 8, size)
        weights, profits = weights[:, kinds], (weights.sum(axis=0) // rows + profits // 10)[kinds]
        if family == "eight kinds, within 1%":
            weights, profits = (each + rng.integers(0, 11, each.shape) for each in (weights, profits))
    return Case(profits, np.ascontiguousarray(weights), weights.sum(axis=1) // 2)


FAMILIES = ("uncorrelated", "weakly correlated", "strongly correlated", "eight kinds", "eight kinds, within 1%")
SIZES = (50, 200, 1000, 10_000)


def few_constraints(arguments: argparse.Namespace) -> None:
    """Two and three constraints: our time to a gap of 1e-4 and the speed-up on the best peer, and the default call"""

    def row(family: str, rows: int) -> tuple[object, ...]:
        cells, defaults = [], []
        for size in SIZES:
            case = generated(family, rows, size)
            own = run(ours, case, GAP, arguments.seconds)
            peer, proven = best_peer(case, GAP, arguments.seconds, own.answer)
            speed_up = "> " * (not proven) + figure(peer / own.seconds)
            cells.append(f"{duration(own.seconds)}, {speed_up}" if own.answer.proven else "not reached")
            defaults.append(measure(lambda case=case: lambda: hv.knapsack(*case).gap))
        return (
            family,
            rows,
            *cells,
            f"{max(each.answer for each in defaults):.0e}",
            duration(max(each.seconds for each in defaults)),
        )

    header = ["items", "constraints", *(f"{size:,}" for size in SIZES), "default: worst gap", "longest"]
    print_table(header, (row(family, rows) for family in FAMILIES for rows in (2, 3)))


def _flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--folder", type=Path)
    parser.add_argument("--values", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take every so many of the larger instances")
    parser.add_argument("--peers-every", type=int, default=1, help="and give the peers every so many")


if __name__ == "__main__":
    run_sections(__doc__, [proofs, larger, few_constraints], _flags)
