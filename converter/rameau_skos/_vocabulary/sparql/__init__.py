"""SPARQL on records, dumps and releases."""
