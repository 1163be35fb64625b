"""Hypothesis strategies for small instances with ties, duplicates and totals at the edges of both widths."""

from hypothesis import strategies as st

from haversack.model.incumbent import Incumbent
from haversack.model.run import Run
from tests.oracles import column

TOTALS = [30, 1000, 2**40, 2**62 - 1, 2**63, 2**64 + 5, 2**127 - 1]


@st.composite
def positive(draw, size, totals=TOTALS):
    top = max(draw(st.sampled_from(totals)) // size, 1)
    pool = draw(st.lists(st.integers(1, top), min_size=1, max_size=3))
    near_top = st.integers(max(top - 9, 1), top)
    return draw(st.lists(st.integers(1, top) | st.sampled_from(pool) | near_top, min_size=size, max_size=size))


@st.composite
def knapsacks(draw, most=10, totals=TOTALS):
    """Profits and weights as columns, and a capacity that each item fits but not all do."""
    size = draw(st.integers(2, most))
    weights = draw(positive(size, totals))
    bonus = max(weights) // 10
    related = st.sampled_from(
        [weights, [w // 2 + bonus + 1 for w in weights], [max(w - bonus, 1) for w in weights]]
    )
    profits = draw(positive(size, totals) | related)
    return column(profits), column(weights), draw(st.integers(max(weights), sum(weights) - 1))


def incumbent(profits, eps=0):
    return Incumbent(Run(eps), int(profits.sum()))


def assert_true_standing(best, profits, weights, capacity, optimum):
    assert len(set(best.items.tolist())) == len(best.items)
    assert profits[best.items].sum() == best.value <= optimum <= best.bound
    assert weights[best.items].sum() <= capacity


descending = st.integers(1, 14).flatmap(positive).map(lambda values: sorted(values, reverse=True))
