"""The expanding core, run in rounds."""

from time import perf_counter

from haversack._kernels.knapsack import Core64, Core128
from haversack.model.incumbent import Standing, usable_slack
from haversack.model.integers import Ints


class CoreSearch:
    """Dynamic programming outward from the break item, with states paired against outside items."""

    __slots__ = ("kernel", "standing")

    def __init__(self, profits: Ints, weights: Ints, capacity: int, standing: Standing) -> None:
        wide = profits.dtype.hasobject or weights.dtype.hasobject
        self.kernel = (Core128 if wide else Core64)(profits, weights, capacity)
        self.standing = standing

    def advance(self, work: int, most_states: int, partners: int) -> None:
        """Go on for about ``work``, or until there are ``most_states`` states, and report the outcome."""
        standing, started = self.standing, perf_counter()
        run, known = standing.run, standing.value
        slack = usable_slack(standing) if known else 0
        value, bound, done = self.kernel.advance(
            known, slack, standing.bound, work, most_states, partners, run.free_memory, run.check
        )
        if value > known:
            standing.offer(value, self.kernel.items(), "core")
        standing.tighten(bound, "core")
        run.record("core", started, done)
