"""The version of rameau-skos."""

__version__ = "0.3.0"
