"""Opens the unversioned pickles of release 0.1.0, whose curves and sets of sums held the engines' own objects.

Only the attributes of those objects are read; none of their code runs. So a module that such a pickle names
needs only a line in `REMOVED` when it goes. One that stays must keep the names of its classes, as
`problems.subset_sums` does for `Sampled`. The fixtures in tests/data/ name every one.
"""

import sys
from types import ModuleType
from typing import Any, Self

import numpy as np

from haversack.common.witnesses import Witnesses
from haversack.model.stored import State, stored_column

REMOVED = {
    "haversack.model.envelope": ("Envelope", "Prefixes"),
    "haversack.model.relaxation": ("Relaxation",),
    "haversack.problems.reduction": ("Reduction",),
}


class Relic:
    """Takes the attributes of an object whose class is gone."""

    def __new__(cls, *fields: Any) -> Self:
        return super().__new__(cls)


def admit_removed_classes() -> None:
    """Let `pickle` find each removed class where it was, in a stand-in for its module."""
    for name, classes in REMOVED.items():
        module = sys.modules.setdefault(name, ModuleType(name))
        for each in classes:
            vars(module).setdefault(each, type(each, (Relic,), {}))


def curve_state(old: State) -> State:
    """A curve's state in version 1."""
    owners = vars(old["_reduced"])["owners"]
    return {
        "version": 1,
        **{name: old[name] for name in ("eps", "up_to", "status", "method", "stats")},
        "profits": stored_column(old["_items"][0]),
        "weights": stored_column(old["_items"][1]),
        "exact_eps": old["_eps"],
        "options": {"method": "fptas" if old["method"] == "fptas" else "auto", "seed": 0},
        "steps": [_steps(piece, owners) for piece in vars(old["_envelope"])["pieces"]],
    }


def _steps(piece: Any, owners: Any) -> State:
    old, kind = vars(piece), type(piece).__name__
    steps = {"profits": old["profits"], "weights": old["weights"], "witnesses": None}
    if kind == "Prefixes":
        witnesses = Witnesses.of_prefixes(owners[old["positions"]], np.arange(len(old["profits"])))
    elif kind == "Swaps":
        witnesses = Witnesses.of_prefixes(owners[old["order"]], old["prefixes"], old["items"])
    elif kind == "Front":
        fixed, free = owners[old["fixed"]], owners[old["free"]]
        witnesses = Witnesses.of_tags(fixed, free, old["blocks"], old["last_tags"][0], old["tags"])
    else:
        return steps
    return steps | {"witnesses": witnesses._asdict()}


def sums_state(old: State) -> State:
    """The state of a set of sums in version 1."""
    sampled = vars(old["_sampled"])
    return {
        "version": 1,
        **{name: old[name] for name in ("error", "eps", "status", "method", "stats")},
        "values": stored_column(old["_column"]),
        "entries": sampled["entries"],
        "exact_error": sampled["error"],
    }
