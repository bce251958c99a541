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
    from rameau_skos._validation.findings import Finding
    from rameau_skos._validation.report import Report
    from rameau_skos._validation.validate import validate
    from rameau_skos._vocabulary import Vocabulary, convert

__version__ = "0.1.0"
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
    **dict.fromkeys(["DamageWarning", "InputError", "RameauSkosError", "UsageError"], "_errors"),
    **dict.fromkeys(["Problem", "Summary"], "_summary"),
    **dict.fromkeys(["Vocabulary", "convert"], "_vocabulary"),
    "SAMPLE": "_resources",
    "Finding": "_validation.findings",
    "Report": "_validation.report",
    "validate": "_validation.validate",
}


def __getattr__(name: str) -> object:
    # Imported on first use, so that `rameau-skos --help` starts at once.
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
