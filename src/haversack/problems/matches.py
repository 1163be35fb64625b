"""`matches`: the selections whose sum is a target, those of the fewest items first."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import accumulate
from typing import Any, overload

import numpy as np

from haversack.model.errors import Interrupted
from haversack.model.integers import Ints, Positions, ascending
from haversack.model.matches import Match, Target
from haversack.model.numbers import Column, Number, Numbers, detached, own_number, scale
from haversack.model.packing import Listing
from haversack.model.results import plain
from haversack.model.run import PROOF_WORK, Progress, Run, Stats, whole_number
from haversack.model.sequences import rows_at
from haversack.model.stored import PICKLE_VERSION, State, check_version, restored_column, stored_column
from haversack.reductions.matching import MatchSearch, checked_sizes, checked_tolerance
from haversack.search.matching.chance import chance_of
from haversack.search.matching.ledger import Ledger
from haversack.search.matching.window import Window


@dataclass(frozen=True, eq=False, repr=False)
class Matches(Sequence[Match]):
    """A sequence of `Match`: the fewest items first, then the nearest to the target, then the earliest positions.

    Attributes
    ----------
    complete
        Whether it is proven that there is no other match.
    status
        ``"optimal"`` if it is proven that no match left out has fewer items than one listed, or as many and is
        nearer. Otherwise ``"best_effort"``. ``"time_limit"``, ``"memory_limit"`` or ``"interrupted"`` if that cut
        the list short.
    listed_up_to
        Every match of at most this many items is listed.
    next_size
        The fewest items of a match that is left out, or None if none is known.
    below, above
        If there is no match, the nearest selection on that side, or None. Otherwise None.
    nearest_proven
        Whether there is no match listed, and it is proven that no selection is nearer than those two.
    target, tolerance
        As they were given.
    item_count
        How many values were given.
    stats
        Seconds and work for each stage that ran.
    """

    complete: bool
    status: str
    listed_up_to: int
    next_size: int | None
    below: Match | None
    above: Match | None
    nearest_proven: bool
    target: Number
    tolerance: Number
    item_count: int
    method: str
    stats: Stats
    _column: Column
    _blocks: list[tuple[Positions, Ints]]  # for each size, the matches' rows and sums, in no order

    @cached_property
    def _starts(self) -> list[int]:
        return list(accumulate((len(sums) for _, sums in self._blocks), initial=0))

    @cached_property
    def _target(self) -> Target:
        return Target.of(self.target, self._column.unit, self.item_count)

    @cached_property
    def _window(self) -> Window:
        return Window.around(self._target.units, checked_tolerance(self.tolerance, self._column.unit))

    @cached_property
    def _ordered(self) -> dict[int, tuple[Positions, Ints]]:
        """The blocks that have been read. Sorting millions of matches at once would overrun a time limit."""
        return {}

    def _match(self, index: int) -> Match:
        block = bisect_right(self._starts, index) - 1
        if block not in self._ordered:
            self._ordered[block] = _in_order(*self._blocks[block], self._window, self.item_count)
        (rows, sums), row = self._ordered[block], index - self._starts[block]
        return self._target.match(rows[row], sums.item(row))

    def __len__(self) -> int:
        return self._starts[-1]

    @overload
    def __getitem__(self, index: int) -> Match: ...
    @overload
    def __getitem__(self, index: slice) -> list[Match]: ...
    def __getitem__(self, index: int | slice) -> Match | list[Match]:
        return Listing(len(self), self._match)[index]

    def __iter__(self) -> Iterator[Match]:
        return map(self._match, range(len(self)))

    def take(self, rows: Any) -> list[Any]:
        """For each match, its rows of a list, mapping, array or data frame that has one for each item."""
        return rows_at(rows, (match.items for match in self), self.item_count)

    def chance(self) -> float | None:
        """The share of 20 nearby targets that as many items as the first match has can also make.

        Near 1, almost any target has such a match, so this one means little. None if there is no match, or if a
        quarter of a second does not tell.
        """
        if not self:
            return None
        ledger = Ledger(self._column.integers, np.arange(self.item_count), Run(0))
        return chance_of(ledger, self._window, len(self[0].items), PROOF_WORK)

    def to_dict(self) -> dict[str, Any]:
        """The fields by name, and ``matches``: a list with the ``items``, ``value`` and ``difference`` of each."""
        listed = {each.name: plain(getattr(self, each.name)) for each in fields(self) if each.name[0] != "_"}
        nearest = {side: match.to_dict() for side in ("below", "above") if (match := listed[side]) is not None}
        return {"matches": [match.to_dict() for match in self]} | listed | nearest

    def __eq__(self, other: object) -> bool:
        """Results are equal when all but their ``stats`` are."""
        if not isinstance(other, Matches):
            return NotImplemented
        return self.to_dict() | {"stats": None} == other.to_dict() | {"stats": None}

    def __hash__(self) -> int:
        return hash((len(self), self.target, self.status))

    def __getstate__(self) -> State:
        state = {each.name: getattr(self, each.name) for each in fields(self)}
        return state | {"version": PICKLE_VERSION, "_column": stored_column(self._column)}

    def __setstate__(self, state: State) -> None:
        check_version(state)
        self.__dict__.update(state, _column=restored_column(state["_column"]))

    def __repr__(self) -> str:
        return f"Matches({Listing(len(self), self._match)!r}, complete={self.complete}, status={self.status!r})"


def matches(
    values: Numbers,
    target: Number,
    *,
    tolerance: Number = 0,
    min_items: int | None = 1,
    max_items: int | None = None,
    limit: int | None = 10,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Matches:
    """List the selections whose sum is the target: those of the fewest items first, and then the nearest.

    The search ends after a few seconds of work. A ``time_limit`` makes it go on for that long instead, and
    ``limit=None`` to the end.

    The other keywords are those of `knapsack`.

    Parameters
    ----------
    values
        One number for each item, of any sign. Two items of the same value make two matches.
    target, tolerance
        A match's sum is at most ``tolerance`` from ``target``, on either side. A float means its shortest decimal
        form, and sums are exact.
    min_items, max_items
        The fewest and the most items in a match.
    limit
        The most matches to list, or None for all.
    progress
        Called now and then as ``progress(matches, size, seconds)``, with the number of matches so far and the
        number of items that the search has got to.

    Examples
    --------
    >>> found = matches([100, 250, 150, 500], 500)
    >>> found
    Matches([Match(items=[3], value=500), Match(items=[0, 1, 2], value=500)], complete=True, status='optimal')
    >>> matches([4.99, 10.02, 7.50], 15).above
    Match(items=[0, 1], value=15.01)
    """
    run = Run(0, "auto", time_limit, memory_limit, seed, threads, progress)
    column = scale(values, "values", any_range=True)
    count, unit = len(column.integers), column.unit
    aim = Target.of(target, unit, count)
    window = Window.around(aim.units, checked_tolerance(tolerance, unit))
    sizes = checked_sizes(min_items, max_items, count)
    most = None if limit is None else whole_number(limit, "limit", 1)
    search = MatchSearch(column.integers, window, sizes, most, run)
    status = search.search()

    blocks = [(found.rows, found.sums) for found in search.found()]
    below, above = (
        None if side.found is None else aim.match(np.sort(side.found.rows[0]), side.found.sums.item(0))
        for side in (search.below, search.above)
    )
    listing = search.listing
    complete = listing is not None and listing.complete
    result = Matches(
        complete=complete,
        status=status,
        listed_up_to=sizes.stop - 1 if complete else max((sizes.start if listing is None else listing.size) - 1, 0),
        next_size=listing.size if listing is not None and listing.overflowed else None,
        below=below,
        above=above,
        nearest_proven=not blocks and search.below.proven and search.above.proven,
        target=aim.number,
        tolerance=own_number(tolerance),
        item_count=count,
        method="differencing" if blocks and not listing else "meet_in_the_middle",
        stats=run.stats,
        _column=detached(column),
        _blocks=blocks,
    )
    if status == "interrupted":
        raise Interrupted(result)
    run.report()
    return result


def _in_order(rows: Positions, sums: Ints, window: Window, count: int) -> tuple[Positions, Ints]:
    """The rows and sums of matches of one size, the nearest first and otherwise by their positions."""
    rows = np.sort(rows, axis=1)
    if len(rows) == 1:
        return rows, sums
    # Several positions make one key, since each key costs a sort.
    per_key = 62 // count.bit_length()
    place_values = 1 << count.bit_length() * np.arange(per_key)[::-1]
    pieces = (rows[:, start : start + per_key] for start in range(0, rows.shape[1], per_key))
    order = np.lexsort([piece @ place_values[: piece.shape[1]] for piece in pieces][::-1])
    if window.low < window.high:
        order = order[ascending(window.distances(sums[order]))]
    return rows[order], sums[order]
