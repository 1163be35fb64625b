"""Several knapsacks: the most profit when each item goes into one of them at most."""
