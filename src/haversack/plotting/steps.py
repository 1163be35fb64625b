"""Step functions: a curve, and a set of sums."""

from typing import TYPE_CHECKING

import numpy as np

from haversack.io.display import figure, within
from haversack.model.numbers import Number
from haversack.plotting.axes import CHOSEN, MARK, finish
from haversack.problems.curve import Curve
from haversack.problems.subset_sums import SumSet

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_curve(axes: "Axes", curve: Curve, capacity: Number | None, names: dict[str, str]) -> None:
    xs, ys = curve.weights.astype(float), curve.profits.astype(float)
    end = max(float(curve.up_to or xs[-1]), float(capacity or 0))
    axes.step(np.append(xs, end), np.append(ys, ys[-1]), where="post", color=CHOSEN, lw=1.6)
    if capacity is not None:
        reached = curve(capacity)
        axes.axvline(float(capacity), color=MARK, linestyle="--", lw=1)
        axes.plot(float(capacity), float(reached), "o", color=MARK)
        side = -1 if float(capacity) > 0.6 * end else 1
        axes.annotate(
            f"budget {figure(capacity)}\nbuys {figure(reached)}",
            (float(capacity), float(reached)),
            (8 * side, -8 if side > 0 else -40),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            va="top",
            color=MARK,
        )
    axes.grid(axis="y", color="#e6e8ea")
    y_name = names.get("profit", "profit")
    quality = within(curve.eps, curve.status) if curve.eps else "exact"
    finish(axes, f"Most {y_name} for every budget, {quality}", names.get("weight", "capacity"), y_name)


def draw_sums(axes: "Axes", result: SumSet) -> None:
    axes.step(result.sums.astype(float), np.arange(len(result.sums)) + 1, where="post", color=CHOSEN)
    finish(axes, f"Reachable sums, to within {figure(result.error)}", "sum", "entries up to it")
