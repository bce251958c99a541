"""Proposes matches between places and GeoNames, or another vocabulary."""
