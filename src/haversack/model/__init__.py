"""Exact numbers, results, limits and errors: what every other layer shares."""
