"""`plot`: a picture of an answer. Matplotlib is an extra, and is imported only here, when it is needed."""

import io
import os
import warnings
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from haversack.io.instance import Instance
from haversack.io.text import figure, printable, verdict, within
from haversack.io.write import check_target, write_atomically
from haversack.model.errors import InputError
from haversack.model.numbers import Number
from haversack.model.results import Selection, Split
from haversack.problems.curve import Curve
from haversack.problems.subset_sums import SumSet

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PICTURE_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
CHOSEN, LEFT, MARK = "#1565a8", "#a9afb5", "#c8501e"
MOST_LABELS = 5
LOG_SPAN = 200  # numbers that span more than this factor get a logarithmic axis


def require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise InputError('plots need Matplotlib; install the plot extra: pip install ".[plot]"')


def plot(
    result: Selection | Split | Curve | SumSet,
    instance: Instance | None = None,
    *,
    path: str | os.PathLike[str] | None = None,
    capacity: Number | None = None,
    ax: "Axes | None" = None,
) -> "Figure":
    """Draw an answer: chosen against left items, the parts' loads, a curve, or a set of sums.

    Parameters
    ----------
    instance
        The items, from `read` or as ``Instance(profits, weights, labels=...)``. Without them, a selection is
        drawn by position only.
    path
        Where to save the picture, as PNG, SVG, PDF or JPEG.
    capacity
        The budget to mark on a curve. By default, the instance's.
    ax
        Axes to draw on. By default a new figure is made, without ``pyplot``.
    """
    require_matplotlib()
    import matplotlib
    from matplotlib.figure import Figure

    if not isinstance(result, Selection | Split | Curve | SumSet):
        raise InputError(f"result must be a Selection, Split, Curve or SumSet, not {type(result).__name__}")
    if instance is not None and not isinstance(instance, Instance):
        raise InputError(
            f"instance must be an Instance, not {type(instance).__name__}; a file's name goes in path="
        )
    if path is not None:
        check_target(Path(path), PICTURE_SUFFIXES, "path")
    names = {role: printable(name, 40) for role, name in (instance.columns if instance else {}).items()}
    # Labels are the caller's text, never TeX.
    with matplotlib.rc_context({"text.parse_math": False, "text.usetex": False}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        axes = ax or Figure(figsize=(8, 4.8), dpi=130, layout="constrained").subplots()
        axes.spines[["top", "right"]].set_visible(False)
        if isinstance(result, Selection):
            _draw_selection(axes, result, instance, names)
        elif isinstance(result, Split):
            _draw_split(axes, result, instance, names)
        elif isinstance(result, Curve):
            _draw_curve(
                axes, result, capacity if capacity is not None or not instance else instance.capacity, names
            )
        else:
            axes.step(result.sums.astype(float), np.arange(len(result.sums)) + 1, where="post", color=CHOSEN)
            _finish(axes, f"Reachable sums, to within {figure(result.error)}", "sum", "entries up to it")
        picture = axes.get_figure(root=True)
        assert picture is not None
        if path is not None:
            content = io.BytesIO()
            picture.savefig(content, format=Path(path).suffix[1:].lower())
            write_atomically(Path(path), content.getvalue())
    return picture


def _draw_selection(axes: "Axes", result: Selection, instance: Instance | None, names: dict[str, str]) -> None:
    taken = result.counts > 0
    positions = np.arange(len(taken)) + 1.0
    if instance is None:
        xs, ys, x_name, y_name = positions, result.counts.astype(float), "item", "copies taken"
    else:
        xs, ys = (_floats(column, len(taken)) for column in (instance.weights, instance.profits))
        x_name = names.get("weight") or names.get("amount") or "weight"
        y_name = names.get("profit") or names.get("cost") or names.get("value") or "profit"
        if np.array_equal(xs, ys):
            xs, x_name = positions, "item"
        for numbers, set_scale in ((xs, axes.set_xscale), (ys, axes.set_yscale)):
            if numbers is not positions and len(numbers) and 0 < numbers.min() * LOG_SPAN < numbers.max():
                set_scale("log")
    crowded = len(taken) > 2000
    for mask, colour, word, marker in ((~taken, LEFT, "left", "X"), (taken, CHOSEN, "chosen", "o")):
        label = f"{word} ({int(mask.sum()):,})"
        axes.scatter(
            xs[mask], ys[mask], 4 if crowded else 28, colour, marker=marker, lw=0, label=label, rasterized=crowded
        )
    if instance is not None and instance.labels is not None:
        _label_largest(axes, xs, ys, result.items, instance.labels)
    axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1), handletextpad=0, borderaxespad=0)
    spent = "" if x_name == "item" else f" for {x_name} {figure(result.weight)}"
    _finish(
        axes,
        f"{'value' if instance is None else y_name} {figure(result.value)}{spent}: {verdict(result)}",
        x_name,
        y_name,
    )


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


def _draw_split(axes: "Axes", result: Split, instance: Instance | None, names: dict[str, str]) -> None:
    numbers, sums = np.arange(len(result.parts)) + 1, np.array(result.sums, float)
    size = sum(map(len, result.parts))
    axes.bar(numbers, sums, 0.8, color=CHOSEN) if len(sums) <= 500 else axes.fill_between(
        numbers, sums, step="mid", color=CHOSEN
    )
    if instance is not None and len(sums) <= 64 and (values := _floats(instance.weights, size)).min(initial=0) >= 0:
        # A line after each item that is large enough to see.
        for number, part in zip(numbers, result.parts, strict=True):
            own = -np.sort(-values[part])
            axes.hlines(np.cumsum(own[own > sums.max() / 120]), number - 0.4, number + 0.4, "white", lw=0.6)
    axes.axhline(
        float(result.bound), color=MARK, linestyle="--", lw=1, label=f"proven bound {figure(result.bound)}"
    )
    axes.margins(y=0.12)
    axes.legend(frameon=False, loc="upper right")
    axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    title = f"{len(sums):,} parts, largest {figure(max(result.sums))}: {verdict(result)}"
    _finish(axes, title, "part", names.get("value", "sum"))


def _draw_curve(axes: "Axes", curve: Curve, capacity: Number | None, names: dict[str, str]) -> None:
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
    _finish(axes, f"Most {y_name} for every budget, {quality}", names.get("weight", "capacity"), y_name)


def _floats(numbers: Any, size: int) -> Any:
    if len(numbers) != size:
        raise InputError(f"the instance has {len(numbers)} items, but the result is for {size}")
    return np.asarray(numbers, float)


def _finish(axes: "Axes", title: str, x_name: str, y_name: str) -> None:
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    axes.set_title(title, loc="left", fontsize=11)
    axes.set(xlabel=x_name, ylabel=y_name)
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log" and np.ptp(np.log10(axis.get_view_interval())) < 3:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(FuncFormatter(_tick))
        axis.set_minor_formatter(NullFormatter())


def _tick(number: float, _: int) -> str:
    for size, suffix in ((1e15, None), (1e12, "T"), (1e9, "G"), (1e6, "M")):
        if abs(number) >= size:
            return f"{number:.6g}" if suffix is None else f"{number / size:.9g}{suffix}"
    return f"{number:,.9g}"
