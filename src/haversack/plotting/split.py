"""The loads of the parts."""

from typing import TYPE_CHECKING

import numpy as np

from haversack.io.display import figure, verdict
from haversack.io.instance import Instance
from haversack.model.results import Split
from haversack.plotting.axes import CHOSEN, MARK, drawable, finish, floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_split(axes: "Axes", result: Split, instance: Instance | None, names: dict[str, str]) -> None:
    numbers, sums = np.arange(len(result.parts)) + 1, drawable(result.sums)
    if len(sums) <= 500:
        axes.bar(numbers, sums, 0.8, color=CHOSEN)
    else:
        axes.fill_between(numbers, sums, step="mid", color=CHOSEN)
    if instance is not None and len(sums) <= 64 and (values := floats(instance.weights)).min(initial=0) >= 0:
        # A line after each item that is large enough to see.
        for number, own in zip(numbers, result.take(values), strict=True):
            visible = -np.sort(-own[own > sums.max() / 120])
            axes.hlines(np.cumsum(visible), number - 0.4, number + 0.4, "white", lw=0.6)
    axes.axhline(
        float(result.bound), color=MARK, linestyle="--", lw=1, label=f"proven bound {figure(result.bound)}"
    )
    axes.margins(y=0.12)
    axes.legend(frameon=False, loc="upper right")
    axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    title = f"{len(sums):,} parts, largest {figure(max(result.sums))}: {verdict(result)}"
    finish(axes, title, "part", names.get("value", "sum"))
