"""How much of each capacity a selection uses."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from haversack.io.columns.roles import further_role
from haversack.io.display import figure, fullness, verdict
from haversack.model.errors import InputError
from haversack.model.numbers import as_array, exact
from haversack.model.results import Selection
from haversack.plotting.axes import CHOSEN, EMPTY, finish

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_BARS = 30  # of more constraints, the fullest are drawn


def draw_constraints(axes: "Axes", result: Selection, capacities: Any, names: dict[str, str], proviso: str) -> None:
    """A capacity that is not positive has no shares, so it gets its figures and no bar."""
    weight: Any = result.weight
    totals = [exact(total, "weight") for total in weight]
    limits = [exact(limit, "capacity") for limit in as_array(capacities, "capacity")]
    if len(limits) != len(totals):
        raise InputError(f"there are {len(limits)} capacities, but the result is for {len(totals)}")
    shares = [
        float(min(max(total / limit, Fraction(0)), Fraction(1))) if limit > 0 else 0.0
        for total, limit in zip(totals, limits, strict=True)
    ]
    rows = sorted(sorted(range(len(totals)), key=lambda row: -shares[row])[:MOST_BARS])
    height, size = min(0.2 * len(rows), 0.7), 9 if len(rows) <= 15 else 7
    axes.barh(range(len(rows)), [100 * (limits[row] > 0) for row in rows], height, color=EMPTY)
    axes.barh(range(len(rows)), [100 * shares[row] for row in rows], height, color=CHOSEN)
    axes.set(xlim=(0, 100), ylim=(len(rows) - 0.4, -0.6))
    title = f"{names.get('profit', 'profit')} {figure(result.value)}: {verdict(result)}{proviso}"
    sample = f" (the fullest {len(rows)} of {len(totals):,})" if len(rows) < len(totals) else ""
    finish(axes, title, f"percent of each capacity used{sample}", "")

    roles = [further_role(row - 1) if row else "weight" for row in rows]
    ticks = [names.get(role, f"weight {row + 1}") for role, row in zip(roles, rows, strict=True)]
    axes.set_yticks(range(len(rows)), ticks, fontsize=size)
    for bar, row in enumerate(rows):
        share = f" ({fullness(totals[row], limits[row])})" if limits[row] > 0 else ""
        text = f"{figure(totals[row])} of {figure(limits[row])}{share}"
        axes.annotate(text, (100, bar), (6, 0), textcoords="offset points", va="center", fontsize=size)
    axes.spines["left"].set_visible(False)
    axes.tick_params(axis="y", length=0)
