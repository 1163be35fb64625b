"""The variables of a core: how many copies each of its items has above its least."""

import numpy as np

from haversack.model.integers import Ints, Positions, run_starts
from haversack.search.knapsack.problem import Copies, Floats, Groups


class Changes:
    """Each variable goes from 0 to its entry of ``uppers``, which is negative if no selection keeps the groups.

    In each group one item, its *key*, makes up the number and is no variable. A group then needs a row only if it has
    two variables or more. ``least`` becomes the selection in which all the variables are 0.
    """

    def __init__(self, groups: Groups | None, least: Copies, items: Positions, uppers: Copies) -> None:
        self.least, self._items, self.uppers = least, items, uppers
        self._keys: Positions | None = None
        self.group_rows, self.group_ranges = np.empty((0, len(items))), np.empty((2, 0))
        if groups is not None:
            self._substitute(groups)

    def _substitute(self, groups: Groups) -> None:
        least, items, uppers = self.least, self._items, self.uppers.copy()
        owners = groups.starts.searchsorted(items, "right") - 1  # -1 for an item that stands alone
        starts = run_starts(owners)
        starts = starts[owners[starts] >= 0]
        stops = [*starts[1:].tolist(), len(items)]
        missing = (groups.sizes - groups.totals(least))[owners[starts]]
        keys = np.full(len(items), -1)
        is_variable = np.ones(len(items), bool)
        rows, ranges = [], []
        possible = bool((uppers >= 0).all())
        for key, stop, short in zip(starts.tolist(), stops, missing.tolist(), strict=False):
            others = slice(key + 1, stop)
            low, high = max(short - int(uppers[key]), 0), short  # for the others' total
            possible = possible and low <= min(high, int(uppers[others].sum()))
            keys[others], is_variable[key] = items[key], False
            least[items[key]] += short
            if stop - key == 2:
                least[items[key + 1]] += low
                least[items[key]] -= low
                uppers[key + 1] = min(uppers[key + 1], high) - low
            elif stop - key > 2:
                rows.append(others)
                ranges.append((low, high))
        self.group_rows = np.zeros((len(rows), len(items)))
        for row, others in zip(self.group_rows, rows, strict=True):
            row[others] = 1
        self.group_rows, self.group_ranges = self.group_rows[:, is_variable], np.array(ranges).reshape(-1, 2).T
        self._items, self._keys = items[is_variable], keys[is_variable]
        self.uppers = uppers[is_variable] if possible else np.array([-1])

    def of(self, matrix: Ints) -> Ints:
        """What each variable adds to each row."""
        own = matrix[:, self._items]
        return own if self._keys is None else own - matrix[:, self._keys] * (self._keys >= 0)

    def values_in(self, copies: Copies) -> Floats:
        """For a selection of the core."""
        return (copies[self._items] - self.least[self._items]).astype(float)

    def applied(self, values: Floats) -> Copies:
        copies, steps = self.least.copy(), values.astype(np.int64)
        copies[self._items] += steps
        if self._keys is not None:
            np.subtract.at(copies, self._keys[self._keys >= 0], steps[self._keys >= 0])
        return copies
