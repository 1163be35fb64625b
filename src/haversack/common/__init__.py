"""Algorithms that the default engines and the schemes both use."""
