"""The bins and their pieces: a bar for each pattern if there are few, and otherwise all the bins side by side."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from haversack.io.display import counted, figure, printable, verdict
from haversack.io.instance import Instance
from haversack.model.packing import Packing
from haversack.plotting.axes import CHOSEN, EMPTY, drawable, finish, floats, labels_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_BARS = 24
MOST_COLUMNS = 400  # of more bins, as many are drawn, evenly spread from the fullest to the emptiest
FINEST = 1 / 150  # pieces below this share of a bin are drawn as one band
CHARACTERS = 125  # about how many fit across a whole bar
SHADES, BAND = (CHOSEN, "#4f8fc4"), "#0d4068"


class Bin(NamedTuple):
    pattern: int
    capacity: float


class Stretch(NamedTuple):
    """Part of a bin: the piece at ``position``, or with None, pieces that are not told apart."""

    start: float
    end: float
    colour: str
    position: int | None = None


def draw_packing(axes: "Axes", result: Packing, instance: Instance | None, names: dict[str, str]) -> None:
    sizes = sizes_of(result, instance)
    capacity, size_name = float(drawable([result.capacity])[0]), names.get("size") or names.get("value") or "size"
    title = f"{counted(int(result.value), 'bin')} of {figure(result.capacity)}: {verdict(result)}"
    if len(result.patterns) <= MOST_BARS:
        draw_bars(axes, result, instance, [Bin(pattern, capacity) for pattern in range(len(result.patterns))])
        finish(axes, title, size_name, "")
        times = result.layout.times.tolist()
        ticks = [f"bin {number}" for number in range(1, len(times) + 1)]
        axes.set_yticks(
            range(len(times)), [counted(each, "bin") for each in times] if result.value > len(times) else ticks
        )
    else:
        bins = [Bin(pattern, capacity) for pattern in _fullest_first(result, sizes)]
        draw_columns(axes, result, sizes, bins, int(result.value))
        sample = f" ({MOST_COLUMNS} of them, evenly spread)" if result.value > MOST_COLUMNS else ""
        key = "" if sizes is None else "; each band is a piece"
        finish(axes, title, f"bins, the fullest first{sample}{key}", size_name)


def sizes_of(result: Packing, instance: Instance | None) -> Any:
    return None if instance is None else floats(instance.weights, result.item_count)


def _stretches(result: Packing, pattern: int, sizes: Any, capacity: float) -> list[Stretch]:
    """The largest pieces first, with the spacing between them."""
    if sizes is None:
        return [Stretch(0, float(result.layout.loads[pattern]), CHOSEN)]
    stretches: list[Stretch] = []
    spacing, start, fine = float(result.spacing), 0.0, 0.0
    for position, copies in sorted(result.layout.pieces(pattern), key=lambda piece: -sizes[piece[0]]):
        if sizes[position] <= FINEST * capacity:
            fine += copies * (sizes[position] + spacing)
            continue
        for _ in range(copies):
            stretches.append(Stretch(start, start + sizes[position], SHADES[len(stretches) % 2], position))
            start += sizes[position] + spacing
    return [*stretches, Stretch(start, start + fine - spacing, BAND)] if fine else stretches


def draw_bars(axes: "Axes", result: Packing, instance: Instance | None, bins: list[Bin]) -> None:
    sizes = sizes_of(result, instance)
    labels = None if instance is None or instance.labels is None else labels_of(instance.labels, result.item_count)
    bars, longest = len(bins), max((each.capacity for each in bins), default=0)
    height = min(0.2 * bars, 0.8)  # so that a lone bar is not a block
    for bar, (pattern, capacity) in enumerate(bins):
        stretches = [Stretch(0, capacity, EMPTY), *_stretches(result, pattern, sizes, longest)]
        spans, colours = (
            [(each.start, each.end - each.start) for each in stretches],
            [each.colour for each in stretches],
        )
        axes.broken_barh(spans, (bar - height / 2, height), facecolors=colours, edgecolor="white", lw=0.6)
        for start, end, _, position in stretches:
            if position is not None:
                text = _caption(sizes[position], labels[position] if labels else "", (end - start) / longest)
                axes.text(
                    (start + end) / 2, bar, text, color="white", ha="center", va="center_baseline", fontsize=7
                )
    axes.set(xlim=(0, longest or 1), ylim=(bars - 0.4, -0.6))
    axes.spines["left"].set_visible(False)
    axes.tick_params(axis="y", length=0)


def _caption(size: float, label: Any, share: float) -> str:
    """The most that fits a piece: its label and size, or one of them."""
    room, name, number = int(share * CHARACTERS), printable(str(label)), figure(size).removesuffix(".0")
    choices = (f"{name} ({number})", name, printable(name, max(room, 10)), number) if name else (number,)
    return next((text for text in choices if len(text) <= room), "")


def evenly_spread(bins: int) -> list[int]:
    """Which of so many bins get a column."""
    columns = min(bins, MOST_COLUMNS)
    return [column * (bins - 1) // (columns - 1) for column in range(columns)]


def _fullest_first(result: Packing, sizes: Any) -> list[int]:
    """The pattern of each column."""
    layout = result.layout
    loads = drawable(layout.loads)
    # Equally full bins go by their largest piece, so that neighbours look alike.
    largest = loads if sizes is None else np.maximum.reduceat(sizes[layout.positions], layout.starts[:-1])
    fullest_first = np.lexsort((-largest, -loads))
    sampled = evenly_spread(int(result.value))
    return fullest_first[np.cumsum(layout.times[fullest_first]).searchsorted(sampled, "right")].tolist()


def draw_columns(axes: "Axes", result: Packing, sizes: Any, bins: list[Bin], total: int) -> None:
    """``bins`` stand for ``total`` of them."""
    from matplotlib.collections import PolyCollection

    width, tallest = total / len(bins), max(each.capacity for each in bins)
    drawn = width * (0.85 if len(bins) <= 100 else 1)  # thinner gaps would flicker
    outlines, colours = [], []
    for column, (pattern, capacity) in enumerate(bins):
        left, right = column * width, column * width + drawn
        for start, end, colour, _ in (Stretch(0, capacity, EMPTY), *_stretches(result, pattern, sizes, tallest)):
            outlines.append([(left, start), (right, start), (right, end), (left, end)])
            colours.append(colour)
    axes.add_collection(PolyCollection(outlines, facecolors=colours, lw=0, antialiased=False))
    axes.set(xlim=(0, total), ylim=(0, tallest or 1))
