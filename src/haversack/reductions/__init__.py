"""Signs, copies and groups: the caller's problem to an engine's, and back."""
