"""Lower bounds on the largest sum of a split, by counting. Values are non-negative and come largest first."""

import numpy as np

from haversack.model.integers import Ints, Positions, common_divisor, prefix_sums, run_starts


def lower_bound(values: Ints, parts: int, equal_counts: bool) -> int:
    """A sum that some part reaches in every split."""
    sums = prefix_sums(values)
    starts = run_starts(values)
    bound = max(
        -(-int(sums[-1]) // parts), _crowding(sums, _telling_sizes(starts, len(values), parts), parts, equal_counts)
    )
    if equal_counts:
        bound = max(bound, _largest_companion(values, sums, parts))
        fewest, fuller = divmod(len(values), parts)
        if fewest and fuller:
            bound = max(bound, _leader_in_fuller_part(values, sums, parts))
            # The parts that hold one value more do no better than if they had the smallest to themselves.
            bound = max(bound, lower_bound(values[-fuller * (fewest + 1) :], fuller, True))
    divisor = common_divisor(values[starts[::-1]])
    return -(-bound // divisor) * divisor


def _fewest_in(some: Positions, size: int, parts: int) -> Positions:
    """How many values any ``some`` of the parts hold between them, at the least, if counts are equal."""
    fewest, spare = divmod(size, parts)
    return some * fewest + np.maximum(spare - (parts - some), 0)


def _crowding(sums: Ints, sizes: Positions, parts: int, equal_counts: bool) -> int:
    """The best bound from the m largest values, for each m among the ``sizes``.

    Of m = q * parts + r values, with r from 1 to ``parts``, the r parts that hold the most hold at least
    r * (q + 1). Those weigh at least as much as the smallest that many of the m. With equal counts these parts
    may need further values, their companions, which weigh at least as much as the smallest of all.
    """
    size = len(sums) - 1
    crowded = (sizes - 1) % parts + 1
    held = crowded * ((sizes - 1) // parts + 1)
    weights = sums[sizes] - sums[sizes - held]
    if equal_counts:
        companions = np.maximum(_fewest_in(crowded, size, parts) - held, 0)
        weights += sums[-1] - sums[size - companions]
    return -int((-weights // crowded).min())


def _telling_sizes(starts: Positions, size: int, parts: int) -> Positions:
    """The m worth trying: in each run of equal values, its end and the first and last m with r = 1."""
    ends = np.append(starts[1:], size)
    first_alone = np.minimum(-(-starts // parts) * parts + 1, ends)
    last_alone = (ends - 1) // parts * parts + 1
    return np.concatenate([ends, first_alone[first_alone < ends], last_alone[first_alone < last_alone]])


def _largest_companion(values: Ints, sums: Ints, parts: int) -> int:
    """With equal counts, the best bound from one of the j largest values and a companion, for each j.

    If the j largest are in j parts, those hold c further values, and one of these is at least the c-th smallest.
    If two share a part, that weighs no less. Either pair's part is made up with the smallest values at best.
    This is the optimum where no part holds more than two.
    """
    size, leaders = len(values), np.arange(1, min(parts, len(values)) + 1)
    companions = _fewest_in(leaders, size, parts) - leaders
    accompanied = companions > 0
    pairs = values[:parts][accompanied] + values[size - companions[accompanied]]
    others = max(size // parts - 2, 0)
    return int(pairs.max(initial=0)) + int(sums[-1] - sums[size - others])


def _leader_in_fuller_part(values: Ints, sums: Ints, parts: int) -> int:
    """With equal counts of q and q + 1, the best bound from more of the largest values than there are parts of q.

    Take i more than that. Either two of them share a part, or i of them are in parts of q + 1. Those parts hold
    i * q companions, one of which is at least the (i * q)-th smallest value. The smallest make up either part.
    """
    size = len(values)
    fewest, fuller = divmod(size, parts)
    surplus = np.arange(1, fuller + 1)
    last = parts - fuller + surplus - 1  # the smallest of the values taken
    sharing = values[last - 1] + values[last] + (sums[-1] - sums[size - max(fewest - 2, 0)])
    apart = values[last] + values[size - surplus * fewest] + (sums[-1] - sums[size - fewest + 1])
    return int(np.minimum(sharing, apart).max())
