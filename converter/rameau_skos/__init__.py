"""RAMEAU place-name authorities as SKOS.

The names in `__all__` are the public API. Every module and name with a leading underscore is
private, and can change in any release.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from rameau_skos._support.version import __version__ as __version__

if _TYPE_CHECKING:
    from rameau_skos._api.converting import Vocabulary, convert
    from rameau_skos._api.report import Report
    from rameau_skos._api.validating import validate
    from rameau_skos._mapping.summary import Problem, Summary
    from rameau_skos._support.errors import DamageWarning, InputError, RameauSkosError, UsageError
    from rameau_skos._support.resources import SAMPLE
    from rameau_skos._validation.findings import Finding

__all__ = [
    "SAMPLE",
    "DamageWarning",
    "Finding",
    "InputError",
    "Problem",
    "RameauSkosError",
    "Report",
    "Summary",
    "UsageError",
    "Vocabulary",
    "convert",
    "validate",
]

_MODULES = {
    **dict.fromkeys(
        ["DamageWarning", "InputError", "RameauSkosError", "UsageError"], "_support.errors"
    ),
    **dict.fromkeys(["Problem", "Summary"], "_mapping.summary"),
    **dict.fromkeys(["Vocabulary", "convert"], "_api.converting"),
    "SAMPLE": "_support.resources",
    "Finding": "_validation.findings",
    "Report": "_api.report",
    "validate": "_api.validating",
}


def __getattr__(name: str) -> object:
    # Imported on first use, so that `rameau-skos --help` starts at once.
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
