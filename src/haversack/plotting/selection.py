"""Chosen against left items."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from haversack.io.display import figure, printable, verdict
from haversack.io.instance import Instance
from haversack.model.results import Selection
from haversack.plotting.axes import CHOSEN, LEFT, finish, floats, labels_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_LABELS = 5
LOG_SPAN = 200  # numbers that span more than this factor get a logarithmic axis
LOG_REACH = 1e270  # past this, or its inverse, the margins of such an axis leave the range of floats


def draw_selection(
    axes: "Axes", result: Selection, instance: Instance | None, names: dict[str, str], proviso: str
) -> None:
    taken = result.counts > 0
    positions = np.arange(len(taken)) + 1.0
    if instance is None:
        xs, ys, x_name, y_name = positions, result.counts.astype(float), "item", "copies taken"
    else:
        xs, ys = (floats(column, len(taken)) for column in (instance.weights, instance.profits))
        x_name = names.get("weight") or names.get("amount") or "weight"
        y_name = names.get("profit") or names.get("cost") or names.get("value") or "profit"
        if np.array_equal(xs, ys):
            xs, x_name = positions, "item"
        for numbers, set_scale in ((xs, axes.set_xscale), (ys, axes.set_yscale)):
            if numbers is not positions and len(numbers) and _suits_a_log_axis(numbers):
                set_scale("log")
    crowded = len(taken) > 2000
    for mask, colour, word, marker in ((~taken, LEFT, "left", "X"), (taken, CHOSEN, "chosen", "o")):
        label = f"{word} ({int(mask.sum()):,})"
        axes.scatter(
            xs[mask], ys[mask], 4 if crowded else 28, colour, marker=marker, lw=0, label=label, rasterized=crowded
        )
    if instance is not None and instance.labels is not None:
        _label_largest(axes, xs, ys, result.items, labels_of(instance.labels, len(taken)))
    axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1), handletextpad=0, borderaxespad=0)
    spent = "" if x_name == "item" else f" for {x_name} {figure(result.weight)}"
    finish(
        axes,
        f"{'value' if instance is None else y_name} {figure(result.value)}{spent}: {verdict(result)}{proviso}",
        x_name,
        y_name,
    )


def _suits_a_log_axis(numbers: Any) -> bool:
    least, most = float(numbers.min()), float(numbers.max())
    return least > 1 / LOG_REACH and least * LOG_SPAN < most < LOG_REACH


def _label_largest(axes: "Axes", xs: Any, ys: Any, items: Any, labels: Sequence[str]) -> None:
    """Name the chosen items that stand highest, where the name covers no point and no other name."""
    axes.autoscale_view()
    points = (axes.transData + axes.transAxes.inverted()).transform(np.column_stack((xs, ys)))
    heights: list[float] = []
    for item in items[np.argsort(-ys[items], kind="stable")][: 4 * MOST_LABELS]:
        name, (across, height) = printable(str(labels[item]), 42), points[item]
        side = -1 if across > 0.5 else 1
        ahead = (points[:, 0] - across) * side
        covered = (ahead > 0) & (ahead < 0.02 + 0.011 * len(name)) & (abs(points[:, 1] - height) < 0.025)
        if (
            len(heights) < MOST_LABELS
            and not covered.any()
            and all(abs(height - other) > 0.04 for other in heights)
        ):
            heights.append(height)
            axes.annotate(
                name,
                (xs[item], ys[item]),
                (6 * side, 0),
                textcoords="offset points",
                ha="left" if side > 0 else "right",
                va="center",
                fontsize=8,
            )
