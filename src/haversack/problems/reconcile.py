"""`reconcile`: the payments of a statement against one ledger, with no row used twice."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any, overload

import numpy as np

from haversack.model.errors import Interrupted
from haversack.model.incumbent import run_engine
from haversack.model.integers import NO_ITEMS, Ints, Positions, complement, joined
from haversack.model.matches import Match, Target
from haversack.model.numbers import Number, Numbers, own_number, scale
from haversack.model.results import plain, read_only
from haversack.model.run import Progress, Run, Stats
from haversack.model.sequences import rows_at
from haversack.reductions.matching import EFFORT, checked_sizes, checked_tolerance
from haversack.search.matching.statement import Claim, Statement
from haversack.search.matching.window import Window

WORK_PER_PAYMENT = 2_000_000
DOUBTFUL_CHANCE = 0.25

_STATUSES = {
    "only": "matched",
    "rivals": "ambiguous",
    "contested": "ambiguous",
    "unproven": "ambiguous",
    "none": "unmatched",
    "stopped": "unmatched",
}


@dataclass(frozen=True)
class Payment:
    """The verdict on one target.

    Attributes
    ----------
    status, reason
        ``"matched"`` for the reason ``"only"``: it had a single shortest match among the rows still free.
        ``"ambiguous"`` for ``"rivals"``, several equally short matches; for ``"contested"``, a single one whose rows
        another payment needs; or for ``"unproven"``, one match and a search that stopped.
        ``"unmatched"`` for ``"none"``, which is proven of the unused rows, or for ``"stopped"``.
    match
        The rows that it took, if it is matched.
    candidates
        If it is ambiguous, up to five of its shortest matches among the unused rows.
    contested_by
        The positions of the payments that need its rows.
    searched_up_to
        It has no match of at most this many rows, of those that were free.
    chance
        If it is matched, the share of 20 nearby targets that as many rows could also make. None if that is not known.
    """

    target: Number
    status: str
    reason: str
    match: Match | None
    candidates: tuple[Match, ...]
    contested_by: tuple[int, ...]
    searched_up_to: int
    chance: float | None

    @property
    def doubtful(self) -> bool:
        """Whether it is matched, but so many nearby targets would be too that this may be a coincidence."""
        return self.chance is not None and self.chance >= DOUBTFUL_CHANCE

    def to_dict(self) -> dict[str, Any]:
        return {each.name: plain(getattr(self, each.name)) for each in fields(self)} | {
            "match": None if self.match is None else self.match.to_dict(),
            "candidates": [match.to_dict() for match in self.candidates],
            "doubtful": self.doubtful,
        }


@dataclass(frozen=True, repr=False)
class Reconciliation(Sequence[Payment]):
    """A sequence with a `Payment` for each target, in order.

    Attributes
    ----------
    status
        ``"optimal"`` if every verdict is proven. Otherwise what ended the search: ``"best_effort"``,
        ``"time_limit"``, ``"memory_limit"`` or ``"interrupted"``.
    unused
        The ascending positions of the values that no payment took.
    tolerance
        As it was given.
    item_count
        How many values were given.
    stats
        Seconds and work for each stage that ran.
    """

    payments: tuple[Payment, ...]
    status: str
    tolerance: Number
    item_count: int
    method: str
    stats: Stats = field(compare=False)

    def __len__(self) -> int:
        return len(self.payments)

    @overload
    def __getitem__(self, index: int) -> Payment: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Payment, ...]: ...
    def __getitem__(self, index: int | slice) -> Payment | tuple[Payment, ...]:
        return self.payments[index]

    def _lots(self) -> list[Positions]:
        return [NO_ITEMS if each.match is None else each.match.items for each in self.payments]

    @property
    def unused(self) -> Positions:
        return read_only(complement(joined(self._lots()), self.item_count))

    def take(self, rows: Any) -> list[Any]:
        """For each payment, the rows that it took of a list, mapping, array or data frame with one for each value."""
        return rows_at(rows, self._lots(), self.item_count)

    def to_dict(self) -> dict[str, Any]:
        """The fields by name, in lists and dictionaries."""
        return {each.name: plain(getattr(self, each.name)) for each in fields(self)} | {
            "payments": [payment.to_dict() for payment in self.payments],
            "unused": self.unused.tolist(),
        }

    def __repr__(self) -> str:
        tally = Counter(payment.status for payment in self.payments)
        counts = ", ".join(f"{status}={tally[status]}" for status in ("matched", "ambiguous", "unmatched"))
        return f"Reconciliation({counts}, status={self.status!r})"


def reconcile(
    values: Numbers,
    targets: Numbers,
    *,
    tolerance: Number = 0,
    min_items: int | None = 1,
    max_items: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Reconciliation:
    """Match each of several targets to some of the values, with no value used twice and nothing guessed.

    A target takes its shortest match only if no other is as short. Short matches go first, and each may leave
    another target with a single one. The search ends after a few seconds of work, and some more for each target. A
    ``time_limit`` makes it go on for that long instead.

    ``progress`` is called as ``progress(matched, size, seconds)``. The other keywords are those of `matches`.

    Examples
    --------
    >>> done = reconcile([100, 250, 150, 400, 75, 75], [400, 350, 75, 999])
    >>> [payment.status for payment in done]
    ['matched', 'matched', 'ambiguous', 'unmatched']
    >>> done[1].match
    Match(items=[0, 1], value=350)
    """
    run = Run(0, "auto", time_limit, memory_limit, seed, threads, progress)
    column, paid = scale(values, "values", any_range=True), scale(targets, "targets", any_range=True)
    margin, sizes = (
        checked_tolerance(tolerance, column.unit),
        checked_sizes(min_items, max_items, len(column.integers)),
    )
    rate, count = paid.unit.size / column.unit.size, len(column.integers)
    aims = [Target(paid.unit.number(each), each * rate, column.unit, count) for each in paid.integers.tolist()]
    statement = Statement(column.integers, (Window.around(aim.units, margin) for aim in aims), sizes, run)
    claims = statement.claims
    run.standing = lambda: (sum(claim.is_taken for claim in claims), statement.size)

    def settle() -> None:
        with run.allowing(EFFORT + WORK_PER_PAYMENT * len(aims) if time_limit is None else math.inf):
            statement.settle()

    cause = run_engine(settle)
    statement.conclude()
    places = {claim: place for place, claim in enumerate(claims)}
    payments = tuple(
        _payment(claim, aim, column.integers, sizes, places) for claim, aim in zip(claims, aims, strict=True)
    )
    proven = cause != "interrupted" and not any(claim.needs_search for claim in claims)
    status = "optimal" if proven else "best_effort" if cause == "within_eps" else cause
    result = Reconciliation(payments, status, own_number(tolerance), count, "meet_in_the_middle", run.stats)
    if status == "interrupted":
        raise Interrupted(result)
    run.report()
    return result


def _payment(claim: Claim, aim: Target, values: Ints, sizes: range, places: dict[Claim, int]) -> Payment:
    reason = _reason(claim)
    lots = [(int(values[rows].sum()), rows) for rows in sorted(map(sorted, claim.matches))]
    lots.sort(key=lambda lot: abs(lot[0] - aim.units))
    found = [aim.match(np.array(rows), total) for total, rows in lots]
    return Payment(
        target=aim.number,
        status=_STATUSES[reason],
        reason=reason,
        match=found[0] if claim.is_taken else None,
        candidates=() if claim.is_taken else tuple(found),
        contested_by=tuple(sorted(places[other] for other in claim.contested_by)) if reason == "contested" else (),
        searched_up_to=max((claim.sizes.start if claim.sizes else sizes.stop) - 1, 0),
        chance=claim.chance,
    )


def _reason(claim: Claim) -> str:
    if claim.is_taken:
        return "only"
    if len(claim.matches) > 1:
        return "rivals"
    if claim.matches:
        return "contested" if claim.is_unique and claim.contested_by else "unproven"
    return "stopped" if claim.sizes else "none"
