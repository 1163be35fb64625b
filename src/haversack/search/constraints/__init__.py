"""The knapsack with several constraints."""
