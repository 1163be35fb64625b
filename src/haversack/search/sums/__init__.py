"""The default engine for subset sum and two-way partition."""
