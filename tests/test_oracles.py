"""A short run of the soak: every call and method against enumeration, dynamic programming and HiGHS."""

import random

import pytest

from haversack.search.curve import table
from tests import soak
from tests.soak import curves, knapsacks, sums, tools


@pytest.mark.parametrize("kind", soak.KINDS, ids=lambda kind: kind.__name__)
def test_against_oracle(kind):
    for seed in range(max(5 * soak.KINDS[kind], 15)):
        kind(random.Random(seed))


@pytest.mark.parametrize(
    "kind", [knapsacks.middle_knapsack, knapsacks.hard_knapsack, curves.curves, sums.halves, tools.one_tool]
)
def test_each_instruction_set(kind, instruction_set):
    for seed in range(1000, 1020):
        kind(random.Random(seed))


def test_a_curve_point_is_not_retired_by_a_rounded_down_lp_bound(monkeypatch):
    monkeypatch.setattr(table, "CELLS_A_STEP", 0)
    rng = random.Random(83612)
    rng.random()  # the soak spent this on choosing the kind
    curves.check_curve(rng)
