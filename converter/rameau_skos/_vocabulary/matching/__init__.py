"""Finds the concept that a name or a number stands for: for search, `link` and reconciliation."""
