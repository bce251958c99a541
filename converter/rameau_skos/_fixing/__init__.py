"""Applies the remedies of findings to records or to SKOS, and has the rules judge the result."""
