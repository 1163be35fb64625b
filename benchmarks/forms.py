"""Counts, groups, an item limit and cover beside HiGHS and CP-SAT; and batches on threads."""

import argparse
from itertools import product

import numpy as np

import haversack as hv
from benchmarks import families, peers
from benchmarks.harness import figure, geometric_mean, print_table, ratio, run_sections, shown, timed


def posed(form: str, name: str, size: int):
    """Our call, and the same problem for the peers."""
    profits, weights, capacity = families.pisinger(name, size, 10**4, 0, 0.4)
    rng = np.random.default_rng(size)
    if form == "cover":
        return lambda: -hv.cover(profits, weights, capacity, eps=0).value, peers.Model(
            -profits, -weights, -capacity
        )
    options = {}
    if form == "counts":
        options["counts"] = rng.integers(1, 100, size)
        capacity *= 50
    elif form == "groups":
        options["groups"] = rng.integers(0, size // 10, size)
        capacity //= 20
    else:
        options["max_items"] = size * 45 // 100  # fewer than the best selection would have
    model = peers.Model(profits, weights, capacity, *map(options.get, ("counts", "groups", "max_items")))
    return lambda: hv.knapsack(profits, weights, capacity, **options, eps=0).value, model


def forms(arguments: argparse.Namespace) -> None:
    """The forms, eps 0"""
    speedups = []

    def rows():
        for form, name in product(
            ("counts", "groups", "max_items", "cover"), ("uncorrelated", "strongly correlated")
        ):
            cells = []
            for size in (1000, 10_000):
                call, model = posed(form, name, size)
                own, theirs = (
                    timed(call),
                    [peers.library(peer, model, arguments.seconds) for peer in ("HiGHS", "CP-SAT")],
                )
                assert all(peer.failure or peer.answer == own.answer for peer in theirs)
                best = min(
                    (peer for peer in theirs if peer.failure in (None, "time")), key=lambda peer: peer.seconds
                )
                speedups.append(best.seconds / own.seconds)
                cells += [shown(own), ratio(best, own)]
            yield f"`{form}`", name, *cells
        yield "geometric mean", "", "", "", "", f"> {figure(geometric_mean(speedups))}"

    print_table(["form", "class", "n 1,000", "speed-up on the better peer", "n 10,000", "speed-up"], rows())


def batch(arguments: argparse.Namespace) -> None:
    """10,000 instances through `solve_many`"""

    def rows():
        for name, size, top in (
            ("uncorrelated", 1000, 10**4),
            ("weakly correlated", 1000, 10**6),
            ("strongly correlated", 200, 10**4),
            ("uncorrelated", 10_000, 10**6),
        ):
            instances = [tuple(families.pisinger(name, size, top, seed)) for seed in range(200)] * 50
            one, two = (
                timed(lambda i=instances, t=threads: len(hv.solve_many(i, threads=t)), seconds=120)
                for threads in (1, 2)
            )
            yield f"{name}, n {size:,}, weights to {top:,}", shown(one), shown(two), ratio(one, two)

    print_table(["instances", "one thread", "two", "speed-up"], rows())


if __name__ == "__main__":
    run_sections(__doc__, [forms, batch])
