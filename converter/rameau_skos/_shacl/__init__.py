"""SHACL engines. Nothing here knows a cataloguing rule."""
