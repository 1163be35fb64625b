"""What every step of the Knapsack scheme is handed: the items, the capacity and the switches."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from haversack._kernels.schemes import Table32, Table64, Table128
from haversack.fptas.knapsack.costs import FAILURE_PROBABILITY
from haversack.model.integers import NARROW_LIMIT, Ints, Positions, sized_for
from haversack.model.run import Run

if TYPE_CHECKING:
    from haversack._kernels.schemes import Table

# Tables are kept for recovery, so that it need not compute them again, up to this many bytes in all.
CHECKPOINT_BYTES = 1 << 28


@dataclass(frozen=True)
class Switches:
    """The paper's ideas, each of which can be turned off to measure what it buys."""

    fixing: bool = True
    exchange_cap: bool = True
    random_partition: bool = True
    band: bool = True
    failure_probability: float = FAILURE_PROBABILITY  # 0 allows no skip on chance


@dataclass(frozen=True)
class Items:
    """Some of the items, in order of efficiency unless a step says otherwise. Profits are ``int64``."""

    profits: Ints
    weights: Ints
    positions: Positions

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, chosen: Ints | slice) -> "Items":
        return Items(self.profits[chosen], self.weights[chosen], self.positions[chosen])


class Job:
    """One run of the scheme. Functions are computed for all weights up to ``capacity``."""

    def __init__(self, run: Run, capacity: int, switches: Switches | None = None) -> None:
        self.run = run
        self.capacity = capacity
        self.switches = switches or Switches()
        self.random = np.random.default_rng(run.seed)
        self.cell_bytes = 4 if capacity < 2**31 - 1 else 8 if capacity < NARROW_LIMIT else 16
        self.checkpoint_bytes = min(CHECKPOINT_BYTES, run.free_memory // 8)  # those not yet used
        # One for each merge that skipped pairs on chance. It looks at them, and returns what they could add.
        self.audits: list[Callable[[], int]] = []

    def table(self, profits: Ints, weights: Ints, step: int, most: int = 0) -> "Table":
        """A step function rounded down to a grid, up to the profit ``most``, in the narrowest cells that hold the capacity."""
        self.run.require((min(int(profits[-1]), most) // step + 1) * self.cell_bytes)
        kind = {4: Table32, 8: Table64, 16: Table128}[self.cell_bytes]
        return kind(profits, sized_for(weights, self.capacity), step, most, self.capacity)

    def steps(self, table: "Table") -> tuple[Ints, Ints]:
        """A table's steps, booked against the memory limit, since recovery keeps every function."""
        step_bytes = 72 if self.cell_bytes == 16 else 16
        self.run.require(len(table) * 4 * step_bytes)
        profits, weights = table.steps()
        self.run.hold(len(profits) * step_bytes)
        return profits, weights
