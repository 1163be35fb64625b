"""Lower bounds on the largest sum of a split."""

import numpy as np

from haversack.model.integers import Ints, common_divisor, prefix_sums


def lower_bound(values: Ints, parts: int, equal_counts: bool) -> int:
    """A sum that some part reaches in every split of the non-negative values, which come largest first.

    Of the m = q * parts + r largest values, the r parts that hold the most hold at least r * (q + 1). Those
    weigh at least as much as the smallest that many of the m.
    """
    sums = prefix_sums(values)
    sizes = np.arange(1, len(values) + 1)
    crowded = (sizes - 1) % parts + 1
    held = crowded * ((sizes - 1) // parts + 1)
    bound = max(int((-((sums[sizes - held] - sums[sizes]) // crowded)).max()), -(-int(sums[-1]) // parts))
    if equal_counts:
        companions = max(len(values) // parts - 1, 0)
        bound = max(bound, int(values[0] + sums[-1] - sums[len(values) - companions]))
    divisor = common_divisor(values)
    return -(-bound // divisor) * divisor
