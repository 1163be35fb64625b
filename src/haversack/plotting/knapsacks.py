"""Several knapsacks and their pieces, each against its own capacity."""

from typing import TYPE_CHECKING

import numpy as np

from haversack.io.display import counted, figure, verdict
from haversack.io.instance import Instance
from haversack.model.packing import Packing
from haversack.plotting.axes import drawable, finish
from haversack.plotting.packing import (
    MOST_BARS,
    MOST_COLUMNS,
    Bin,
    draw_bars,
    draw_columns,
    evenly_spread,
    sizes_of,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_knapsacks(axes: "Axes", result: Packing, instance: Instance | None, names: dict[str, str]) -> None:
    assert result.bin_patterns is not None and result.left_out is not None and result.counts is not None
    sizes, capacities = sizes_of(result, instance), drawable(result.capacity)
    bins = list(map(Bin, result.bin_patterns.tolist(), capacities.tolist()))
    title = f"{names.get('profit', 'profit')} {figure(result.value)} in {counted(len(bins), 'knapsack')}: {verdict(result)}"
    weight_name = names.get("weight", "weight")
    fate = "not fully packed" if result.counts[result.left_out].any() else "left out"
    left = f"; {counted(len(result.left_out), 'item')} {fate}" if len(result.left_out) else ""
    if len(bins) <= MOST_BARS:
        draw_bars(axes, result, instance, bins)
        finish(axes, title, f"{weight_name}; unused room is grey{left}", "")
        axes.set_yticks(range(len(bins)), [f"knapsack {number}" for number in range(1, len(bins) + 1)])
    else:
        largest_first = np.argsort(-capacities, kind="stable")
        draw_columns(axes, result, sizes, [bins[at] for at in largest_first[evenly_spread(len(bins))]], len(bins))
        sample = f" ({MOST_COLUMNS} of them, evenly spread)" if len(bins) > MOST_COLUMNS else ""
        finish(axes, title, f"knapsacks, the largest first{sample}{left}", weight_name)
