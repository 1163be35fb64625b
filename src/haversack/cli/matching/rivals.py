"""Whether the first match is the only one, one of several, or one of too many. Each claim needs its proof."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any

from haversack.cli.matching.wording import distance, in_twenty, narrowed, why_it_ended
from haversack.io.display import counted
from haversack.model.integers import Ints
from haversack.problems.matches import Matches
from haversack.problems.reconcile import DOUBTFUL_CHANCE

MANY = 10  # equally short matches, from which on any one of them means little
HIGH_CHANCE = 0.5  # that an amount nearby has as short a match, from which on the same holds
MOST_COMPARED = 1000  # with the first, of a list that may hold millions


class Rivals:
    """How the first of at least one match stands among the others."""

    def __init__(self, found: Matches, options: dict[str, Any]) -> None:
        self.found, self.narrowed = found, narrowed(options)
        self.size = len(found[0].items)
        self.listed_as_short = bisect_right(found, self.size, key=lambda match: len(match.items))
        # These counts include the first match itself.
        self.known_as_short = self.listed_as_short + (found.next_size == self.size)
        self.all_as_short_listed = found.complete or found.listed_up_to >= self.size
        self.is_fewest = (
            found.complete
            or found.status == "optimal"
            or max(found.listed_up_to + 1, options["min_items"]) >= self.size
        )

    @cached_property
    def chance(self) -> float | None:
        """Of a coincidence, or None if it is not known. A short, complete list speaks for itself."""
        if self.found.complete and len(self.found) < MANY:
            return 0
        # It takes more searching, which is not wanted after a limit or Ctrl-C.
        if self.found.status in ("optimal", "best_effort"):
            with suppress(KeyboardInterrupt):
                return self.found.chance()
        return None

    @property
    def may_be_coincidence(self) -> bool:
        if self.chance is None:
            return self.size > 1 and self._has_others
        return self.chance >= DOUBTFUL_CHANCE

    @property
    def means_little(self) -> bool:
        """A single row with the right amount and no equal is the obvious answer, however dense the ledger."""
        if self.known_as_short >= MANY:
            return True
        return (self.size > 1 or self.known_as_short > 1) and (self.chance or 0) >= HIGH_CHANCE

    def in_short(self) -> str:
        """For the first line, which may be all that is read."""
        if self.found.complete and len(self.found) == 1:
            return f"the only one{self.narrowed}"
        if self.means_little:
            return "one of so many that it means little" if self._has_others else "likely a coincidence"
        if self.known_as_short > 1:
            return f"one of {self._count_as_short} equally short"
        if self.all_as_short_listed:
            doubt = ", but it may be coincidence" if self.size > 1 and self.may_be_coincidence else ""
            return f"the only one this short{self.narrowed}{doubt}"
        return "others as short are not ruled out" if self.is_fewest else "shorter ones are not ruled out"

    def in_full(self, amounts: Ints) -> list[str]:
        """``amounts`` are those of all the file's rows."""
        if self.found.complete and len(self.found) == 1:
            return []
        return [*self._as_short(), *self._coincidence(), *self._longer(), *self._variations(amounts)]

    @property
    def _has_others(self) -> bool:
        return len(self.found) > 1 or self.found.next_size is not None

    @property
    def _count_as_short(self) -> str:
        return f"{self.known_as_short:,}" if self.all_as_short_listed else f"at least {self.known_as_short:,}"

    def _as_short(self) -> Iterator[str]:
        found, items = self.found, counted(self.size, "item")
        if self.size > 1 and self.is_fewest:
            yield f"No match{self.narrowed} has fewer items."
        elif not self.is_fewest:
            yield "A match with fewer items is not ruled out."
        if self.known_as_short == 1:
            if self.all_as_short_listed:
                yield f"No other match has just {items}."
            return
        count = f"There are {self._count_as_short} matches of {items}"
        in_order = self.all_as_short_listed or found.status == "optimal"
        if in_order and self.listed_as_short > 1 and distance(found[0]) < distance(found[1]):
            yield f"{count}, of which this is the nearest."
        else:
            yield f"{count}, so the amounts alone cannot tell which is meant."

    def _coincidence(self) -> Iterator[str]:
        if self.known_as_short < MANY and self.may_be_coincidence:
            why = "coincidence is not ruled out" if self.chance is None else in_twenty(self.chance)
            yield f"Check it against dates or references: {why}."

    def _longer(self) -> Iterator[str]:
        found = self.found
        if longer := len(found) - self.listed_as_short:
            least = len(found[self.listed_as_short].items)
            matches = f"{longer:,} longer {'match is' if longer == 1 else 'matches are'}"
            yield f"{matches} listed, of {counted(least, 'item')}{' or more' * (len(found[-1].items) > least)}."

    def _variations(self, amounts: Ints) -> Iterator[str]:
        """Of the others, those that are the first match in all but name."""
        first = self.found[0]
        own, rows = sorted(amounts[first.items].tolist()), set(first.items.tolist())
        ways: Counter[str] = Counter()
        for other in self.found[1:MOST_COMPARED]:
            if other.value != first.value:
                continue
            theirs = sorted(amounts[other.items].tolist())
            if theirs == own:
                ways["in the choice among rows of the same amount"] += 1
            elif list(filter(None, theirs)) == list(filter(None, own)):
                ways["by rows of amount 0"] += 1
            elif rows.issubset(other.items.tolist()):
                ways["by further rows that cancel out"] += 1
        at_least = "At least " if len(self.found) > MOST_COMPARED else ""
        for way, count in ways.items():
            yield f"{at_least}{counted(count, 'other')} {'differs' if count == 1 else 'differ'} from the first only {way}."

    def beyond_the_list(self) -> str:
        found = self.found
        if found.complete:
            return f"There is no other match{self.narrowed}."
        if found.next_size is not None and found.status == "optimal":
            return f"More exist, from {counted(found.next_size, 'item')} up; --limit N lists more."
        if found.next_size is not None:
            return f"More exist. {why_it_ended(found.status)}, so those listed may not be the shortest."
        others = (
            f"Others of more than {counted(found.listed_up_to, 'item')}" if found.listed_up_to > 0 else "Others"
        )
        if found.status == "optimal":
            return f"{others} are not ruled out; a larger --limit looks for them."
        return f"{why_it_ended(found.status)}. {others} are not ruled out."
