"""RAMEAU place-name authorities as SKOS.

The names in `__all__` are the public API. Every module and name with a leading underscore is
private, and can change in any release.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from rameau_skos._errors import DamageWarning, InputError, RameauSkosError, UsageError
    from rameau_skos._resources import SAMPLE
    from rameau_skos._summary import Problem, Summary
    from rameau_skos._vocabulary import Vocabulary, convert

__version__ = "0.1.0"
__all__ = [
    "SAMPLE",
    "DamageWarning",
    "InputError",
    "Problem",
    "RameauSkosError",
    "Summary",
    "UsageError",
    "Vocabulary",
    "convert",
]

_MODULES = ("_errors", "_resources", "_summary", "_vocabulary")


def __getattr__(name: str) -> object:
    # Imported on first use, so that `rameau-skos --help` starts at once.
    if name in __all__:
        for module in _MODULES:
            if found := getattr(_import_module(f"{__name__}.{module}"), name, None):
                return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
