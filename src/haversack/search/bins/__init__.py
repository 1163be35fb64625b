"""The bin-packing engine."""
