"""The exact search of a core."""

import math

from haversack._kernels.constraints import Tree
from haversack.search.constraints.core import Core

CALL_WORK = 2_000
SLICE_WORK = 2_000_000  # between two looks at what the kernel has found
FAR = 1e300  # stands for an infinite bound
TREES_AT_ONCE = 3  # for two sides and a neighbourhood, which share the memory


class Branching:
    """Branch and bound, which parts on the core's tallies first. There is at least one."""

    def __init__(self, core: Core) -> None:
        self.core = core
        self._tree = None
        if not core.is_trivial:
            memory = core.best.run.free_memory // TREES_AT_ONCE
            kept = core.passes_low | core.passes_high
            kept[-core.tally_count :] = True
            rows = core.matrix[kept], core.lows[kept], core.highs[kept]
            self._tree = Tree(core.profits, core.uppers, *rows, core.tally_count, memory)

    @property
    def done(self) -> bool:
        return self._tree is None or self._tree.done

    @property
    def progress(self) -> float:
        """A guess at the share of the search that is behind it."""
        return 1.0 if self._tree is None or self._tree.done else self._tree.progress

    @property
    def bound(self) -> int:
        """No selection of the core is worth more than both this and the best one."""
        dropped = self.core.best.needed - 1
        if self._tree is None or self._tree.done:
            return dropped
        return max(self.core.profit + math.floor(min(max(self._tree.bound, -FAR), FAR)), dropped)

    def search(self, work: float, *, proving: bool, interruptible: bool = True) -> None:
        """Go on for about so much of the core's work. For a proof, gains within the slack are passed over."""
        core, tree, best = self.core, self._tree, self.core.best
        stop = core.work + work
        while tree is not None and not tree.done and core.work < stop and not best.settled:
            margin = best.slack if proving else 0
            found, spent = tree.advance(
                core.needed(margin),
                margin + 1 if core.is_exact else 0,
                math.ceil(min(stop - core.work, SLICE_WORK)),
                best.run.check if interruptible else int,
            )
            core.work += spent + CALL_WORK
            if found is not None:
                core.offer(found, "branching")
