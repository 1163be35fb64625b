"""Cases for `subset_sum` and `partition`."""

from bisect import bisect_right
from unittest.mock import patch

import haversack as hv
from haversack.reductions import rounded_splits
from tests.oracles import all_sums
from tests.soak.common import check_bounds, check_knapsack, limit_for, numbers, options_for


def largest_sum(values, target):
    """By a big-integer bitset for small values, and otherwise by meeting in the middle."""
    target -= sum(min(value, 0) for value in values)
    sizes = list(map(abs, values))
    if target < 0:
        return None
    if sum(sizes) < 2**24:
        bits = 1
        for size in sizes:
            bits |= bits << size
        best = (bits & (2 << min(target, sum(sizes))) - 1).bit_length() - 1
    else:
        right = sorted(all_sums(sizes[1::2]))
        best = max(s + right[bisect_right(right, target - s) - 1] for s in all_sums(sizes[::2]) if s <= target)
    return best + sum(min(value, 0) for value in values)


def sum_values(rng):
    negatives = rng.random() < 0.25
    if rng.random() < 0.5:
        return numbers(rng, rng.randrange(27), negatives)
    return numbers(rng, rng.randrange(23, 150), negatives, bits=rng.choice([6, 12, 16]))


def subset_sums_to_target(rng):
    values, options = sum_values(rng), options_for(rng)
    target = limit_for(rng, values) // rng.choice([1, 1, 8])
    check_knapsack(
        lambda: hv.subset_sum(values, target, **options),
        values,
        values,
        target,
        largest_sum(values, target),
        options,
    )


def check_split(result, values, parts, equal_counts, counts=None):
    assert len(result.parts) == parts
    copies = [i for i, count in enumerate(counts or [1] * len(values)) for _ in range(count)]
    assert sorted(i for part in result.parts for i in part.tolist()) == copies
    assert list(result.sums) == [sum(values[i] for i in part) for part in result.parts]
    assert result.value == (min if parts == 2 else max)(result.sums)
    assert result.difference == max(result.sums) - min(result.sums)
    assert not equal_counts or max(map(len, result.parts)) - min(map(len, result.parts)) <= 1


def halves(rng):
    values, options = sum_values(rng), options_for(rng)
    if options.get("method") and rng.random() < 0.5:
        options["eps"] = rng.choice([1e-3, 1e-4])
    with patch.object(rounded_splits, "LEAST_ROUNDED_VALUES", rng.choice([1, 1000])):
        result = hv.partition(values, **options)
    check_split(result, values, 2, False)
    check_bounds(result, largest_sum(values, sum(values) // 2), options, plain=min(values, default=0) >= 0)


def best_split(values, parts, equal_counts):
    """By listing every distinct set of sums and sizes."""
    most = -(-len(values) // parts) if equal_counts else 0
    splits = {((0, 0),) * parts}
    for value in values:
        splits = {
            tuple(sorted((*split[:part], (load + value, size + equal_counts), *split[part + 1 :])))
            for split in splits
            for part, (load, size) in enumerate(split)
            if size < most or not equal_counts
        }
    allowed = [split for split in splits if min(size for _, size in split) >= most - 1]
    return max(split[0][0] for split in allowed) if parts == 2 else min(split[-1][0] for split in allowed)


def skewed(rng, values):
    """Some of the values much smaller, or 0."""
    share, shift = rng.choice([0, 0.5, 0.8]), rng.choice([2, 6, 200])
    return [value >> shift if rng.random() < share else value for value in values]


def many_parts(rng):
    parts, equal_counts = rng.choice([1, 2, 2, 3, 3, 4, 5]), rng.random() < 0.5
    size = rng.randrange(12 if parts == 2 else 10)
    values = numbers(rng, size, parts == 2 and rng.random() < 0.3, bits=rng.choice([2, 4, 10, 40, 62, 110]))
    values, counts, options = skewed(rng, values), None, options_for(rng, scheme=False)
    if rng.random() < 0.4:
        # Two parts take enough copies to leave the shortcut for few values.
        values = values[:4]
        counts = [rng.randrange(13 if parts == 2 else 5) for _ in values]
    copies = [value for value, count in zip(values, counts or [1] * size, strict=False) for _ in range(count)]
    result = hv.partition(values, parts, counts=counts, equal_counts=equal_counts, **options)
    check_split(result, values, parts, equal_counts, counts)
    optimum = best_split(copies, parts, equal_counts)
    check_bounds(result, optimum, options, maximise=parts == 2, plain=min(values, default=0) >= 0)
