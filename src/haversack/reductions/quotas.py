"""The caller's quotas: checking them, and the lightest selection that keeps them."""

import math
from collections.abc import Hashable, Iterable, Mapping
from numbers import Integral
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from haversack.model.errors import InfeasibleError, InputError
from haversack.model.integers import NARROW_LIMIT, Ints, Positions, ascending, prefix_sums, run_lengths, run_starts
from haversack.model.run import Run, whole_number
from haversack.reductions.groups import group_numbers
from haversack.search.knapsack.problem import Copies

Quota: TypeAlias = int | tuple[int, int | None]
PerGroup: TypeAlias = Quota | Mapping[Any, Quota]

NO_LIMIT = NARROW_LIMIT  # more copies than a problem with quotas may have


class Quotas(NamedTuple):
    """Ranges for the copies of each group, and for all copies. Group 0 is for the items that are in none."""

    groups: Positions
    labels: list[Hashable]
    least: Copies
    most: Copies
    min_items: int
    max_items: int

    @property
    def has_minimums(self) -> bool:
        return self.min_items > 0 or bool(self.least.any())

    def totals(self, copies: Copies) -> Copies:
        """For each group."""
        totals = np.zeros(len(self.least), np.int64)
        np.add.at(totals, self.groups, copies)
        return totals

    def require_possible(self, counts: Copies) -> None:
        """Raise `InfeasibleError` unless some selection of these copies keeps the quotas, whatever it weighs."""
        available = self.totals(counts)
        for group in (available < self.least).nonzero()[0][:1]:
            raise InfeasibleError(
                f"per_group asks for at least {self.least[group]} of {self.labels[group]!r}, "
                f"but there are only {available[group]}"
            )
        fewest, most = int(self.least.sum()), int(np.minimum(available, self.most).sum())
        if fewest > self.max_items:
            raise InfeasibleError(f"per_group asks for at least {fewest} items, but max_items is {self.max_items}")
        if most < self.min_items:
            raise InfeasibleError(f"min_items is {self.min_items}, but at most {most} items can be taken")

    def lightest(self, weights: Ints, counts: Copies) -> Copies:
        """The selection of least weight among those that keep the quotas, of which there must be some.

        Each group gives its lightest copies. Past the groups' minimums, copies are taken lightest first while they
        weigh less than nothing or are needed. That is optimal because the quotas are nested.
        """
        if not self.has_minimums and not (weights < 0).any():
            return np.zeros(len(counts), np.int64)
        by_weight = ascending(weights)
        by_group = by_weight[np.argsort(self.groups[by_weight], kind="stable")]
        groups, own = self.groups[by_group], counts[by_group]
        starts, sums = run_starts(groups), prefix_sums(own)
        lighter = sums[:-1] - np.repeat(sums[starts], run_lengths(starts, len(own)))
        copies, spare = np.empty((2, len(counts)), np.int64)
        copies[by_group] = np.clip(self.least[groups] - lighter, 0, own)
        spare[by_group] = np.clip(self.most[groups] - lighter, 0, own)
        spare -= copies
        forced, helpful = int(copies.sum()), int(spare[weights < 0].sum())
        wanted = min(max(forced + helpful, self.min_items), self.max_items) - forced
        copies[by_weight] += np.clip(wanted - prefix_sums(spare[by_weight])[:-1], 0, spare[by_weight])
        return copies


def checked_quotas(
    run: Run,
    size: int,
    groups: Iterable[Hashable] | None,
    per_group: PerGroup | None,
    min_items: Any,
    max_items: Any,
) -> Quotas | None:
    """The quotas for ``size`` items, or None if none were given."""
    if groups is None and per_group is not None:
        raise InputError("per_group needs groups, with a label for each item")
    if groups is None and min_items is None and max_items is None:
        return None
    if run.method == "fptas":
        name = "groups" if groups is not None else "max_items" if max_items is not None else "min_items"
        raise InputError(f"method='fptas' does not support {name}; method='auto' does, to any eps")
    fewest = 0 if min_items is None else _countable(min_items, "min_items")
    most = NO_LIMIT if max_items is None else min(whole_number(max_items, "max_items", 0), NO_LIMIT)
    if fewest > most:
        raise InfeasibleError(f"min_items is {fewest}, but max_items is only {most}")
    no_labels: list[Hashable] = [None]
    numbers, labels = (np.zeros(size, np.int64), no_labels) if groups is None else group_numbers(groups)
    if len(numbers) != size:
        raise InputError(f"unequal lengths: groups has {len(numbers)}, but there are {size} items")
    ranges = np.empty((len(labels), 2), np.int64)
    if isinstance(per_group, Mapping):
        ranges[1:] = np.array(_ranges_by_label(per_group, labels[1:]), np.int64).reshape(-1, 2)
    else:
        ranges[1:] = (0, 1) if per_group is None else _range(per_group, "per_group")
    ranges[0] = 0, NO_LIMIT
    if float(ranges[:, 0].sum(dtype=float)) >= NO_LIMIT / 4:
        raise InputError("the minimums of per_group must total less than 2^60")
    return Quotas(numbers, labels, ranges[:, 0].copy(), ranges[:, 1].copy(), fewest, most)


def _ranges_by_label(per_group: Mapping[Any, Quota], labels: list[Hashable]) -> list[tuple[int, int]]:
    ranges = {label: _range(quota, f"per_group[{label!r}]") for label, quota in per_group.items()}
    for label in labels:
        if label not in ranges:
            raise InputError(f"per_group has no entry for the label {label!r}; (0, None) would allow any number")
    present = set(labels)
    for label, (least, _) in ranges.items():
        if least and label not in present:
            raise InfeasibleError(f"per_group asks for at least {least} of {label!r}, but no item has that label")
    return [ranges[label] for label in labels]


def _range(quota: Any, name: str) -> tuple[int, int]:
    if isinstance(quota, Integral):
        return (_countable(quota, name),) * 2
    if not isinstance(quota, tuple | list) or len(quota) != 2:
        raise InputError(f"{name} must be a whole number or a pair (least, most), not {quota!r:.40}")
    least = _countable(quota[0], f"the least of {name}")
    if quota[1] is None or (isinstance(quota[1], float) and quota[1] == math.inf):
        return least, NO_LIMIT
    return least, min(whole_number(quota[1], f"the most of {name}", least), NO_LIMIT)


def _countable(number: Any, name: str) -> int:
    if (least := whole_number(number, name, 0)) >= NO_LIMIT // 4:
        raise InputError(f"{name} must be less than 2^60, not {least}")
    return least
