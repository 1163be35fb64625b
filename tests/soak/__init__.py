"""Seeded random cases for every call and method, checked against independent oracles.

``python -m tests.soak`` runs many; the test suite runs a few. A case is reproduced by its seed alone.
"""

import random

from tests.soak import (
    bins,
    constraints,
    curves,
    knapsacks,
    late_steps,
    matching,
    multiple,
    quotas,
    schemes,
    sums,
    tools,
)

# Each kind of case, and how often it comes up.
KINDS = {
    knapsacks.small_knapsack: 24,
    knapsacks.middle_knapsack: 10,
    knapsacks.hard_knapsack: 4,
    knapsacks.decimal_knapsack: 6,
    knapsacks.forms: 6,
    knapsacks.large_counts: 3,
    knapsacks.covers: 8,
    sums.subset_sums_to_target: 7,
    sums.halves: 7,
    sums.many_parts: 6,
    curves.curves: 5,
    curves.sum_sets: 4,
    knapsacks.against_highs: 1,
    quotas.small_quotas: 20,
    quotas.middle_quotas: 6,
    quotas.any_range: 6,
    tools.one_tool: 12,
    bins.small_packing: 8,
    bins.middle_packing: 1,
    bins.one_packing_tool: 8,
    bins.few_values_a_part: 1,
    multiple.small_multiple: 6,
    multiple.fractional_multiple: 2,
    multiple.middle_multiple: 1,
    multiple.one_multiple_tool: 6,
    matching.small_matching: 8,
    matching.middle_matching: 2,
    matching.small_statement: 4,
    constraints.small_constraints: 10,
    constraints.middle_constraints: 2,
    late_steps.late_sums: 6,
    late_steps.late_knapsack: 10,
    late_steps.plentiful_copies: 1,
    late_steps.one_split_tool: 10,
    late_steps.late_packing: 8,
    late_steps.late_multiple: 5,
    schemes.crowded_knapsack: 2,
    schemes.fine_halves: 2,
}


def _drawn(rng):
    return rng.choices(list(KINDS), list(KINDS.values()))[0]


def kind_of(seed):
    return _drawn(random.Random(seed))


def run_case(seed):
    rng = random.Random(seed)
    kind = _drawn(rng)
    try:
        kind(rng)
    except BaseException as error:
        error.add_note(f"{kind.__name__} failed; repeat with: python -m tests.soak --first {seed} --cases 1")
        raise
    return kind.__name__
