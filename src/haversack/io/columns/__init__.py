"""Cells to numbers, which column is which, and rows of totals."""
