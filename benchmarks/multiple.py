"""Several knapsacks on public instances, beside CP-SAT and HiGHS, and on many items.

The folder has a subfolder for each set. An instance's file has m, n, the m capacities, and n rows of weight and
profit. The values file has the columns ``file``, ``best_known`` and ``bound``.
"""

import argparse
import csv
import math
import re
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

import highspy  # noqa: F401  so that no call's time holds its import
import numpy as np

import haversack as hv
from benchmarks.harness import duration, figure, geometric_mean, measure, print_table, run_sections, shown, timed

SMALLER, LARGER = ("SMALL", "FK_1", "FK_2"), ("FK_3", "FK_4")
GRACE_SECONDS = 5  # for a peer to notice its own time limit


class Case(NamedTuple):
    name: str
    profits: np.ndarray
    weights: np.ndarray
    capacities: np.ndarray
    best_known: int
    bound: float


class Outcome(NamedTuple):
    seconds: float
    value: int
    bound: int

    @property
    def gap(self) -> float:
        return 1 - self.value / self.bound


def cases(arguments: argparse.Namespace, name: str, every: int) -> list[Case]:
    """Every so many of a set, in the order of their families, so that the sample is spread evenly over those."""
    with open(arguments.values, newline="") as file:
        known = {row["file"]: row for row in csv.DictReader(file)}
    paths = sorted(
        (arguments.folder / name).glob("*.txt"), key=lambda path: [*map(int, re.findall(r"\d+", path.name))]
    )
    found = []
    for path in paths[every // 2 :: every]:
        numbers, row = np.array(path.read_text().split(), np.int64), known.get(f"{name}/{path.name}", {})
        capacities, (weights, profits) = numbers[2 : 2 + numbers[0]], numbers[2 + numbers[0] :].reshape(-1, 2).T
        best_known, bound = int(row.get("best_known") or 0), float(row.get("bound") or math.inf)
        values = (
            best_known,
            bound if bound >= best_known else math.inf,
        )  # the source has 99999 for some that it lacks
        found.append(Case(path.name, profits, weights, capacities, *values))
    return found


def ours(case: Case, seconds: float) -> Outcome:
    """One call, with its answer checked against the instance and the known values."""
    started = perf_counter()
    result = hv.multiple_knapsack(case.profits, case.weights, case.capacities, eps=0, time_limit=seconds, threads=1)
    outcome = Outcome(perf_counter() - started, result.value, result.bound)
    packed = np.concatenate(result.bins[:])
    assert len(set(packed.tolist())) == len(packed) and case.profits[packed].sum() == result.value, case.name
    assert ([case.weights[items].sum() for items in result.bins] <= case.capacities).all(), case.name
    assert case.best_known <= result.bound and result.value <= case.bound, (case.name, result)
    return outcome


def _print_sets(arguments: argparse.Namespace, names: tuple[str, ...], every: int) -> None:
    def row(name: str) -> list[object]:
        members = cases(arguments, name, every)
        outcomes = [ours(case, arguments.seconds) for case in members]
        times, gaps = [each.seconds for each in outcomes], [each.gap for each in outcomes]
        known = sum(each.value >= case.best_known for each, case in zip(outcomes, members, strict=True))
        spread = map(duration, (statistics.median(times), statistics.mean(times)))
        return [name, len(members), gaps.count(0), known, f"{max(gaps):.3%}", *spread]

    print_table(
        ["set", "instances", "proven", "best known reached", "largest gap", "median", "mean"], map(row, names)
    )


def smaller(arguments: argparse.Namespace) -> None:
    """SMALL, FK_1 and FK_2, at eps 0"""
    _print_sets(arguments, SMALLER, arguments.every)


def larger(arguments: argparse.Namespace) -> None:
    """FK_3 and FK_4, at eps 0"""
    _print_sets(arguments, LARGER, arguments.larger_every)


def cp_sat(case: Case, seconds: float) -> Callable[[], tuple[int, int]]:
    """The model of OR-Tools' guide: a variable for each item and knapsack."""
    from ortools.sat.python import cp_model

    model, total = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum
    rows = [[model.new_bool_var("") for _ in case.weights] for _ in case.capacities]
    for column in zip(*rows, strict=True):
        model.add_at_most_one(column)
    for row, capacity in zip(rows, case.capacities.tolist(), strict=True):
        model.add(total(row, case.weights.tolist()) <= capacity)
    model.maximize(sum(total(row, case.profits.tolist()) for row in rows))

    def solve() -> tuple[int, int]:
        solver = cp_model.CpSolver()
        solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, seconds
        if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return 0, int(case.profits.sum())
        return round(solver.objective_value), round(solver.best_objective_bound)

    return solve


def highs(case: Case, seconds: float) -> Callable[[], tuple[int, int]]:
    """The same model."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import identity, kron, vstack

    items, knapsacks = len(case.weights), len(case.capacities)
    matrix = vstack([kron(identity(knapsacks), [case.weights]), kron(np.ones((1, knapsacks)), identity(items))])
    constraint = LinearConstraint(matrix.tocsr(), ub=np.concatenate([case.capacities, np.ones(items)]))
    costs, options = -np.tile(case.profits, knapsacks), {"mip_rel_gap": 0, "time_limit": seconds}

    def solve() -> tuple[int, int]:
        found = milp(costs, constraints=constraint, integrality=1, bounds=Bounds(0, 1), options=options)
        if found.x is None:
            return 0, int(case.profits.sum())
        return round(-found.fun), math.floor(1e-6 - found.mip_dual_bound)

    return solve


def peers(arguments: argparse.Namespace) -> None:
    """A sample of SMALL, FK_1 and FK_2, beside CP-SAT and HiGHS on one thread"""
    seconds, sets = arguments.seconds, defaultdict(list)

    def theirs(peer: Callable[[Case, float], Callable[[], tuple[int, int]]], case: Case) -> Outcome:
        timing = measure(partial(peer, case, seconds), seconds + GRACE_SECONDS)
        return Outcome(seconds, 0, 1) if timing.failure else Outcome(timing.seconds, *timing.answer)

    def row(name: str, trios: list[list[Outcome]]) -> list[object]:
        by_solver = list(zip(*trios, strict=True))
        proven = (sum(each.gap == 0 for each in outcomes) for outcomes in by_solver)
        gaps = (f"{max(each.gap for each in outcomes):.3%}" for outcomes in by_solver)
        speed_up = geometric_mean(min(each.seconds for each in others) / own.seconds for own, *others in trios)
        return [name, len(trios), *proven, *gaps, figure(speed_up)]

    def rows() -> Iterator[list[object]]:
        for name in SMALLER:
            for case in cases(arguments, name, arguments.peers_every):
                own, others = ours(case, seconds), [theirs(peer, case) for peer in (cp_sat, highs)]
                assert all(other.value <= own.bound for other in others), case.name
                sets[name].append([own, *others])
            if sets[name]:
                yield row(name, sets[name])
        yield row("all", [trio for trios in sets.values() for trio in trios])

    header = ["set", "instances", "proven", "by CP-SAT", "by HiGHS", "largest gap", "CP-SAT's", "HiGHS's"]
    print_table([*header, "speed-up on the faster, with times cut at the cap"], rows())


def _gap(solver: Callable[..., hv.Result], *problem: object) -> float:
    return solver(*problem, eps=0, threads=1).gap


def many_items(arguments: argparse.Namespace) -> None:
    """10 knapsacks and 100,000 items at eps 0, beside one knapsack of their summed capacity"""
    size, knapsacks = 100_000, 10
    families: dict[str, Callable[[np.random.Generator, np.ndarray, int], np.ndarray]] = {
        "uncorrelated": lambda rng, weights, top: rng.integers(1, top + 1, size),
        "weakly correlated": lambda rng, weights, top: (weights + rng.integers(-top // 10, top // 10, size)).clip(
            1
        ),
        "strongly correlated": lambda rng, weights, top: weights + top // 10,
        "profit = weight": lambda rng, weights, top: weights,
    }

    def row(name: str, top: int) -> list[object]:
        rng = np.random.default_rng(0)
        weights, shares = rng.integers(10, top + 1, size), rng.uniform(0.5, 1.5, knapsacks)
        profits = families[name](rng, weights, top)
        capacities = (shares / shares.sum() * weights.sum() / 2).astype(np.int64)
        own = timed(_gap, hv.multiple_knapsack, profits, weights, capacities, seconds=arguments.seconds)
        one = timed(_gap, hv.knapsack, profits, weights, int(capacities.sum()), seconds=arguments.seconds)
        proven = "yes" if own.answer == 0 else "no"
        return [name, f"{top:,}", proven, shown(own), shown(one), figure(own.seconds / one.seconds)]

    header = ["profits", "largest weight", "proven", "time", "one knapsack", "ratio"]
    print_table(header, (row(name, top) for name in families for top in (1000, 10**6)))


def _add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--folder", type=Path, help="the folder of sets")
    parser.add_argument("--values", type=Path, help="the CSV file of known values")
    parser.add_argument("--every", type=int, default=1, help="take one in so many of SMALL, FK_1 and FK_2")
    parser.add_argument("--larger-every", type=int, default=20, help="the same for FK_3 and FK_4")
    parser.add_argument("--peers-every", type=int, default=20, help="the same for the comparison with peers")


if __name__ == "__main__":
    run_sections(__doc__, [many_items, smaller, larger, peers], _add_flags)
