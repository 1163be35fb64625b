"""The banded table alone, against a plain table over all capacities."""

import math
import pickle
from fractions import Fraction
from unittest.mock import patch

import numpy as np
import pytest

import haversack as hv
from haversack.common.draft import Draft
from haversack.model.run import Run
from haversack.search.curve import table
from tests.oracles import profit_table

PROFITS = {
    "uncorrelated": lambda rng, weights: rng.integers(1, 1000, len(weights)),
    "with a bonus": lambda rng, weights: weights + 100,
    "with a fee": lambda rng, weights: np.maximum(weights - 100, 1),
    "equal": lambda rng, weights: weights,
    "skewed": lambda rng, weights: np.minimum(rng.zipf(1.3, len(weights)), 10**11),
}
WEIGHTS = {
    "uniform": lambda rng: rng.integers(1, 1000, 120),
    "four prices": lambda rng: rng.choice([199, 299, 499, 1999], 120),
    "whole tens": lambda rng: 10 * rng.integers(1, 200, 120),
    "longer than a block": lambda rng: rng.integers(500, 5000, 25),
}


@pytest.mark.parametrize("eps", [0, Fraction(1, 1000), Fraction(1, 20)])
@pytest.mark.parametrize("weights_of", WEIGHTS)
@pytest.mark.parametrize("profits_of", PROFITS)
def test_the_table_settles_every_capacity(profits_of, weights_of, eps):
    rng = np.random.default_rng(0)
    weights = WEIGHTS[weights_of](rng)
    profits, capacity = PROFITS[profits_of](rng, weights), int(weights.sum()) * 3 // 4
    draft = Draft(profits, weights, capacity, Run(eps))
    with patch.object(table, "CELLS_A_STEP", math.inf):
        table.settle_by_table(draft, math.inf, math.inf)

    optima, envelope = profit_table(profits.tolist(), weights.tolist(), capacity), draft.envelope
    assert "table" in draft.run.stats and not draft.short_of(draft.run.eps).any()
    assert (optima[draft.ends] <= draft.uppers).all()
    for step in rng.integers(len(envelope.weights), size=30).tolist():
        items = envelope.items_at(step)
        assert len(set(items.tolist())) == len(items)
        assert weights[items].sum() <= envelope.weights[step] and profits[items].sum() >= envelope.profits[step]


@pytest.mark.parametrize("run, work", [(Run(0), 0), (Run(0, memory_limit=50_000), math.inf)])
def test_a_table_that_runs_short_leaves_the_draft_as_it_was(run, work):
    weights = np.random.default_rng(0).integers(1, 1000, 100)
    draft = Draft(weights + 100, weights, int(weights.sum()), run)
    envelope, uppers = draft.envelope, draft.uppers.copy()
    table.settle_by_table(draft, math.inf, work)
    assert "table" in run.stats and draft.envelope is envelope and np.array_equal(draft.uppers, uppers)


def test_a_stored_curve_finds_the_items_of_its_table_again():
    profits, weights = np.random.default_rng(0).integers(1, 1000, (2, 200))
    curve = hv.profit_curve(profits, weights)
    stored = pickle.loads(pickle.dumps(curve))
    assert "table" in curve.stats
    for capacity in range(0, 100_000, 4999):
        chosen = stored.select(capacity)
        assert chosen.weight <= capacity and chosen.value >= curve(capacity)
