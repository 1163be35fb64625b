"""Workbooks. Calamine reads the values; a survey of each format finds what it leaves out."""
