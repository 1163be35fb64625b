"""Bins that some best plan is sure to have."""

import numpy as np

from haversack.search.bins.order import Order, Plan


def forced_bins(order: Order) -> tuple[Plan, Order]:
    """Some bins of one or two items that lose nothing, and the order that they leave.

    An item may go with the largest other that fits beside it, if no set of others could do better: the two fill
    the bin, or no third would fit even beside the smallest (Martello and Toth's dominance). Whatever a plan puts
    beside the item can then change places with that partner. With a limit on slots, that holds only one for one.
    """
    sizes, counts, capacity = order.sizes.tolist(), order.counts.tolist(), order.capacity
    patterns = []
    any_count = not order.slots_are_scarce
    fitting: list[int] = []  # the kinds left that fit beside the current one, the largest last
    unseen, smallest = len(sizes) - 1, len(sizes) - 1
    for kind, size in enumerate(sizes):
        room = capacity - size
        if size < room:
            break
        while unseen > kind and sizes[unseen] <= room:
            fitting.append(unseen)
            unseen -= 1
        while counts[kind]:
            while fitting and not counts[fitting[-1]]:
                fitting.pop()
            while not counts[smallest]:
                smallest -= 1
            if order.slots == 1 or (size > room and not fitting):
                pieces, used = {kind: 1}, counts[kind]
            elif size == room:
                if counts[kind] < 2 or not (any_count or order.slots == 2):
                    break
                pieces, used = {kind: 2}, counts[kind] // 2
            elif order.slots == 2 or 2 * sizes[smallest] > room or (any_count and sizes[fitting[-1]] == room):
                pieces, used = {kind: 1, fitting[-1]: 1}, min(counts[kind], counts[fitting[-1]])
            else:
                break
            for each, taken in pieces.items():
                counts[each] -= used * taken
            patterns.append((pieces, used))
    return Plan.of_patterns(patterns), order.with_counts(np.array(counts, np.int64))
