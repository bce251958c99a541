"""Finds the concept that a name or a number stands for, for `link` and for `serve`."""
