"""From a plan for kinds to one for the *rows* that were merged into them: the caller's items, or finer kinds."""

import numpy as np

from haversack.model.integers import Positions, distinct, prefix_sums
from haversack.search.bins.order import Counts, Plan, ranges


def placed(plan: Plan, rows: Positions, counts: Counts | None) -> Plan:
    """The plan with rows in place of kinds, ascending within each pattern, and no pattern twice.

    ``rows`` has the rows of each kind in turn. Think of all their copies in one line. Each piece of the plan gets
    a stretch of that line, and the bins of its pattern take their copies from the stretch one after another.
    """
    if counts is not None:
        plan = without_repeats(plan)
    lengths = plan.copies * plan.for_pieces(plan.times)
    by_kind = np.argsort(plan.kinds, kind="stable")
    stretches = np.empty_like(lengths)
    stretches[by_kind] = prefix_sums(lengths[by_kind])[:-1]
    first_bins = prefix_sums(plan.times)

    # Neighbouring bins of a pattern differ only where a row runs out. Each of `leads` starts a run of equal bins.
    if counts is None:
        leads = np.arange(first_bins[-1])
        patterns = np.arange(len(plan.times)).repeat(plan.times)
    else:
        row_starts = prefix_sums(counts[rows])
        pieces = by_kind[stretches[by_kind].searchsorted(row_starts[:-1], "right") - 1]
        into, copies = row_starts[:-1] - stretches[pieces], plan.copies[pieces]
        firsts = plan.for_pieces(first_bins[:-1])[pieces]
        leads = distinct(np.concatenate([first_bins, firsts + into // copies, firsts - (-into // copies)]))[:-1]
        patterns = first_bins.searchsorted(leads, "right") - 1
    times = np.diff(leads, append=first_bins[-1])

    # Where on the line each piece of each lead begins.
    lengths = plan.lengths[patterns]
    pieces = ranges(plan.starts[patterns], lengths)
    copies = plan.copies[pieces]
    begins = stretches[pieces] + (leads - first_bins[patterns]).repeat(lengths) * copies
    if counts is None:
        spans, places = copies, ranges(begins, copies)
        taken = np.ones(len(places), np.int64)
    else:
        first = row_starts.searchsorted(begins, "right") - 1
        spans = row_starts.searchsorted(begins + copies) - first
        places = ranges(first, spans)
        low, high = begins.repeat(spans), (begins + copies).repeat(spans)
        taken = np.minimum(high, row_starts[places + 1]) - np.maximum(low, row_starts[places])
    starts = prefix_sums(spans)[prefix_sums(lengths)]
    return _with_ascending_rows(Plan(starts, rows[places], taken, times))


def without_repeats(plan: Plan) -> Plan:
    """The same bins, with each pattern once."""
    plan = _with_ascending_rows(plan)
    pieces = np.column_stack([plan.kinds, plan.copies])
    text, ends = pieces.tobytes(), (plan.starts * 2 * pieces.itemsize).tolist()
    firsts: dict[bytes, int] = {}
    originals = [firsts.setdefault(text[ends[each] : ends[each + 1]], each) for each in range(len(plan.times))]
    times = np.zeros_like(plan.times)
    np.add.at(times, np.array(originals, np.int64), plan.times)
    return plan.repeated(times)


def _with_ascending_rows(plan: Plan) -> Plan:
    offsets = plan.for_pieces(np.arange(len(plan.times)) * (int(plan.kinds.max(initial=0)) + 1))
    keys = offsets + plan.kinds
    if plan.copies.max(initial=1) == 1:
        keys.sort()  # several times as fast as an argsort
        return plan._replace(kinds=keys - offsets)
    order = np.argsort(keys)
    return plan._replace(kinds=plan.kinds[order], copies=plan.copies[order])
