"""One file for each public call: check, scale, pick an engine, build the result."""
