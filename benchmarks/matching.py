"""Matching: the fewest items, long lists, and whole statements, against CP-SAT and `dpss`."""

import argparse
import math
import statistics
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import haversack as hv
from benchmarks.harness import Timing, duration, figure, measure, print_table, ratio, run_sections, shown, timed

SEEDS = 3
USUAL, LARGE = 10.5, 25  # the mean logarithm of the cents: a median of 363.16, and of 720 million
SHORTEST_CAP = 0.5  # seconds, for `dpss` where CP-SAT has already answered


def ledger(size: int, seed: int, log_mean: float = USUAL) -> np.ndarray:
    """Log-normal cents, of which 5% are credit notes."""
    rng = np.random.default_rng([size, seed])
    amounts = rng.lognormal(log_mean, 1, size).astype(np.int64) + 1
    return np.where(rng.random(size) < 0.05, -amounts, amounts)


def planted(amounts: np.ndarray, items: int, seed: int) -> int:
    return int(np.random.default_rng([items, seed]).choice(amounts, items, replace=False).sum())


def fewest_by_us(amounts: np.ndarray, target: int) -> int:
    found = hv.matches(amounts, target, limit=1)
    assert found.status == "optimal" and amounts[found[0].items].sum() == target
    return len(found[0].items)


def fewest_by_cp_sat(amounts: np.ndarray, target: int) -> Callable[[], int]:
    from ortools.sat.python import cp_model

    def call() -> int:
        model, solver = cp_model.CpModel(), cp_model.CpSolver()
        taken = [model.new_bool_var("") for _ in amounts]
        model.add(cp_model.LinearExpr.weighted_sum(taken, amounts.tolist()) == target)
        model.minimize(cp_model.LinearExpr.sum(taken))
        solver.parameters.num_workers = 1
        assert solver.solve(model) == cp_model.OPTIMAL
        return round(solver.objective_value)

    return call


def by_dpss(amounts: np.ndarray, target: int, most: int, seconds: float) -> Timing:
    """The sizes of its matches. It takes 32-bit integers only."""
    import dpss

    if max(abs(amounts).max(), abs(target)) >= 2**31:
        return Timing(math.inf, failure="range")
    return timed(lambda: list(map(len, dpss.find_subset(amounts.tolist(), target, most))), seconds=seconds)


def fewest(arguments: argparse.Namespace) -> None:
    """The match with the fewest items, proven"""

    def row(size: int, items: int, log_mean: float) -> tuple[object, ...]:
        sizes, own_times, peer_times, answered = [], [], [], Counter()
        for seed in range(SEEDS):
            amounts = ledger(size, seed, log_mean)
            target = planted(amounts, items, seed)
            own = timed(fewest_by_us, amounts, target)
            cp_sat = measure(partial(fewest_by_cp_sat, amounts, target), arguments.seconds)
            dpss = by_dpss(amounts, target, own.answer, max(cp_sat.seconds, SHORTEST_CAP))
            assert cp_sat.failure or cp_sat.answer == own.answer
            assert dpss.failure or min(dpss.answer) == own.answer
            answered.update(name for name, peer in (("CP-SAT", cp_sat), ("dpss", dpss)) if not peer.failure)
            sizes.append(own.answer)
            own_times.append(own.seconds)
            peer_times.append(min(cp_sat.seconds, dpss.seconds))
        ratios = [peer / own for peer, own in zip(peer_times, own_times, strict=True)]
        mark = "> " * (max(answered.values(), default=0) < SEEDS)
        return (
            f"{size:,}{', large' * (log_mean == LARGE)}",
            items,
            ", ".join(map(str, sizes)),
            duration(statistics.geometric_mean(own_times)),
            f"{answered['CP-SAT']}, {answered['dpss']}",
            mark + figure(statistics.geometric_mean(ratios)),
            figure(min(ratios)),
        )

    cases = [(3000, items, USUAL) for items in (1, 2, 3, 4)] + [(300, items, USUAL) for items in (1, 2, 4, 6)]
    header = ["amounts", "planted", "fewest", "time", "proven by CP-SAT, `dpss`", "speed-up", "least"]
    print_table(header, (row(*case) for case in [*cases, (3000, 4, LARGE), (300, 6, LARGE)]))


def _read_in_order(amounts: np.ndarray, target: int, limit: int | None) -> tuple[int, int, bool]:
    """How many matches there are, the last one's size, and whether that is all. Reading one of a size sorts it."""
    found = hv.matches(amounts, target, limit=limit)
    sizes = [len(match.items) for match in found[:: max(len(found) // 1000, 1)]]
    assert found.status == "optimal" and sizes == sorted(sizes)
    return len(found), len(found[-1].items), found.complete


def lists(arguments: argparse.Namespace) -> None:
    """All the matches, or the first 100,000"""

    def rows() -> Iterator[tuple[object, ...]]:
        cases = (
            (24, 6, None),
            (40, 3, None),
            (40, 6, None),
            (40, 12, None),
            (40, 20, None),
            (60, 6, 10**5),
            (60, 30, 10**5),
        )
        for size, items, limit in cases:
            amounts = ledger(size, 0)
            target = planted(amounts, items, 0)
            own = timed(_read_in_order, amounts, target, limit)
            count, longest, complete = own.answer
            dpss = by_dpss(amounts, target, longest, max(arguments.seconds, 25 * own.seconds))
            assert complete or count == limit
            assert dpss.failure or not complete or len(dpss.answer) <= count  # it misses some
            yield (
                size,
                items,
                f"{'all' if complete else 'the first'} {count:,}",
                shown(own),
                shown(dpss) + ("" if dpss.failure else f": {len(dpss.answer):,} found"),
                ratio(dpss, own),
            )

    print_table(["amounts", "planted", "listed", "time", "`dpss`", "speed-up"], rows())


def _verdicts(amounts: np.ndarray, lots: list[np.ndarray]) -> Counter[str]:
    tally: Counter[str] = Counter()
    for payment, lot in zip(hv.reconcile(amounts, [int(amounts[lot].sum()) for lot in lots]), lots, strict=True):
        if payment.match is None:
            tally[payment.status] += 1
        else:
            verdict = "right" if payment.match.items.tolist() == sorted(lot) else "wrong"
            tally.update([verdict, *[f"{verdict}, doubtful"] * payment.doubtful])
    return tally


def _dpss_verdicts(amounts: np.ndarray, lots: list[np.ndarray]) -> str:
    import dpss

    meant = {int(amounts[lot].sum()): sorted(amounts[lot].tolist()) for lot in lots}
    answers = dpss.sequence_matcher(list(meant), amounts.tolist(), 1, 3, 1, False, False)
    pairs = answers[0][0] if answers else []
    right = sum(sorted(invoices) == meant[paid[0]] for paid, invoices in pairs)
    return f"{right} right, {len(pairs) - right} wrong"


def statements(arguments: argparse.Namespace) -> None:
    """Payments of one to three invoices each"""

    def rows() -> Iterator[tuple[object, ...]]:
        for payments, size, log_mean in (
            (8, 24, USUAL),
            (50, 200, USUAL),
            (500, 2000, USUAL),
            (500, 2000, 14),
            (500, 2000, LARGE),
        ):
            amounts, rng = ledger(size, 0, log_mean), np.random.default_rng(payments)
            lots = np.split(rng.permutation(size), np.cumsum(rng.integers(1, 4, payments)))[:-1]
            own = timed(_verdicts, amounts, lots)
            tally, peer = own.answer, "too large for it"
            if log_mean < LARGE:
                dpss = timed(_dpss_verdicts, amounts, lots, seconds=3 * arguments.seconds)
                peer = shown(dpss) + ("" if dpss.failure else f": {dpss.answer}")
            matched = (f"{tally[each]} ({tally[each + ', doubtful']})" for each in ("right", "wrong"))
            median = f"{np.exp(log_mean) / 100:,.0f}"
            yield payments, f"{size:,}", median, shown(own), *matched, tally["ambiguous"], tally["unmatched"], peer

    header = [
        "payments",
        "invoices",
        "median",
        "time",
        "right (doubtful)",
        "wrong (doubtful)",
        "ambiguous",
        "unmatched",
    ]
    print_table([*header, "`dpss`"], rows())


if __name__ == "__main__":
    run_sections(__doc__, [fewest, lists, statements])
