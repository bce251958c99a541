"""The base of the objects that are made by the dozen for each record."""

from msgspec import Struct


class Value(Struct, frozen=True, array_like=True, gc=False):
    """Several times as fast as a named tuple to make, store and load. It must not hold itself."""
