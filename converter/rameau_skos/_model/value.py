"""The base of the objects that are made by the dozen for each record."""

from msgspec import Struct


class Value(Struct, frozen=True, array_like=True, gc=False):
    """A frozen struct, several times as fast as a named tuple to make, store and load.

    The garbage collector does not track it, so it must not be part of a cycle.
    """
