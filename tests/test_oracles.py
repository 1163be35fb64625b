"""A short run of the soak: every call and method against enumeration, dynamic programming and HiGHS."""

import random

import pytest

from tests import soak


@pytest.mark.parametrize("kind", soak.KINDS, ids=lambda kind: kind.__name__)
def test_against_oracle(kind):
    for seed in range(15 * soak.KINDS[kind]):
        kind(random.Random(seed))


@pytest.mark.parametrize("kind", [soak.middle_knapsack, soak.hard_knapsack, soak.curves, soak.halves])
def test_each_instruction_set(kind, instruction_set):
    for seed in range(1000, 1020):
        kind(random.Random(seed))


@pytest.mark.parametrize("seed", [pytest.param(83612, id="curve: a point retired by a rounded-down LP bound")])
def test_cases_that_once_failed(seed):
    assert soak.run_case(seed) in {kind.__name__ for kind in soak.KINDS}
