"""Random numbers and options, and the checks that every answer must pass."""

from fractions import Fraction

import numpy as np
import pytest

import haversack as hv

EPSILONS = [None, 0, 0, 0.5, 0.1, 0.01, 1e-4]


def exact(number):
    """An int where the value is whole, since sums of those are many times as fast."""
    if type(number) is int:
        return number
    fraction = Fraction(str(number)) if isinstance(number, float | np.floating) else Fraction(number)
    return int(fraction) if fraction.denominator == 1 else fraction


def numbers(rng, size, negatives=False, bits=None):
    """Integers with ties, clusters or shared divisors, and totals up to just below 2^63 or 2^127."""
    bits = bits or rng.choice([2, 4, 7, 10, 20, 40, 55, 62, 63, 64, 100, 127])
    top = max(2**bits // (size + 1 if bits > 55 else 1), 2)
    centres = [rng.randrange(1, top) for _ in range(rng.choice([1, 2, 3]))]
    unit = rng.choice([2, 6, 1000]) if top > 8000 else 1
    draw = rng.choice(
        [
            lambda: rng.randrange(1, top),
            lambda: rng.randrange(1, top),
            lambda: rng.choice(centres),
            lambda: max(rng.choice(centres) - rng.randrange(20), 1),
            lambda: max(rng.randrange(top) // unit * unit - (rng.random() < 0.1), 1),
            lambda: max(rng.randrange(top) >> rng.randrange(top.bit_length()), 1),
            lambda: top - 1 - rng.randrange(top // 50 + 1),
        ]
    )
    return [draw() * (rng.choice([1, 1, 1, -1, 0]) if negatives else 1) for _ in range(size)]


def items(rng, size, negatives=False, bits=None):
    weights = numbers(rng, size, negatives, bits)
    bonus = max(map(abs, weights), default=0) // 10
    profits = rng.choice(
        [
            lambda: numbers(rng, size, negatives, bits),
            lambda: numbers(rng, size, negatives, bits and 30),
            lambda: list(weights),
            lambda: [w // 2 + bonus for w in weights],
            lambda: [max(w - bonus, 1) for w in weights],
            lambda: [w // 2 + bonus * rng.choice([2, 3]) + rng.choice([0, 0, 1]) for w in weights],
            lambda: [w // 2 * 2 // 3 + bonus * rng.choice([1, 2]) for w in weights],
            lambda: [max(w - rng.randrange(4), 1) for w in weights],
        ]
    )()
    return profits, weights


def limit_for(rng, weights):
    some = sum(w for w in weights if rng.random() < 0.5)
    return rng.choice([some, some - 1, some + 1, rng.randint(-1, sum(map(abs, weights)) + 1)])


def options_for(rng, scheme=True):
    if scheme and rng.random() < 0.25:
        return {"method": "fptas", "eps": rng.choice([None, 0.6, 0.1, 0.02]), "seed": rng.randrange(3)}
    return {"eps": rng.choice(EPSILONS)}


def tolerance(options):
    default = 1e-2 if options.get("method") == "fptas" else 1e-6
    return exact(default if options["eps"] is None else options["eps"])


def check_bounds(result, optimum, options, maximise=True, plain=True):
    low, high = (result.value, result.bound) if maximise else (result.bound, result.value)
    assert low <= optimum <= high
    assert result.optimal == (low == high) == (result.status == "optimal")
    assert result.status in ("optimal", "within_eps")
    if plain or not tolerance(options):
        assert high - low <= tolerance(options) * high


def check_selection(result, profits, weights, counts=None):
    taken = result.counts.tolist()
    assert result.items.tolist() == [i for i, copies in enumerate(taken) if copies]
    assert all(0 <= x <= c for x, c in zip(taken, counts or [1] * len(profits), strict=True))
    assert result.value == sum(p * x for p, x in zip(profits, taken, strict=True))
    assert result.weight == sum(w * x for w, x in zip(weights, taken, strict=True))


def check_knapsack(call, profits, weights, capacity, optimum, options, counts=None):
    if optimum is None:
        with pytest.raises(hv.InfeasibleError):
            call()
        return None
    result = call()
    check_selection(result, profits, weights, counts)
    assert result.weight <= capacity
    check_bounds(result, optimum, options, plain=min(weights, default=0) >= 0)
    return result
