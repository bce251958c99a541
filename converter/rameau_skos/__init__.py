"""RAMEAU place-name authorities as SKOS.

The names in `__all__` are the public API. Every module and name with a leading underscore is
private, and can change in any release.
"""

import typing as _typing
from importlib import import_module as _import_module

from rameau_skos._support.version import __version__ as __version__

if _typing.TYPE_CHECKING:
    from rameau_skos._api.aligning import Alignment, Proposal, align
    from rameau_skos._api.comparing import Changes, diff
    from rameau_skos._api.concept import Concept, Match, Part, Period
    from rameau_skos._api.converting import convert, load
    from rameau_skos._api.fixing import Fixed, fix
    from rameau_skos._api.harvesting import harvest
    from rameau_skos._api.linking import Links, link
    from rameau_skos._api.listing_rules import Rule, rules
    from rameau_skos._api.publishing import Release, publish
    from rameau_skos._api.pushing import Pushed, push
    from rameau_skos._api.query_rows import Rows
    from rameau_skos._api.querying import query
    from rameau_skos._api.reconciling import Reconciled, reconcile
    from rameau_skos._api.report import Report
    from rameau_skos._api.validating import validate
    from rameau_skos._api.vocabulary import Vocabulary
    from rameau_skos._fixing.corrections import Correction
    from rameau_skos._fixing.withheld import Withheld
    from rameau_skos._harvest.harvester import Harvested
    from rameau_skos._mapping.summary import Problem, Summary
    from rameau_skos._server.app import create_app
    from rameau_skos._support.errors import (
        DamageWarning,
        InputError,
        RameauSkosError,
        RefusedError,
        RemoteError,
        UsageError,
    )
    from rameau_skos._support.language import using_language
    from rameau_skos._support.resources import SAMPLE
    from rameau_skos._validation.findings import Candidate, Field, Finding

__all__ = [
    "SAMPLE",
    "Alignment",
    "Candidate",
    "Changes",
    "Concept",
    "Correction",
    "DamageWarning",
    "Field",
    "Finding",
    "Fixed",
    "Harvested",
    "InputError",
    "Links",
    "Match",
    "Part",
    "Period",
    "Problem",
    "Proposal",
    "Pushed",
    "RameauSkosError",
    "Reconciled",
    "RefusedError",
    "Release",
    "RemoteError",
    "Report",
    "Rows",
    "Rule",
    "Summary",
    "UsageError",
    "Vocabulary",
    "Withheld",
    "align",
    "convert",
    "create_app",
    "diff",
    "fix",
    "harvest",
    "link",
    "load",
    "publish",
    "push",
    "query",
    "reconcile",
    "rules",
    "using_language",
    "validate",
]

_MODULES = {
    "_api.aligning": ["Alignment", "Proposal", "align"],
    "_api.comparing": ["Changes", "diff"],
    "_api.concept": ["Concept", "Match", "Part", "Period"],
    "_api.converting": ["convert", "load"],
    "_api.fixing": ["Fixed", "fix"],
    "_api.harvesting": ["harvest"],
    "_api.linking": ["Links", "link"],
    "_api.listing_rules": ["Rule", "rules"],
    "_api.publishing": ["Release", "publish"],
    "_api.pushing": ["Pushed", "push"],
    "_api.querying": ["query"],
    "_api.reconciling": ["Reconciled", "reconcile"],
    "_api.report": ["Report"],
    "_api.query_rows": ["Rows"],
    "_api.validating": ["validate"],
    "_api.vocabulary": ["Vocabulary"],
    "_fixing.corrections": ["Correction"],
    "_fixing.withheld": ["Withheld"],
    "_harvest.harvester": ["Harvested"],
    "_mapping.summary": ["Problem", "Summary"],
    "_server.app": ["create_app"],
    "_support.errors": [
        "DamageWarning",
        "InputError",
        "RameauSkosError",
        "RefusedError",
        "RemoteError",
        "UsageError",
    ],
    "_support.language": ["using_language"],
    "_support.resources": ["SAMPLE"],
    "_validation.findings": ["Candidate", "Field", "Finding"],
}

# Hidden from type checkers, which would otherwise accept any name.
if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        # Imported on first use, so that `rameau-skos --help` starts at once.
        for module, names in _MODULES.items():
            if name in names:
                return getattr(_import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
