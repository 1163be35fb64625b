"""Cases for `profit_curve` and `subset_sums`."""

import math
import pickle
from bisect import bisect_right
from unittest.mock import patch

import numpy as np

import haversack as hv
from haversack.search.curve import engine, table
from tests.oracles import all_sums, profit_table, selections
from tests.soak.common import check_selection, exact, items, numbers, options_for, tolerance


def curves(rng):
    """The table settles most small curves, so it may be switched off, cut short or given any number of cells."""
    with (
        patch.object(table, "CELLS_A_STEP", rng.choice([0, 0, table.CELLS_A_STEP, math.inf])),
        patch.object(table, "MOST_CELLS", 1 << 16),
        patch.object(engine, "FIRST_WORK_A_STEP", rng.choice([0, engine.FIRST_WORK_A_STEP, math.inf])),
    ):
        check_curve(rng)


def check_curve(rng):
    options = options_for(rng)
    if rng.random() < 0.5:
        size = rng.randrange(25 if options.get("method") else 150)
        profits, weights = items(rng, size, bits=rng.choice([4, 8]))
        capacities = list(range(sum(weights) + 2))
        optima = profit_table(profits, weights, capacities[-1]).tolist()
    else:
        profits, weights = items(rng, rng.randrange(7), rng.random() < 0.3)
        every = [(p, w) for p, w, _ in selections(profits, weights)]
        lightest = min(w for _, w in every)
        capacities = sorted({max(w - less, lightest) for _, w in every for less in (0, 1)})
        optima = [max(p for p, w in every if w <= capacity) for capacity in capacities]
    if rng.random() < 0.3:
        options["up_to"] = rng.choice(capacities)
        capacities = [capacity for capacity in capacities if capacity <= options["up_to"]]
    if "up_to" in options or rng.random() < 0.8:
        curve = hv.profit_curve(profits, weights, **options)
    else:
        cut = rng.randint(0, len(profits))
        curve = sum(
            hv.profit_curve(profits[part], weights[part], **options) for part in (slice(cut), slice(cut, None))
        )
    curve = stored_or_fresh(rng, curve)
    assert exact(curve.eps) <= tolerance(options)
    values = curve(
        np.array(
            capacities, object if capacities[-1] - capacities[0] > 2**61 or abs(capacities[0]) > 2**61 else int
        )
    )
    start = sum(p for p, w in zip(profits, weights, strict=True) if w < 0 or (w == 0 and p > 0))
    loss, whole = exact(curve.eps).as_integer_ratio()
    for value, optimum in zip(values.tolist(), optima, strict=False):
        assert 0 <= (optimum - value) * whole <= loss * (optimum - start)
    for index in rng.choices(range(len(capacities)), k=3):
        result = curve.select(capacities[index])
        check_selection(result, profits, weights)
        assert result.weight <= capacities[index]
        assert values[index] <= result.value <= optima[index] <= result.bound


def stored_or_fresh(rng, result):
    """The two find their items in different ways."""
    return pickle.loads(pickle.dumps(result)) if rng.random() < 0.5 else result


def sum_sets(rng):
    few = rng.random() < 0.5
    values = numbers(rng, rng.randrange(11 if few else 50), rng.random() < 0.3, None if few else rng.choice([5, 9]))
    options = options_for(rng)
    reached = stored_or_fresh(rng, hv.subset_sums(values, **options))
    entries = reached.sums.tolist()
    assert entries == sorted(set(entries))
    assert reached.error <= tolerance(options) * sum(map(abs, values))
    truth = sorted(all_sums(values))
    for total in truth:
        assert 0 <= total - entries[bisect_right(entries, total) - 1] <= reached.error
    for total in [*rng.choices(entries, k=3), entries[0], entries[-1], rng.choice(truth)]:
        result = reached.select(total)
        check_selection(result, values, values)
        assert abs(result.value - total) <= reached.error
