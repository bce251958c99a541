"""Runs the rules on records or RDF, and gathers the findings."""
