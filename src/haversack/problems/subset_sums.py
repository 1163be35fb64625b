"""`subset_sums`: the reachable sums, to within a share of the total."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from haversack.fptas.partition.leaves import Listed, SmallItems
from haversack.fptas.partition.scheme import AllSums
from haversack.fptas.partition.sums import Intervals, Sums, Switches
from haversack.model.errors import InfeasibleError, Interrupted
from haversack.model.incumbent import run_engine
from haversack.model.integers import Ints, cell_bytes, distinct, ranks_in_runs, run_starts, sized_for
from haversack.model.numbers import Column, Number, Numbers, detached, exact, scale
from haversack.model.results import Selection, plain, read_only
from haversack.model.run import Method, Progress, Run, Stats
from haversack.problems.selection import selection

# "auto" lists the sums of this many values exactly, and of this many where the scheme's 60 bits are too few.
MOST_LISTED, MOST_LISTED_WIDE = 14, 22


class Sampled:
    """Points of a set of sums, ``spacing`` apart, each moved down so that it is at most its items' sum.

    Every subset sum is at most ``error`` above an entry, and every entry at most that far below its items.
    """

    def __init__(self, source: Sums | AllSums, spacing: int, run: Run) -> None:
        self.source = source
        self.shift, loss = (source.shift, source.loss) if isinstance(source, AllSums) else (0, 0)
        self.intervals: Intervals = (source.right if isinstance(source, AllSums) else source).intervals
        lows, highs = self.intervals
        step = max(spacing >> self.shift, 1)
        inner = (highs // step - lows // step).astype(np.int64)
        run.require((len(lows) + sum(inner.tolist())) * (40 + 4 * cell_bytes(lows) + 128 * bool(self.shift)))
        owners = np.repeat(np.arange(len(lows)), inner)
        points = distinct(np.append(lows, (lows[owners] // step + 1 + ranks_in_runs(owners)) * step))
        # A short list of exact sums stays whole. A long one keeps the first in each stretch.
        thinned = len(points) > 2 * (int(highs[-1]) // step + 1)
        self.points = points[run_starts(points // step)] if thinned else points
        entries = sized_for(self.points, int(highs[-1]) << self.shift) << self.shift
        entries = np.maximum(entries - (source.error - loss), 0)
        firsts = run_starts(entries)
        self.points, self.entries = self.points[firsts], entries[firsts]
        skipped = (step - 1) << self.shift if thinned or (lows != highs).any() else 0
        self.error = max(2 * source.error - loss, source.error + skipped)


@dataclass(frozen=True, eq=False, repr=False)
class SumSet:
    """The subset sums of some values, approximately.

    Attributes
    ----------
    error
        Every subset sum is at most this far above an entry of ``sums``, and every entry at most this far below
        the sum of its items.
    eps
        ``error`` as a share of the total of the values' sizes. It exceeds the eps asked for only after a limit.
    status, method, stats
        As for `Result`.
    """

    error: Number
    eps: float
    status: str
    method: str
    stats: Stats
    _column: Column
    _sampled: Sampled

    @cached_property
    def _offset(self) -> int:
        return int(np.minimum(self._column.integers, 0).sum())

    @cached_property
    def sums(self) -> NDArray[Any]:
        """The entries, ascending."""
        return read_only(
            self._column.unit.numbers(sized_for(self._sampled.entries, self._column.magnitude) + self._offset)
        )

    def select(self, total: Number) -> Selection:
        """Items whose sum is within ``error`` of ``total``, which is an entry of ``sums`` or any subset sum."""
        column, sampled, run = self._column, self._sampled, Run()
        wanted = exact(total, "total") / column.unit.size - self._offset
        index = int(np.searchsorted(sampled.entries[:-1], min(max(int(wanted), 0), column.magnitude)))
        listed = [
            at for at in (index, max(index - 1, 0), min(index + 1, len(self.sums) - 1)) if self.sums[at] == total
        ]
        if listed:
            point = int(sampled.points[listed[0]])
        else:
            nearest = min(max(round(wanted), 0), column.magnitude) >> sampled.shift
            point = sampled.intervals.closest_pair(_ZERO, nearest)[0]
        with run.stage("recovery") as stage:
            counts = (column.integers < 0).astype(np.int64)
            counts[np.flatnonzero(column.integers)[sampled.source.items_for(point, run)]] ^= 1
            stage.work = len(counts)
        reached = int(column.integers[counts > 0].sum())
        if not listed and abs(reached - self._offset - wanted) > sampled.error:
            raise InfeasibleError(
                f"{total} is not in the set, and no subset sum was found within {self.error} of it"
            )
        return selection(run, column, column, counts, reached, "optimal", self.method)

    def to_dict(self) -> dict[str, Any]:
        return {name: plain(getattr(self, name)) for name in ("sums", "error", "eps", "status", "method", "stats")}

    def __getstate__(self) -> dict[str, Any]:
        return {name: self.__dict__[name] for name in self.__dataclass_fields__}

    def __repr__(self) -> str:
        return f"SumSet(sums={len(self._sampled.entries)}, error={self.error}, status={self.status!r})"


_ZERO = Intervals(np.zeros(1, np.int64), np.zeros(1, np.int64))


def subset_sums(
    values: Numbers,
    *,
    eps: Number | None = 1e-3,
    method: Method = "auto",
    time_limit: float | None = None,
    memory_limit: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> SumSet:
    """The sums that subsets of the values reach, to within ``eps`` times the total of their sizes.

    ``eps=0`` lists every sum. The other keywords are those of `knapsack`; ``progress`` receives the total less
    the present error, and the total.

    Examples
    --------
    >>> reachable = subset_sums([3, 5, 9])
    >>> reachable.sums, reachable.select(12).items
    (array([ 0,  3,  5,  8,  9, 12, 14, 17]), array([0, 2]))
    """
    run = Run(eps, method, time_limit, memory_limit, seed, threads, progress)
    column = detached(scale(values, "values"))
    # A negative value starts out taken, and leaving it out adds its size.
    sizes: Ints = abs(column.integers[column.integers != 0])
    total = column.magnitude
    if len(sizes) > MOST_LISTED:
        run.stop_proving()
    allowed = int(total * run.eps)
    # What a limit leaves: the prefix sums.
    found = [Sampled(SmallItems(sizes, np.arange(len(sizes))), max(int(sizes.max(initial=0)) // 2, 1), Run())]
    run.standing = lambda: column.unit.pair(total - found[-1].error, total)
    wide = total >= 2**60 and allowed < len(sizes) * (total >> 56)
    listing = method == "auto" and len(sizes) <= (MOST_LISTED_WIDE if wide else MOST_LISTED)

    def solve() -> None:
        source: Sums | AllSums
        if listing or not len(sizes):
            source = Listed(sizes, np.arange(len(sizes)), total, run)
        else:
            source = AllSums(sizes, total, allowed // 2, run, Switches(), one_set=True)
        found.append(Sampled(source, allowed // 2, run))

    status = run_engine(solve)
    sampled = found[-1]
    error = column.unit.bound(sampled.error, 0)
    status = status if sampled.error else "optimal"
    reached = SumSet(
        error, sampled.error / max(total, 1), status, "listed" if listing else "fptas", run.stats, column, sampled
    )
    if status == "interrupted":
        raise Interrupted(reached)
    run.report()
    return reached
