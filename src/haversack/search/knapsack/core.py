"""The expanding core, run in rounds."""

from time import perf_counter

from haversack._kernels import states
from haversack.model.incumbent import Standing, usable_slack
from haversack.model.integers import Ints
from haversack.model.run import Run


class CoreSearch:
    """Dynamic programming outward from the break item, with states paired against outside items."""

    __slots__ = ("kernel", "run")

    def __init__(self, profits: Ints, weights: Ints, capacity: int, run: Run) -> None:
        narrow = not (profits.dtype.hasobject or weights.dtype.hasobject)
        self.kernel = (states.Core64 if narrow else states.Core128)(profits, weights, capacity)
        self.run = run

    def advance(self, standing: Standing, work: int, most_states: int, partners: int, memory: int) -> None:
        """Go on for about ``work``, or until there are ``most_states`` states, and report the outcome."""
        started, known = perf_counter(), standing.value
        value, bound, done = self.kernel.advance(
            known, usable_slack(standing), standing.bound, work, most_states, partners, memory, self.run.check
        )
        if value > known:
            standing.offer(value, self.kernel.items(), "core")
        standing.tighten(bound, "core")
        self.run.record("core", started, done)
