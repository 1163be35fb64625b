"""The result of packing items into bins."""

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from haversack.model.integers import Positions, prefix_sums
from haversack.model.numbers import Number
from haversack.model.results import Result, plain, read_only
from haversack.model.sequences import rows_at

Entry = TypeVar("Entry")

# `to_dict` lists every bin unless counts add more copies than this.
MOST_COPIES_LISTED = 10**6
SHOWN = 6


class Listing(Sequence[Entry]):
    """A read-only sequence whose entries are made when they are asked for. It equals a list or tuple of them."""

    def __init__(self, size: int, entry: Callable[[int], Entry]) -> None:
        self._size, self._entry = size, entry

    def __len__(self) -> int:
        return self._size

    @overload
    def __getitem__(self, index: int) -> Entry: ...
    @overload
    def __getitem__(self, index: slice) -> list[Entry]: ...
    def __getitem__(self, index: int | slice) -> Entry | list[Entry]:
        if isinstance(index, slice):
            return list(map(self._entry, range(self._size)[index]))
        if not -self._size <= operator.index(index) < self._size:
            raise IndexError(f"index {index} is out of range for {self._size:,} entries")
        return self._entry(int(index) % self._size)

    def __iter__(self) -> Iterator[Entry]:
        return map(self._entry, range(self._size))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Listing | list | tuple):
            return NotImplemented
        return len(self) == len(other) and all(plain(a) == plain(b) for a, b in zip(self, other, strict=True))

    def __repr__(self) -> str:
        more = f", ... {self._size - SHOWN:,} more" if self._size > SHOWN else ""
        return f"[{', '.join(map(repr, self[:SHOWN]))}{more}]"


class Pattern(NamedTuple):
    """One distinct bin: its positions, repeated for each copy, and how many bins are like it."""

    items: Positions
    times: int


class Layout(NamedTuple):
    """All patterns, compactly.

    Pattern ``p`` holds ``copies[e]`` of the item at ``positions[e]``, for each ``e`` from ``starts[p]`` up to
    ``starts[p + 1]``, by ascending position. It is used ``times[p]`` times, and its sizes sum to ``loads[p]``.
    """

    starts: Positions
    positions: Positions
    copies: NDArray[np.int64]
    times: NDArray[np.int64]
    loads: NDArray[Any]

    def items(self, pattern: int) -> Positions:
        entries = slice(self.starts[pattern], self.starts[pattern + 1])
        return read_only(self.positions[entries].repeat(self.copies[entries]))

    def pieces(self, pattern: int) -> list[tuple[int, int]]:
        """Each position in a pattern once, with its copies, which may be too many to list."""
        entries = slice(self.starts[pattern], self.starts[pattern + 1])
        return list(zip(self.positions[entries].tolist(), self.copies[entries].tolist(), strict=True))


@dataclass(frozen=True, eq=False, repr=False)
class Packing(Result):
    """Items in bins, with the fields of `Result`. ``value`` is the number of bins, or for knapsacks the profit.

    Attributes
    ----------
    bins
        One array of ascending positions for each bin. A position is repeated for each copy. Knapsacks are in the
        order of their capacities as given, and may be empty.
    sums
        The sum of the sizes in each bin, without spacing.
    patterns
        Each distinct bin once, as a pair ``(items, times)``. ``bins`` has them in the same order, by first use.
    capacity, spacing
        As they were given. For knapsacks, a tuple of their capacities, and 0.
    item_count
        How many sizes were given.
    layout
        The arrays from which the three sequences make their entries, so that counts cost no memory.
    profits, counts, left_out, bin_patterns
        None, except for knapsacks: the profit in each; the copies packed of every item; the ascending positions
        of which some copy is not packed; and the number of each knapsack's pattern.
    """

    capacity: Any  # a number, or a tuple of them
    spacing: Number
    item_count: int
    layout: Layout
    profits: tuple[Number, ...] | None = None
    counts: NDArray[np.int64] | None = None
    left_out: Positions | None = None
    bin_patterns: Positions | None = None

    @property
    def bins(self) -> Listing[Positions]:
        return self._for_each_bin(self.layout.items)

    @property
    def sums(self) -> Listing[Number]:
        return self._for_each_bin(self.layout.loads.item)

    @property
    def patterns(self) -> Listing[Pattern]:
        layout = self.layout
        return Listing(
            len(layout.times), lambda pattern: Pattern(layout.items(pattern), layout.times.item(pattern))
        )

    @cached_property
    def _first_bins(self) -> Positions:
        return prefix_sums(self.layout.times)

    def _for_each_bin(self, entry: Callable[[int], Entry]) -> Listing[Entry]:
        if (patterns := self.bin_patterns) is not None:
            return Listing(len(patterns), lambda index: entry(patterns.item(index)))
        firsts = self._first_bins
        if firsts[-1] == len(self.layout.times):
            return Listing(int(firsts[-1]), entry)
        return Listing(int(firsts[-1]), lambda index: entry(int(firsts.searchsorted(index, "right")) - 1))

    def take(self, rows: Any) -> list[Any]:
        """For each bin, its rows of a list, mapping, array or data frame that has one for each item."""
        return rows_at(rows, self.bins, self.item_count)

    def to_dict(self) -> dict[str, Any]:
        """The fields by name, in lists. ``bins`` and ``sums`` are None where counts make them too long to list.

        Each of ``patterns`` has its distinct ``items``, their ``counts`` in one bin, its ``times`` and its ``sum``.
        The fields that only knapsacks have are left out for other packings.
        """
        starts, positions, copies, times, loads = (array.tolist() for array in self.layout)
        patterns = [
            {"items": positions[start:stop], "counts": copies[start:stop], "times": used, "sum": load}
            for (start, stop), used, load in zip(pairwise(starts), times, loads, strict=True)
        ]
        placed = sum(sum(pattern["counts"]) * pattern["times"] for pattern in patterns)
        listed = placed - self.item_count <= MOST_COPIES_LISTED
        own = {each.name: getattr(self, each.name) for each in fields(self) if each.name != "layout"}
        return {name: plain(field) for name, field in own.items() if field is not None} | {
            "bins": [items.tolist() for items in self.bins] if listed else None,
            "sums": list(self.sums) if listed else None,
            "patterns": patterns,
        }

    def __repr__(self) -> str:
        return self._summary(f"patterns={len(self.layout.times)}")
