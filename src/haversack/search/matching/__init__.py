"""Matching: the selections whose sum is near a target, those of the fewest items first."""
