"""Knapsack, subset sum, number partitioning and bin packing, with the items and a proven bound."""

from haversack.batch import solve_many
from haversack.io.instance import Instance
from haversack.io.read import read, read_all
from haversack.migration import admit_removed_classes
from haversack.model.errors import InfeasibleError, InputError, Interrupted, UndecidedError
from haversack.model.matches import Match
from haversack.model.packing import Packing
from haversack.model.results import Result, Selection, Split
from haversack.plotting import plot
from haversack.problems.cover import cover
from haversack.problems.curve import Curve, profit_curve
from haversack.problems.knapsack import knapsack
from haversack.problems.matches import Matches, matches
from haversack.problems.multiple_knapsack import multiple_knapsack
from haversack.problems.pack import pack
from haversack.problems.partition import partition
from haversack.problems.reconcile import Payment, Reconciliation, reconcile
from haversack.problems.subset_sum import subset_sum
from haversack.problems.subset_sums import SumSet, subset_sums

admit_removed_classes()

__version__ = "0.1.0"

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
