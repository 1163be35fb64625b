"""The engine for splits into more than two parts."""
