"""A leaf of any size, for items whose sums make a short list of intervals.

Each item unites the list with a shifted copy, and gaps of up to twice the error are bridged. The ends of the
intervals stay true sums, and the true sums inside one are never further apart than a bridged gap. So the error
does not grow with the number of items. A dense range is one entry of the list, and needs no seed.
"""

import numpy as np

from haversack._kernels.sums import slide
from haversack.fptas.partition.sums import Intervals, Sums
from haversack.model.integers import NO_ITEMS, Ints, Positions, joined
from haversack.model.run import Run

READ_WORK = 2  # one interval of the list, for one item
LIST_BYTES = 160  # for each interval: two buffers with room to triple, and the copies of a list twice as long
UNLIMITED = 1 << 62


class IntervalList(Sums):
    """The sums of a point of ``base`` and some of the values, with ``gap // 2`` more error than the base."""

    def __init__(self, base: Sums, values: Ints, positions: Positions, gap: int, intervals: Intervals) -> None:
        self.base, self.values, self.positions, self.gap = base, values, positions, gap
        self.intervals, self.error = intervals, base.error + gap // 2

    @classmethod
    def find(
        cls, base: Sums, values: Ints, positions: Positions, most: int, error: int, most_work: float, run: Run
    ) -> "IntervalList | None":
        """The sums up to ``most``, or None if the list outgrows ``most_work`` or the memory."""
        gap = 2 * error + 1
        intervals = _with_items(base.intervals, values, gap, most, int(min(most_work, UNLIMITED)), run)
        if intervals is None:
            return None
        run.hold(2 * intervals.lows.nbytes)
        return cls(base, values, positions, gap, intervals.within(0, most))

    def items_for(self, point: int, run: Run) -> Positions:
        rest, taken = self._undo(self.base.intervals, 0, len(self.values), point, run)
        return joined((self.base.items_for(rest, run), self.positions[taken]))

    def _undo(self, before: Intervals, start: int, stop: int, point: int, run: Run) -> tuple[int, Positions]:
        """A point of ``before``, and values from ``start`` to ``stop`` that take it to about ``point``.

        A point in a bridged gap moves to the nearer end. An end comes from an end, so it never moves again.
        """
        total = int(self.values[start:stop].sum())
        without, with_all = before.nearest(point), before.nearest(point - total)
        misses = abs(without - point), abs(with_all + total - point)
        if stop - start <= 1 or 0 in misses:
            return (without, NO_ITEMS) if misses[0] <= misses[1] else (with_all, np.arange(start, stop))
        most, middle = point + 2 * self.gap, (start + stop) // 2
        before = before.touching(point - total - 2 * self.gap, most)
        halfway = _with_items(before, self.values[start:middle], self.gap, most, UNLIMITED, run)
        if halfway is None:
            raise MemoryError
        point, later = self._undo(halfway, middle, stop, point, run)
        point, earlier = self._undo(before, start, middle, point, run)
        return point, joined((earlier, later))


def _with_items(before: Intervals, values: Ints, gap: int, most: int, most_work: int, run: Run) -> Intervals | None:
    with run.stage("interval_list") as stage:
        room = run.free_memory // LIST_BYTES
        ends, values = np.column_stack(before).ravel(), np.ascontiguousarray(values)
        ends, added, read = slide(ends, values, gap, most, most_work // READ_WORK, room, run.check)
        stage.work = READ_WORK * (read + len(ends))
    return Intervals(ends[::2].copy(), ends[1::2].copy()) if added == len(values) else None
