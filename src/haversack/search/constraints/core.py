"""The exact search among some of the items, while the others stay as they are."""

import math

import numpy as np

from haversack._kernels.constraints import Tree
from haversack.model.integers import Ints, Positions, run_starts
from haversack.search.constraints.program import Best, Program
from haversack.search.knapsack.problem import Copies, Floats, Limit, total

EXACT_TOTAL = 2.0**51  # sums below this are exact in floats
SETUP_WORK, CALL_WORK, CHECK_WORK = 20_000, 2_000, 5_000
SLICE_WORK = 2_000_000  # between two looks at what the kernel has found


class Core:
    """The selections that differ from ``base`` only in some ascending ``items``, each within its ``least`` and ``most``.

    They also keep ``tallies``, which are limits on counts that the search parts on first. ``base`` keeps the groups.
    """

    def __init__(
        self, program: Program, best: Best, base: Copies, items: Positions, ranges: Copies, tallies: list[Limit]
    ) -> None:
        self.program, self.best = program, best
        self.work = SETUP_WORK + len(program) * len(program.matrix) // 4
        best.run.require(40 * (len(program.matrix) + len(tallies) + 8) * len(items))
        self._least = base.copy()
        self._least[items] = ranges[0]
        self._changes = _Changes(program, self._least, items, ranges[1] - ranges[0])
        self._profit = total(program.profits, self._least)
        self._tree = self._planted(tallies)

    def _planted(self, tallies: list[Limit]) -> Tree | None:
        """None if at most one selection is left, which is then offered."""
        program, changes = self.program, self._changes
        if (changes.uppers < 0).any():
            return None
        if not len(changes.uppers):
            self.best.offer(self._least, "branching")
            return None
        counted = np.array([limit.tallies for limit in tallies]).reshape(-1, len(program))
        used = [*program.totals(self._least), *(counted.astype(np.int64) @ self._least).tolist()]
        lows = [low - own for low, own in zip([*program.lows, *(each.low for each in tallies)], used, strict=True)]
        highs = [
            high - own for high, own in zip([*program.highs, *(each.high for each in tallies)], used, strict=True)
        ]
        # Groups and quotas count items too, but the search need not part on them first.
        matrix = np.vstack([changes.group_rows, changes.of(program.matrix), changes.of(counted)]).astype(float, "C")
        ends = np.array([[*changes.group_ranges[0], *lows], [*changes.group_ranges[1], *highs]], float)
        profits, uppers = changes.of(program.profits[None])[0].astype(float), changes.uppers.astype(float)
        sizes = np.abs(matrix) @ uppers
        # Ends that are out of reach would only widen the margins for rounding.
        reach = 2 * sizes + 1
        ends = np.clip(ends, -reach, reach)
        self._is_exact = max(sizes.max(), np.abs(profits) @ uppers) < EXACT_TOTAL and not self.best.is_rounded
        return Tree(profits, uppers, matrix, ends[0], ends[1], len(tallies), self.best.run.free_memory)

    @property
    def done(self) -> bool:
        return self._tree is None or self._tree.done

    @property
    def progress(self) -> float:
        return 1.0 if self._tree is None else self._tree.progress

    @property
    def bytes(self) -> int:
        return 0 if self._tree is None else self._tree.bytes

    @property
    def bound(self) -> int:
        """No selection of the core is worth more than both this and the best one."""
        dropped = self.best.needed - 1
        if self._tree is None or self._tree.done:
            return dropped
        return max(self._profit + math.floor(self._tree.bound), dropped)

    def search(self, work: float, proving: bool, interruptible: bool = True) -> None:
        """Go on for about so much work, which `work` counts. For a proof, gains within the slack are passed over."""
        best, stop = self.best, self.work + work
        while self._tree is not None and not self._tree.done and self.work < stop and not best.settled:
            margin = best.slack if proving else 0
            found, spent = self._tree.advance(
                float(best.above(margin) - self._profit),
                margin + 1 if self._is_exact else 0,
                int(min(stop - self.work, SLICE_WORK)),
                best.run.check if interruptible else int,
            )
            self.work += spent + CALL_WORK
            if found is not None:
                best.offer(self._changes.applied(found), "branching" if proving else "neighbourhood")
                self.work += CHECK_WORK + len(self.program) * len(self.program.matrix) // 8


class _Changes:
    """The core's variables: how many copies each item has above ``least``, up to ``uppers``.

    In each group one item, its *key*, makes up the number and is no variable. A group then needs a row only if it has
    two variables or more. ``least`` is changed to have each key as it is when all the variables are 0.
    """

    def __init__(self, program: Program, least: Copies, items: Positions, uppers: Copies) -> None:
        self._least, self._items, self.uppers = least, items, uppers
        self._keys: Positions | None = None
        self.group_rows, self.group_ranges = np.empty((0, len(items))), np.empty((2, 0))
        if program.problem.groups is not None:
            self._substitute(program)

    def _substitute(self, program: Program) -> None:
        groups = program.problem.groups
        assert groups is not None
        least, items, uppers = self._least, self._items, self.uppers.copy()
        owners = groups.starts.searchsorted(items, "right") - 1  # -1 for an item that stands alone
        starts = run_starts(owners)
        starts = starts[owners[starts] >= 0]
        missing = (groups.sizes - groups.totals(least))[owners[starts]]
        keys = np.full(len(items), -1)
        is_variable = np.ones(len(items), bool)
        rows, ranges = [], []
        possible = bool((uppers >= 0).all())
        for start, stop, short in zip(
            starts.tolist(), [*starts[1:].tolist(), len(items)], missing.tolist(), strict=False
        ):
            key, others = start, slice(start + 1, stop)
            low, high = max(short - int(uppers[key]), 0), short  # for the others' total
            possible = possible and low <= min(high, int(uppers[others].sum()))
            keys[others], is_variable[key] = items[key], False
            least[items[key]] += short
            if stop - start == 2:
                least[items[start + 1]] += low
                least[items[key]] -= low
                uppers[start + 1] = min(uppers[start + 1], high) - low
            elif stop - start > 2:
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

    def applied(self, values: Floats) -> Copies:
        copies, steps = self._least.copy(), values.astype(np.int64)
        copies[self._items] += steps
        if self._keys is not None:
            np.subtract.at(copies, self._keys[self._keys >= 0], steps[self._keys >= 0])
        return copies
