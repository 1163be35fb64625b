"""The default knapsack engine. docs/engines.md describes the schedule."""
