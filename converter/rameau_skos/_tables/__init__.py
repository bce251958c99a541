"""Reads and writes tables, as CSV or as workbooks."""
