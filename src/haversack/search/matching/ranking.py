"""The nearest matches of one size."""

import numpy as np

from haversack.model.integers import ascending, cell_bytes
from haversack.search.matching.ledger import Found, Ledger
from haversack.search.matching.window import Window

LEAST_BATCH = 64
# After so many full batches of nearer matches, a window this many times narrower is tried from the start.
CROWDED_BATCHES, NARROWING = 3, 16
COPIES_HELD = 3  # of each match: as found, joined, and in the result's order


class Ranking:
    """Looks for the ``wanted`` nearest matches of a size, a step at a time.

    Once it has seen more than it wants, it looks only for those that are nearer than the furthest that it keeps.
    """

    def __init__(self, ledger: Ledger, size: int, window: Window, wanted: int) -> None:
        self.ledger, self.size, self.window, self.wanted = ledger, size, window, wanted
        self.overflowed = False  # whether there are more matches than it wants
        self._walk = ledger.walk(size)
        self._exhausted = False  # set only once the walk's last matches are kept
        self._batches: list[Found] = []
        self._count = self._full_batches = self._held = 0
        self._furthest = 0  # the distance of the furthest match kept, once there are enough
        self._trial: Ranking | None = None

    def __len__(self) -> int:
        return self._count

    @property
    def done(self) -> bool:
        """Whether it is `settled`, and `overflowed` is final."""
        return self._exhausted or (self.overflowed and self.settled)

    @property
    def settled(self) -> bool:
        """Whether no match that is left out is nearer than one that is kept, and none is missing."""
        return self._exhausted or (self._count == self.wanted and self.ledger.rules_out(self.size, self._nearer))

    @property
    def in_order(self) -> bool:
        """Whether no match that is left out is nearer than one that is kept."""
        if self._exhausted or not self._count:
            return True
        furthest = int(self.window.distances(self.found().sums).max())
        return self.ledger.rules_out(self.size, self.window.nearer_than(furthest))

    @property
    def _nearer(self) -> Window:
        return self.window.nearer_than(self._furthest)

    def found(self) -> Found:
        """The matches kept, in no order."""
        if not self._batches:
            return Found(np.empty((0, self.size), np.int32), np.empty(0, np.int64))
        if len(self._batches) > 1:
            self._batches = [Found(*map(np.concatenate, zip(*self._batches, strict=True)))]
        return self._batches[0]

    def release(self) -> None:
        """Give the memory of the matches back to the run."""
        self.ledger.run.held -= self._held
        self._held = 0

    def step(self) -> None:
        if self._trial is not None:
            self._step_trial(self._trial)
            return
        if not self.overflowed:
            self._keep(self.ledger.advance(self._walk, self.window, self.wanted + 1 - self._count))
        else:
            most = max(self.wanted, LEAST_BATCH)
            batch = self.ledger.advance(self._walk, self._nearer, most)
            self._keep(batch)
            self._full_batches += len(batch) == most
            if len(batch) == most and self._full_batches == CROWDED_BATCHES:
                self._trial = Ranking(self.ledger, self.size, self._much_nearer(), self.wanted)
        self._exhausted = self._walk.done

    def conclude(self, found: Found) -> None:
        """In place of any steps, take all the matches of the size."""
        self._keep(found)
        self._exhausted = True

    def _much_nearer(self) -> Window:
        least, greatest = self.ledger.extent(self.size)
        nearest = max(4 * least - self.window.centre, self.window.centre - 4 * greatest, 0)
        return self.window.nearer_than(nearest + (self._furthest - nearest) // NARROWING + 1)

    def _step_trial(self, trial: "Ranking") -> None:
        """A walk through a crowded window can creep towards the target. Enough in a narrower one are the answer."""
        trial.step()
        if trial.settled:
            if len(trial) == self.wanted:
                self._batches, self._furthest = trial._batches, trial._furthest
                self._exhausted = True
            trial.release()
            self._trial = None

    def _keep(self, batch: Found) -> None:
        if not len(batch):
            return
        if not self.overflowed:
            size = COPIES_HELD * len(batch) * (4 * self.size + cell_bytes(batch.sums))
            self.ledger.run.hold(size)
            self._held += size
        self._batches.append(batch)
        count = self._count + len(batch)
        if count >= self.wanted:
            found = self.found()
            distances = self.window.distances(found.sums)
            nearest = ascending(distances)[: self.wanted]
            self._furthest = int(distances[nearest[-1]]) if self.wanted else 0
            self._batches = [found.only(nearest)]
            self.overflowed = self.overflowed or count > self.wanted
        self._count = min(count, self.wanted)
