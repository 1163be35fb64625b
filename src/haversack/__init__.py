"""Knapsack, subset sum and number partitioning, with the items and a proven bound."""

from haversack.model.errors import InfeasibleError, InputError, Interrupted
from haversack.model.results import Result, Selection, Split

__version__ = "0.1.0"

__all__ = [
    "InfeasibleError",
    "InputError",
    "Interrupted",
    "Result",
    "Selection",
    "Split",
]
