"""``knapsack`` with several constraints."""
