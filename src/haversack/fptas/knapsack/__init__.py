"""The Knapsack scheme (section 3). docs/paper.md maps the lemmas and derives the error budget."""
