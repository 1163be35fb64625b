"""Files to instances, and results to files."""
