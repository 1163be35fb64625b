"""Float profits and weights: of any range, and by the short way."""

import math
from fractions import Fraction

import numpy as np
import pytest

import haversack as hv


def test_softmax_scores_and_a_tiny_dual():
    logits = np.random.default_rng(0).normal(0, 30, 2000)
    scores = np.exp(logits - logits.max())
    result = hv.knapsack(scores, np.arange(2000) % 7 + 1, 40)
    assert result.gap <= 1e-6 and result.weight <= 40 and logits.argmax() in result.items
    duals = [0.5, 0.25, 1e-23 / 3]
    assert hv.knapsack(duals, [5, 3, 1], 9, counts=4).counts.tolist() == [1, 1, 1]
    with pytest.raises(hv.InputError, match="an eps above 0"):
        hv.knapsack(duals, [5, 3, 1], 9, eps=0)


def test_a_tiny_weight_does_not_fit_a_full_knapsack():
    result = hv.knapsack([3, 3, 1], [0.5, 0.5, 1e-200], 1)
    assert result.items.tolist() == [0, 1] and result.optimal


@pytest.mark.parametrize("counts", [None, 3, math.inf, [2, 0, 1, 5, 1, 1]])
@pytest.mark.parametrize("last", [0.5, -1e-17, 1e-23, 1e-23 / 3, 0.0])
def test_the_short_way_for_float_profits_agrees_with_the_long_one(counts, last):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        duals, lengths = np.append(rng.random(5).round(rng.choice([2, 17])), last), rng.integers(1, 30, 6)
        short = hv.knapsack(duals, lengths, 61, counts=counts)
        long = hv.knapsack(tuple(duals), tuple(lengths), 61, counts=counts)
        assert short.weight == lengths @ short.counts <= 61 and type(short.value) is float
        assert long.value <= short.bound and short.value <= long.bound and short.gap < 1e-15
        assert short.value == float(
            sum(Fraction(str(dual)) * int(x) for dual, x in zip(duals, short.counts, strict=True))
        )


def test_the_short_way_leaves_bad_arguments_to_the_checks():
    profits, weights = np.array([1.5, 2.5]), np.array([1, 2])
    with pytest.raises(hv.InputError, match=r"counts\[1\] is -1"):
        hv.knapsack(profits, weights, 5, counts=np.array([1, -1]))
    with pytest.raises(hv.InputError, match="counts has 3"):
        hv.knapsack(profits, weights, 5, counts=np.array([1, 1, 1]))
    with pytest.raises(hv.InputError, match=r"profits\[0\] is nan"):
        hv.knapsack(np.array([math.nan, 1]), weights, 5)
    with pytest.raises(hv.InputError, match="one-dimensional"):
        hv.knapsack(weights[np.newaxis], weights, 5)
