"""The default knapsack engine. docs/architecture.md describes the schedule."""
