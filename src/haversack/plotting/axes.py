"""What all the pictures share: colours, titles and ticks."""

from typing import TYPE_CHECKING, Any

import numpy as np

from haversack.model.errors import InputError
from haversack.model.numbers import as_array, same_length
from haversack.model.sequences import plain_values

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CHOSEN, LEFT, MARK, EMPTY = "#1565a8", "#a9afb5", "#c8501e", "#e1e4e7"
LARGEST_DRAWN = 1e306


def floats(numbers: Any, size: int | None = None) -> Any:
    if size is not None and len(numbers) != size:
        raise InputError(f"the instance has {len(numbers)} items, but the result is for {size}")
    return drawable(as_array(numbers, "the instance"))


def labels_of(labels: Any, size: int) -> list[Any]:
    listed = plain_values(labels, "labels")
    same_length(items=np.empty(size), labels=np.empty(len(listed)))
    return listed


def drawable(numbers: Any) -> Any:
    """The numbers as floats, with room for an axis's margins and ticks."""
    array = np.asarray(numbers).astype(float)
    if abs(array).max(initial=0) > LARGEST_DRAWN:
        raise InputError(f"numbers past {LARGEST_DRAWN:g} are too large to draw; use a larger unit")
    return array


def finish(axes: "Axes", title: str, x_name: str, y_name: str) -> None:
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
