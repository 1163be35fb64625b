"""The default engine for the profit curve."""
