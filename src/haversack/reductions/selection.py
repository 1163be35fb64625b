"""Building a `Selection`."""

from haversack.model.integers import Ints
from haversack.model.numbers import Column
from haversack.model.results import Selection, read_only
from haversack.model.run import Run
from haversack.reductions.copies import total


def selection(
    run: Run, values: Column, weights: Column, counts: Ints, bound: int, status: str, engine: str
) -> Selection:
    """The result for these copies of each item, its totals recomputed from them."""
    return Selection.conclude(
        run,
        values.unit,
        total(values.integers, counts),
        bound,
        status,
        engine,
        {
            "items": read_only(counts.nonzero()[0]),
            "counts": read_only(counts),
            "weight": weights.unit.number(total(weights.integers, counts)),
        },
    )
