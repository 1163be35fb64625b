"""Each bound and each pruning rule on its own, against enumeration."""

from fractions import Fraction

import numpy as np
from hypothesis import given

from haversack.common.relaxation import Relaxation, by_efficiency
from tests.oracles import best_by_enumeration
from tests.strategies import knapsacks


@given(knapsacks())
def test_lp_bound(problem):
    profits, weights, capacity = problem
    order = by_efficiency(profits, weights)
    relaxation = Relaxation(profits[order], weights[order])
    assert (
        best_by_enumeration(profits.tolist(), weights.tolist(), capacity)
        <= relaxation.bound(capacity)
        <= relaxation.bounds(np.array([capacity], weights.dtype))[0]
    )


@given(knapsacks())
def test_order_of_efficiency_is_exact(problem):
    profits, weights = problem[0].tolist(), problem[1].tolist()
    assert by_efficiency(*problem[:2]).tolist() == sorted(
        range(len(profits)), key=lambda i: -Fraction(profits[i], weights[i])
    )
