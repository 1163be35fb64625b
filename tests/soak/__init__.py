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
    primed,
    primed_fleets,
    quotas,
    schemes,
    sums,
    tools,
)

# Each kind of case, and how often it comes up. Those that alone reach some step are frequent.
KINDS = {
    knapsacks.small_knapsack: 70,
    knapsacks.middle_knapsack: 12,
    knapsacks.hard_knapsack: 12,
    knapsacks.decimal_knapsack: 25,
    knapsacks.forms: 20,
    knapsacks.large_counts: 10,
    knapsacks.covers: 20,
    sums.subset_sums_to_target: 12,
    sums.halves: 30,
    sums.many_parts: 10,
    curves.curves: 20,
    curves.sum_sets: 5,
    knapsacks.against_highs: 2,
    quotas.small_quotas: 30,
    quotas.middle_quotas: 10,
    quotas.any_range: 8,
    tools.one_tool: 15,
    bins.small_packing: 15,
    bins.middle_packing: 1,
    bins.one_packing_tool: 10,
    bins.few_values_a_part: 1,
    multiple.small_multiple: 5,
    multiple.fractional_multiple: 3,
    multiple.middle_multiple: 1,
    multiple.one_multiple_tool: 12,
    matching.small_matching: 12,
    matching.middle_matching: 2,
    matching.small_statement: 6,
    constraints.small_constraints: 25,
    constraints.middle_constraints: 2,
    late_steps.late_sums: 55,
    late_steps.late_knapsack: 20,
    late_steps.plentiful_copies: 6,
    late_steps.one_split_tool: 10,
    late_steps.late_packing: 20,
    late_steps.late_multiple: 20,
    schemes.crowded_knapsack: 13,
    schemes.fine_halves: 7,
    schemes.transformed_halves: 3,
    schemes.close_halves: 6,
    tools.limited_squeeze: 10,
    constraints.late_constraints: 28,
    primed.primed_knapsack: 55,
    primed.loose_sums: 55,
    primed.primed_split: 130,
    primed.rearranged_split: 4,
    primed.primed_packing: 26,
    primed_fleets.primed_multiple: 70,
    primed_fleets.without_memory: 28,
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
