"""Knapsack, subset sum, number partitioning and bin packing, with the items and a proven bound."""

from importlib import import_module
from typing import TYPE_CHECKING

from haversack.migration import admit_removed_classes
from haversack.problems.knapsack import knapsack

__version__ = "0.2.0"

# Every call needs the knapsack engine. These modules are imported when one of their names is first used, so that a
# program pays only for the calls that it makes.
_NAMES_BY_MODULE = {
    "batch": ("solve_many",),
    "io.instance": ("Instance",),
    "io.read": ("read", "read_all"),
    "model.errors": ("InfeasibleError", "InputError", "Interrupted", "UndecidedError"),
    "model.matches": ("Match",),
    "model.packing": ("Packing",),
    "model.results": ("Result", "Selection", "Split"),
    "plotting": ("plot",),
    "problems.cover": ("cover",),
    "problems.curve": ("Curve", "profit_curve"),
    "problems.matches": ("Matches", "matches"),
    "problems.multiple_knapsack": ("multiple_knapsack",),
    "problems.pack": ("pack",),
    "problems.partition": ("partition",),
    "problems.reconcile": ("Payment", "Reconciliation", "reconcile"),
    "problems.subset_sum": ("subset_sum",),
    "problems.subset_sums": ("SumSet", "subset_sums"),
}

if TYPE_CHECKING:
    from haversack.batch import solve_many
    from haversack.io.instance import Instance
    from haversack.io.read import read, read_all
    from haversack.model.errors import InfeasibleError, InputError, Interrupted, UndecidedError
    from haversack.model.matches import Match
    from haversack.model.packing import Packing
    from haversack.model.results import Result, Selection, Split
    from haversack.plotting import plot
    from haversack.problems.cover import cover
    from haversack.problems.curve import Curve, profit_curve
    from haversack.problems.matches import Matches, matches
    from haversack.problems.multiple_knapsack import multiple_knapsack
    from haversack.problems.pack import pack
    from haversack.problems.partition import partition
    from haversack.problems.reconcile import Payment, Reconciliation, reconcile
    from haversack.problems.subset_sum import subset_sum
    from haversack.problems.subset_sums import SumSet, subset_sums
else:

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return globals().setdefault(name, getattr(import_module(f"{__name__}.{module}"), name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


admit_removed_classes()

__all__ = [
    "Curve",
    "InfeasibleError",
    "InputError",
    "Instance",
    "Interrupted",
    "Match",
    "Matches",
    "Packing",
    "Payment",
    "Reconciliation",
    "Result",
    "Selection",
    "Split",
    "SumSet",
    "UndecidedError",
    "cover",
    "knapsack",
    "matches",
    "multiple_knapsack",
    "pack",
    "partition",
    "plot",
    "profit_curve",
    "read",
    "read_all",
    "reconcile",
    "solve_many",
    "subset_sum",
    "subset_sums",
]
