"""`profit_curve`: the best profit for every capacity, from one run."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from haversack.common.draft import Draft
from haversack.common.envelope import Envelope
from haversack.common.relaxation import Relaxation, by_efficiency
from haversack.fptas.knapsack.scales import approximate_curve
from haversack.migration import curve_state
from haversack.model.errors import InfeasibleError, InputError, Interrupted
from haversack.model.incumbent import run_engine
from haversack.model.integers import Ints, Positions, sized_for
from haversack.model.numbers import (
    Column,
    Number,
    Numbers,
    concatenated,
    detached,
    exact,
    same_length,
    scale,
    too_wide,
)
from haversack.model.results import Selection, plain, read_only
from haversack.model.run import Method, Progress, Run, Stats
from haversack.model.sequences import same_order
from haversack.model.stored import PICKLE_VERSION, State, check_version, restored_column, stored_column
from haversack.reductions.recovery import ever_finer, reach
from haversack.reductions.selection import selection
from haversack.reductions.signs import Reduction
from haversack.reductions.steps import restored_steps, stored_steps
from haversack.search.curve.engine import trace_curve
from haversack.search.knapsack.engine import solve_knapsack

QUICK_SEARCHES = 2

_SUMMARY = "eps", "up_to", "status", "method", "stats"


@dataclass(frozen=True, eq=False, repr=False)
class Curve:
    """The best profit by capacity, as a step function. Call it with a capacity or an array of them.

    Attributes
    ----------
    eps
        At every capacity the curve is within this share of the optimum. After a limit, it is what was proven.
    up_to
        The largest capacity that the curve answers, or None for any.
    status, method, stats
        As for `Result`.
    """

    eps: float
    up_to: Number | None
    status: str
    method: str
    stats: Stats
    _items: tuple[Column, Column]
    _reduced: Reduction
    _envelope: Envelope
    _eps: Fraction
    _options: dict[str, Any]  # with the items and eps, what it takes to trace the curve again

    @cached_property
    def _relaxation(self) -> Relaxation:
        order = by_efficiency(self._reduced.profits, self._reduced.weights)
        return Relaxation(self._reduced.profits[order], self._reduced.weights[order])

    @cached_property
    def weights(self) -> NDArray[Any]:
        """The least capacity of each step, ascending. Floats are rounded up, so that the step fits."""
        unit = self._items[1].unit
        return read_only(self._thresholds if unit.kind is float else unit.numbers(self._weights))

    @cached_property
    def profits(self) -> NDArray[Any]:
        """The profit of each step, ascending."""
        gains, column = self._envelope.profits, self._items[0]
        return read_only(column.unit.numbers(sized_for(gains, column.magnitude) + self._reduced.base_profit))

    @cached_property
    def _weights(self) -> Ints:
        return sized_for(self._envelope.weights, self._items[1].magnitude) + self._reduced.base_weight

    @cached_property
    def _thresholds(self) -> NDArray[np.float64]:
        return self._items[1].unit.thresholds(self._weights)

    @overload
    def __call__(self, capacity: Number) -> Number: ...
    @overload
    def __call__(self, capacity: Numbers) -> NDArray[Any]: ...
    def __call__(self, capacity: Any) -> Any:
        """A profit within ``1 - eps`` of the optimum, for a capacity or for each of an array."""
        if isinstance(capacity, str) or not hasattr(capacity, "__len__"):
            return self.profits.item(self._step(capacity, "capacity"))
        array = np.asarray(capacity, None if hasattr(capacity, "__array__") else object)
        whole = array.dtype.kind == "i" and self._items[1].unit.kind is int and self._weights.dtype == np.int64
        if array.size and (whole or array.dtype == np.float64):
            for extreme in (array.argmin(), array.argmax()):  # any bad capacity is one of these
                self._step(array.flat[extreme], f"capacity[{extreme}]")
            return self.profits[np.searchsorted(self._weights if whole else self._thresholds, array, "right") - 1]
        steps = [self._step(each, f"capacity[{position}]") for position, each in enumerate(array.flat)]
        return self.profits[np.array(steps, np.int64).reshape(array.shape)]

    def _room(self, capacity: Any, name: str) -> int:
        """The capacity as the reduced problem sees it."""
        if self.up_to is not None and exact(capacity, name) > exact(self.up_to, "up_to"):
            raise InputError(f"{name} is {capacity}, but this curve goes only up to {self.up_to}")
        room = self._items[1].unit.floor(capacity, name) - self._reduced.base_weight
        if room < 0:
            raise InfeasibleError(f"{name} is {capacity}, and not even the lightest selection is within it")
        return min(room, self._reduced.capacity)

    def _step(self, capacity: Any, name: str) -> int:
        return int(np.searchsorted(self._envelope.weights, self._room(capacity, name), "right")) - 1

    def select(self, capacity: Number) -> Selection:
        """Items that fit the capacity and reach at least the curve's profit there, with a proven bound."""
        run, step = Run(), self._step(capacity, "capacity")
        with run.stage("recovery") as stage:
            chosen = self._envelope.items_at(step)
            if chosen is None:
                chosen = self._found_again(self._room(capacity, "capacity"), int(self._envelope.profits[step]))
            stage.work = len(chosen)
        bound = self._relaxation.bound(self._room(capacity, "capacity"))
        if self._eps < 1:
            bound = min(bound, int(int(self._envelope.profits[step]) / (1 - self._eps)))
        status = self.status if self.status.endswith("limit") else "within_eps"
        counts = self._reduced.counts(chosen)
        return selection(run, *self._items, counts, self._reduced.base_profit + bound, status, self.method)

    def _found_again(self, room: int, profit: int) -> Positions:
        """Items for a step of the scheme or of the table, in a curve that was stored.

        The scheme rounds profits down, so a close search nearly always reaches the step. Where it rounded
        nothing, only its own way may lead there in reasonable time.
        """
        problem = solve_knapsack, self._reduced.profits, self._reduced.weights, room, profit
        slacks = ever_finer(int(profit * self._eps))
        chosen = reach(*problem, islice(slacks, QUICK_SEARCHES))
        if chosen is None and self.status in ("optimal", "within_eps"):
            again = self._traced_again
            step = int(np.searchsorted(again.weights, room, "right")) - 1
            chosen = again.items_at(step) if again.profits[step] >= profit else None
        if chosen is None:
            chosen = reach(*problem, slacks)
        assert chosen is not None, "no selection reaches this step"
        return chosen

    @cached_property
    def _traced_again(self) -> Envelope:
        return _trace(*self._items, self.up_to, Run(self._eps, **self._options))._envelope

    def __add__(self, other: "Curve") -> "Curve":
        """The curve of both item lists, ``other``'s positions following this one's.

        It is traced anew from the items, which is faster than merging the steps, and lets it keep the larger
        of the two eps where a merge would have to lose more.
        """
        if not isinstance(other, Curve):
            return NotImplemented
        profits = concatenated(self._items[0], other._items[0], "profits")
        weights = concatenated(self._items[1], other._items[1], "weights")
        limits = [each.up_to for each in (self, other) if each.up_to is not None]
        up_to = min(limits, key=lambda limit: exact(limit, "up_to"), default=None)
        return _trace(profits, weights, up_to, Run(min(max(self._eps, other._eps), Fraction(1, 2))))

    def __radd__(self, zero: int) -> "Curve":
        """Lets ``sum`` add curves."""
        return self if zero == 0 else NotImplemented

    def to_dict(self) -> dict[str, Any]:
        return {name: plain(getattr(self, name)) for name in ("weights", "profits", *_SUMMARY)}

    def __getstate__(self) -> State:
        return {
            "version": PICKLE_VERSION,
            **{name: getattr(self, name) for name in _SUMMARY},
            "profits": stored_column(self._items[0]),
            "weights": stored_column(self._items[1]),
            "exact_eps": self._eps,
            "options": self._options,
            "steps": stored_steps(self._envelope, self._reduced),
        }

    def __setstate__(self, state: State) -> None:
        state = state if "version" in state else curve_state(state)
        check_version(state)
        items = restored_column(state["profits"]), restored_column(state["weights"])
        reduced = _reduce(*items, state["up_to"])
        vars(self).update(
            {name: state[name] for name in _SUMMARY},
            _items=items,
            _reduced=reduced,
            _envelope=restored_steps(state["steps"], reduced),
            _eps=state["exact_eps"],
            _options=state["options"],
        )

    def __repr__(self) -> str:
        return f"Curve(steps={len(self._envelope.weights)}, eps={self.eps:.3g}, status={self.status!r})"


def profit_curve(
    profits: Numbers,
    weights: Numbers,
    *,
    eps: Number | None = 1e-3,
    up_to: Number | None = None,
    method: Method = "auto",
    time_limit: float | None = None,
    memory_limit: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Curve:
    """The best profit for every capacity at once, each within ``1 - eps`` of its optimum.

    ``eps=0`` gives the exact Pareto front. ``up_to`` is the largest capacity of interest. The other keywords
    are those of `knapsack`; ``progress`` hears of the capacity with the widest gap.

    Examples
    --------
    >>> curve = profit_curve([60, 100, 120], [10, 20, 30])
    >>> curve([10, 30, 50]), curve.select(50).items
    (array([ 60, 160, 220]), array([1, 2]))
    """
    run = Run(eps, method, time_limit, memory_limit, seed, threads, progress)
    gains, sizes = scale(profits, "profits", any_range=True), scale(weights, "weights", any_range=True)
    for name, column in (("profits", gains), ("weights", sizes)):
        if column.over_wide:  # at a small capacity the best profit may be less than any rounding loses
            raise too_wide(name, ", and a curve cannot round them, since its eps must hold at every capacity")
    same_length(profits=gains.integers, weights=sizes.integers)
    same_order(profits=profits, weights=weights)
    return _trace(detached(gains), detached(sizes), up_to, run)


def _reduce(profits: Column, weights: Column, up_to: Number | None) -> Reduction:
    return Reduction(
        profits.integers, weights.integers, None if up_to is None else weights.unit.floor(up_to, "up_to")
    )


def _trace(profits: Column, weights: Column, up_to: Number | None, run: Run) -> Curve:
    reduced = _reduce(profits, weights, up_to)
    draft = Draft(reduced.profits, reduced.weights, reduced.capacity, run)
    run.standing = lambda: profits.unit.pair(*(reduced.base_profit + each for each in draft.widest_gap()))
    engine = approximate_curve if run.method == "fptas" else trace_curve
    status = run_engine(engine, reduced.profits, reduced.weights, draft)
    eps = run.eps if status == "within_eps" else draft.proven_eps()
    shown = float(eps) if status == "within_eps" else min(math.nextafter(float(eps), 1), 1.0)
    method = "fptas" if "scales" in run.stats or run.method == "fptas" else "front"
    status = status if eps else "optimal"
    options = {"method": run.method, "seed": run.seed}
    curve = Curve(
        shown, up_to, status, method, run.stats, (profits, weights), reduced, draft.envelope, eps, options
    )
    vars(curve)["_relaxation"] = draft.relaxation  # saves sorting the items again
    if status == "interrupted":
        raise Interrupted(curve)
    run.report()
    return curve
