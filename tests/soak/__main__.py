"""Run seeded random cases of every call against independent oracles, and count which steps decide them."""

import argparse
import signal
import sys
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from time import perf_counter
from typing import NamedTuple

from tests.soak import KINDS, kind_of, run_case
from tests.soak.tally import Tally

SEEDS_A_JOB = 200


class Outcome(NamedTuple):
    cases: Counter  # by kind
    seconds: Counter
    tally: Counter
    failures: list


def _stalled(*_):
    raise RuntimeError("the case has stalled")


def run_seeds(seeds, patience):
    signal.signal(signal.SIGALRM, _stalled)
    outcome = Outcome(Counter(), Counter(), Counter(), [])
    with Tally().watching() as tally:
        for seed in seeds:
            kind, started = kind_of(seed).__name__, perf_counter()
            signal.alarm(patience)
            try:
                run_case(seed)
            except KeyboardInterrupt:
                raise
            except BaseException:  # pytest's own failures are no Exception
                traceback.print_exc()
                outcome.failures.append(seed)
            signal.alarm(0)
            outcome.cases[kind] += 1
            outcome.seconds[kind] += perf_counter() - started
            tally.end_case()
    return outcome._replace(tally=tally.counts)


def report(outcomes, rare):
    cases, seconds, tally, failures = Counter(), Counter(), Counter(), []
    for outcome in outcomes:
        cases.update(outcome.cases)
        seconds.update(outcome.seconds)
        tally.update(outcome.tally)
        failures += outcome.failures
    for kind, count in cases.most_common():
        print(f"{count:9,} {kind}, {seconds[kind]:.0f} s")
    seldom = sorted((count, name) for name, count in tally.items() if count < rare)
    print(f"\nOf {len(tally)} stages and steps, {len(seldom)} ran or decided in fewer than {rare:,} cases.")
    for count, name in seldom:
        print(f"{count:9,} {name}")
    print(f"\n{cases.total() - len(failures):,} passed, {len(failures):,} failed", *failures)
    return bool(failures)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--cases", type=int, default=100_000, help="how many seeds")
    parser.add_argument("--only", nargs="+", metavar="KIND", choices=[kind.__name__ for kind in KINDS])
    parser.add_argument("--workers", type=int, help="one for each core by default")
    parser.add_argument("--rare", type=int, default=1000, help="list the steps that decide fewer cases than this")
    parser.add_argument("--patience", type=int, default=120, help="the seconds after which a case fails")
    arguments = parser.parse_args()
    seeds = range(arguments.first, arguments.first + arguments.cases)
    if arguments.only:
        seeds = [seed for seed in seeds if kind_of(seed).__name__ in arguments.only]
    jobs = [seeds[start : start + SEEDS_A_JOB] for start in range(0, len(seeds), SEEDS_A_JOB)]
    with ProcessPoolExecutor(arguments.workers) as pool:
        sys.exit(
            report(
                (pool.map if len(jobs) > 1 else map)(partial(run_seeds, patience=arguments.patience), jobs),
                arguments.rare,
            )
        )


if __name__ == "__main__":
    main()
