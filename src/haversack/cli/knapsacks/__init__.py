"""The ``multiple-knapsack`` command."""
