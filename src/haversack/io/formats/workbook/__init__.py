"""Workbooks. Calamine reads the values; a survey of each format finds what it leaves out."""

ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
