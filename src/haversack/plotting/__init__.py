"""`plot`: a picture of an answer. Matplotlib is an extra, and is imported only when it is needed."""

import io
import os
import warnings
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from haversack.io.display import printable
from haversack.io.instance import Instance
from haversack.io.write import check_target, write_atomically
from haversack.model.errors import InputError
from haversack.model.numbers import Number
from haversack.model.packing import Packing
from haversack.model.results import Selection, Split
from haversack.model.sequences import is_sequence
from haversack.plotting.constraints import draw_constraints
from haversack.plotting.knapsacks import draw_knapsacks
from haversack.plotting.packing import draw_packing
from haversack.plotting.selection import draw_selection
from haversack.plotting.split import draw_split
from haversack.plotting.steps import draw_curve, draw_sums
from haversack.problems.curve import Curve
from haversack.problems.subset_sums import SumSet

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PICTURE_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise InputError('plots need Matplotlib; install the plot extra: pip install ".[plot]"')


def plot(
    result: Selection | Split | Packing | Curve | SumSet,
    instance: Instance | None = None,
    *,
    path: str | os.PathLike[str] | None = None,
    capacity: Number | Sequence[Number] | None = None,
    ax: "Axes | None" = None,
) -> "Figure":
    """Draw an answer: chosen against left items, the parts' loads, the bins or knapsacks, a curve, or a set of sums.

    Parameters
    ----------
    instance
        The items, from `read` or as ``Instance(profits, weights, labels=...)``. Without them, a selection is
        drawn by position only, and bins by their loads. The sizes in a bin are the ``weights``.
    path
        Where to save the picture, as PNG, SVG, PDF or JPEG.
    capacity
        The budget to mark on a curve, or the capacities of several constraints, which are then drawn by how full
        each is. By default, the instance's.
    ax
        Axes to draw on. By default a new figure is made, without ``pyplot``.
    """
    return draw(result, instance, path, capacity, ax)


def draw(
    result: Selection | Split | Packing | Curve | SumSet,
    instance: Instance | None,
    path: str | os.PathLike[str] | None,
    capacity: Any = None,
    ax: "Axes | None" = None,
    proviso: str = "",
) -> "Figure":
    """As `plot`. ``proviso`` ends a selection's title, where quotas explain why better items were left."""
    require_matplotlib()
    import matplotlib
    from matplotlib.figure import Figure

    if not isinstance(result, Selection | Split | Packing | Curve | SumSet):
        raise InputError(
            f"result must be a Selection, Split, Packing, Curve or SumSet, not {type(result).__name__}"
        )
    if instance is not None and not isinstance(instance, Instance):
        raise InputError(
            f"instance must be an Instance, not {type(instance).__name__}; a file's name goes in path="
        )
    if path is not None:
        check_target(Path(path), PICTURE_SUFFIXES, "path")
    names = {role: printable(name, 40) for role, name in (instance.columns if instance else {}).items()}
    if capacity is None and instance is not None:
        capacity = instance.capacity
    # Labels are the caller's text, never TeX.
    with matplotlib.rc_context({"text.parse_math": False, "text.usetex": False}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        axes = ax or Figure(figsize=(8, 4.8), dpi=130, layout="constrained").subplots()
        axes.spines[["top", "right"]].set_visible(False)
        if isinstance(result, Selection) and isinstance(result.weight, tuple):
            if is_sequence(capacity):
                draw_constraints(axes, result, capacity, names, proviso)
            else:
                draw_selection(axes, result, None, names, proviso)
        elif isinstance(result, Selection):
            draw_selection(axes, result, instance, names, proviso)
        elif isinstance(result, Split):
            draw_split(axes, result, instance, names)
        elif isinstance(result, Packing) and result.bin_patterns is not None:
            draw_knapsacks(axes, result, instance, names)
        elif isinstance(result, Packing):
            draw_packing(axes, result, instance, names)
        elif isinstance(result, Curve):
            draw_curve(axes, result, capacity, names)
        else:
            draw_sums(axes, result)
        picture = axes.get_figure(root=True)
        assert picture is not None
        if path is not None:
            content = io.BytesIO()
            picture.savefig(content, format=Path(path).suffix[1:].lower())
            write_atomically(Path(path), content.getvalue())
    return picture
