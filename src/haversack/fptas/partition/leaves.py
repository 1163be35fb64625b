"""Sets of sums that are computed directly, without merging."""

import numpy as np

from haversack._kernels.sums import widened
from haversack.fptas.partition import bitset
from haversack.fptas.partition.sums import Intervals, Sums
from haversack.model.integers import Ints, Positions, prefix_sums
from haversack.model.run import Run

INTERVAL_BYTES = 96  # two ends, and the copies made while they are built
WIDENING_WORK = 2  # one word of a bitset, made into intervals


class SmallItems(Sums):
    """Items so small that their prefix sums come close to every total. O(n)."""

    def __init__(self, values: Ints, positions: Positions) -> None:
        self.sums, self.positions = prefix_sums(values), positions
        self.intervals = Intervals(self.sums[:1], self.sums[-1:])
        self.error = int(values.max(initial=0)) // 2

    def items_for(self, point: int, run: Run) -> Positions:
        return self.positions[: np.abs(self.sums - point).argmin()]


class CloseValues(Sums):
    """Ascending values, with an error of half the widest step between neighbours. O(n).

    The sums of k items lie from the k smallest to the k largest. Swapping one item at a time for its upper
    neighbour leads from the first to the second.
    """

    def __init__(self, values: Ints, positions: Positions, most: int) -> None:
        self.values, self.positions, self.sums = values, positions, prefix_sums(values)
        self.intervals = Intervals.union(self.sums, self.sums[-1] - self.sums[::-1]).within(0, most)
        self.error = self.error_for(values)

    @staticmethod
    def error_for(values: Ints) -> int:
        return int(np.diff(values).max(initial=0)) // 2

    def items_for(self, point: int, run: Run) -> Positions:
        count = int(np.searchsorted(self.sums, point, "right")) - 1
        if count in (0, len(self.values)):
            return self.positions[:count]
        # The last window of that many neighbours that fits, and the next item, less one of them.
        windows = self.sums[count:-1] - self.sums[: -count - 1]
        first = int(np.searchsorted(windows, point, "right")) - 1
        window = slice(first, first + count + 1)
        excess = int(self.values[window].sum()) - point
        return np.delete(self.positions[window], np.abs(self.values[window] - excess).argmin())


class Listed(Sums):
    """All 2^n sums of a few items, exactly."""

    def __init__(self, values: Ints, positions: Positions, most: int, run: Run) -> None:
        self.values, self.positions, self.error = values, positions, 0
        run.hold(INTERVAL_BYTES << len(values))
        with run.stage("listed_sums") as stage:
            sums = every_sum(values)
            self.intervals = Intervals.union(sums, sums).within(0, most)
            stage.work = 8 * len(sums)

    def items_for(self, point: int, run: Run) -> Positions:
        return self.positions[subset_with_sum(every_sum(self.values), point)]


class Rounded(Sums):
    """The sums of items rounded down to multiples of ``step``, by a bitset, widened by what rounding lost.

    A point is off by less than ``step`` for each item that fits under it.
    """

    def __init__(self, values: Ints, positions: Positions, most: int, step: int, run: Run) -> None:
        self.multiples, self.positions, self.step = values // step, positions, step
        smallest = int(self.multiples.min())
        self.error = min(max(int((values % step).sum()), step - 1), most // step // smallest * (step - 1))
        with run.stage("bitset") as stage:
            stage.work = bitset.bitset_work(self.multiples, most // step)
            self.words = bitset.reachable(self.multiples, most // step, run)
            run.hold(self.words.nbytes)
            room = run.free_memory // INTERVAL_BYTES
            ends = widened(self.words, step, smallest, self.error, room, run.check)
            self.intervals = Intervals(ends[::2], ends[1::2]).within(0, most)
            run.hold(ends.nbytes)
            stage.work += WIDENING_WORK * len(self.words) + len(ends)

    def items_for(self, point: int, run: Run) -> Positions:
        with run.stage("bitset") as stage:
            target = bitset.largest_up_to(self.words, point // self.step)
            stage.work = bitset.bitset_work(self.multiples, target)
            return self.positions[bitset.witness(self.multiples, target, run)]


def every_sum(values: Ints) -> Ints:
    """The sum of each subset, at the index whose bits are its members."""
    listed = values.tolist()
    first = [0]
    for value in listed[:6]:  # short lists are faster in Python
        first += [each + value for each in first]
    sums = np.array(first, values.dtype)
    for value in listed[6:]:
        sums = np.concatenate((sums, sums + value))
    return sums


def subset_with_sum(sums: Ints, total: int) -> list[int]:
    """The members of a subset with this total, given `every_sum`."""
    members = int((sums == total).argmax())
    return [bit for bit in range(members.bit_length()) if members >> bit & 1]
