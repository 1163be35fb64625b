"""`subset_sums`: the reachable sums, to within a share of the total."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from haversack.fptas.partition.leaves import Listed, SmallItems
from haversack.fptas.partition.scheme import AllSums
from haversack.fptas.partition.sums import Sums, Switches
from haversack.migration import sums_state
from haversack.model.errors import InfeasibleError, Interrupted
from haversack.model.incumbent import run_engine
from haversack.model.integers import (
    NO_ITEMS,
    Ints,
    Positions,
    sized_for,
)
from haversack.model.numbers import Column, Number, Numbers, detached, exact, scale
from haversack.model.results import Selection, plain, read_only
from haversack.model.run import Method, Progress, Run, Stats
from haversack.model.stored import PICKLE_VERSION, State, check_version, restored_column, stored_column
from haversack.reductions.coarse import Coarse, coarsened
from haversack.reductions.recovery import sum_from, sum_near
from haversack.search.sums.sampled import Sampled

# "auto" lists the sums of this many values exactly, and of this many where the scheme's 60 bits are too few.
MOST_LISTED, MOST_LISTED_WIDE = 14, 22
# Values of any range are rounded, which may use up this share of the allowed error.
ROUNDING_SHARE = Fraction(1, 8)
_FLOAT_PRECISION = 50  # bits of a total that survive its way through a float

_SUMMARY = "error", "eps", "status", "method", "stats"


@dataclass(frozen=True, eq=False, repr=False)
class SumSet:
    """The subset sums of some values, approximately.

    Attributes
    ----------
    error
        Every subset sum is at most this far above an entry of ``sums``, and every entry at most this far below
        the sum of its items.
    eps
        ``error`` as a share of the total of the values' sizes. It exceeds the eps asked for only after a limit,
        or as ``"best_effort"`` where that eps is finer than 128 bits can tell.
    status, method, stats
        As for `Result`.
    """

    error: Number
    eps: float
    status: str
    method: str
    stats: Stats
    _column: Column
    # Entries count from the sum of the negative values, in the column's unit. So does the error.
    _entries: Ints
    _error: int
    _sampled: Sampled | None  # knows the items, and is not stored
    # Over-wide values were divided by the step and rounded down. Their sums had this error before it was scaled back.
    _step: int = 1
    _rounded_error: int = 0

    @cached_property
    def _offset(self) -> int:
        return int(np.minimum(self._column.integers, 0).sum())

    @cached_property
    def sums(self) -> NDArray[Any]:
        """The entries, ascending."""
        return read_only(self._column.unit.numbers(sized_for(self._entries, self._column.magnitude) + self._offset))

    def select(self, total: Number) -> Selection:
        """Items whose sum is within ``error`` of ``total``, which is an entry of ``sums`` or any subset sum."""
        column, run = self._column, Run()
        wanted = exact(total, "total") / column.unit.size - self._offset
        index = int(np.searchsorted(self._entries[:-1], min(max(int(wanted), 0), column.magnitude)))
        listed = [
            at for at in (index, max(index - 1, 0), min(index + 1, len(self.sums) - 1)) if self.sums[at] == total
        ]
        with run.outer_stage("recovery") as stage:
            chosen = self._items_at(listed[0], run) if listed else self._items_near(wanted, run)
            counts = (column.integers < 0).astype(np.int64)
            counts[np.flatnonzero(abs(column.integers) >= self._step)[chosen]] ^= 1
            stage.work = len(counts)
        reached = int(column.integers[counts > 0].sum())
        if not listed and abs(reached - self._offset - wanted) > self._error:
            raise InfeasibleError(
                f"{total} is not in the set, and no subset sum was found within {self.error} of it"
            )
        items, weight = read_only(np.flatnonzero(counts)), column.unit.number(reached)
        details = {"items": items, "counts": read_only(counts), "weight": weight}
        return Selection.conclude(run, column.unit, reached, reached, "optimal", self.method, details)

    def _items_at(self, entry: int, run: Run) -> Positions:
        if self._sampled is not None:
            return self._sampled.items_at(entry, run)
        if self._step == 1:
            return sum_from(_sizes(self._column), int(self._entries[entry]), self._error)
        sizes = _sizes(self._column) // self._step
        sizes = sized_for(sizes[sizes > 0], int(sizes.sum()))
        return sum_from(sizes, int(self._entries[entry]) // self._step, self._rounded_error)

    def _items_near(self, wanted: Fraction, run: Run) -> Positions:
        nearest = min(max(round(wanted), 0), self._column.magnitude)
        if self._step > 1:
            # A subset sum and the items of the entry below it both lie within the error above that entry.
            below = max(int(np.searchsorted(self._entries, nearest, "right")) - 1, 0)
            too_far = wanted - self._entries[below] > self._error and below + 1 < len(self._entries)
            return self._items_at(below + too_far, run)
        if self._sampled is not None:
            return self._sampled.items_near(nearest, run)
        # Every subset sum is at most the error above an entry, so none is near a total that no entry is near.
        low, high = math.ceil(wanted) - self._error, math.floor(wanted) + self._error
        if not low <= nearest <= high or not ((self._entries >= low - self._error) & (self._entries <= high)).any():
            return NO_ITEMS
        return sum_near(_sizes(self._column), low, nearest, high)

    def to_dict(self) -> dict[str, Any]:
        return {name: plain(getattr(self, name)) for name in ("sums", *_SUMMARY)}

    def __getstate__(self) -> State:
        return {
            "version": PICKLE_VERSION,
            **{name: getattr(self, name) for name in _SUMMARY},
            "values": stored_column(self._column),
            "entries": self._entries,
            "exact_error": self._error,
            "step": self._step,
            "rounded_error": self._rounded_error,
        }

    def __setstate__(self, state: State) -> None:
        state = state if "version" in state else sums_state(state)
        check_version(state)
        vars(self).update(
            {name: state[name] for name in _SUMMARY},
            _column=restored_column(state["values"]),
            _entries=state["entries"],
            _error=state["exact_error"],
            _sampled=None,
            _step=state.get("step", 1),
            _rounded_error=state.get("rounded_error", 0),
        )

    def __repr__(self) -> str:
        return f"SumSet(sums={len(self._entries)}, error={self.error}, status={self.status!r})"


def _sizes(column: Column) -> Ints:
    """A negative value starts out taken, and leaving it out adds its size."""
    return abs(column.integers[column.integers != 0])


def _rounded(sizes: Ints, total: int, tolerable_loss: int) -> Coarse:
    """The sizes that rounding leaves above 0. The loss also covers a subset sum that `select` gets as a float."""
    rounded, step, loss = coarsened(sizes, total, tolerable_loss)
    return Coarse(rounded[rounded > 0], step, max(loss, min(total >> _FLOAT_PRECISION, tolerable_loss)))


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

    ``eps=0`` lists every sum; with any other, floats and decimals may have any range. The other keywords are
    those of `knapsack`; ``progress`` receives the total less the present error, and the total.

    Examples
    --------
    >>> reachable = subset_sums([3, 5, 9])
    >>> reachable.sums, reachable.select(12).items
    (array([ 0,  3,  5,  8,  9, 12, 14, 17]), array([0, 2]))
    """
    run = Run(eps, method, time_limit, memory_limit, seed, threads, progress)
    column = detached(scale(values, "values", any_range=run.may_round))
    sizes = _sizes(column)
    if len(sizes) > MOST_LISTED or column.over_wide:
        run.stop_proving()
    exact_total = column.magnitude
    exact_allowed = int(exact_total * run.eps)
    step, loss, total = 1, 0, exact_total
    if column.over_wide:
        sizes, step, loss = _rounded(sizes, exact_total, int(exact_allowed * ROUNDING_SHARE))
        total = int(sizes.sum())
    allowed = max(exact_allowed - loss, 0) // step
    # What a limit leaves: the prefix sums.
    found = [Sampled(SmallItems(sizes, np.arange(len(sizes))), max(int(sizes.max(initial=0)) // 2, 1), Run())]
    run.record("prefix_sums", run.started, found[0].work)
    run.standing = lambda: column.unit.pair(exact_total - found[-1].error * step - loss, exact_total)
    wide = total >= 2**60 and allowed < len(sizes) * (total >> 56)
    listing = method == "auto" and len(sizes) <= (MOST_LISTED_WIDE if wide else MOST_LISTED)

    def solve() -> None:
        source: Sums | AllSums
        if listing or not len(sizes):
            source = Listed(sizes, np.arange(len(sizes)), total, run)
        else:
            source = AllSums(sizes, total, allowed // 2, run, Switches(), one_set=True)
        with run.stage("entries") as stage:
            found.append(Sampled(source, allowed // 2, run))
            stage.work = found[-1].work

    status = run_engine(solve)
    sampled = found[-1]
    error = sampled.error * step + loss
    if not error:
        status = "optimal"
    elif status == "within_eps" and loss > exact_allowed:
        status = "best_effort"
    entries = sampled.entries if step == 1 else sampled.entries.astype(object) * step
    summary = column.unit.bound(error, 0), error / max(exact_total, 1), status, "listed" if listing else "fptas"
    reached = SumSet(*summary, run.stats, column, entries, error, sampled, step, sampled.error)
    if status == "interrupted":
        raise Interrupted(reached)
    run.report()
    return reached
