"""All that the server asks of a vocabulary. It knows nothing of HTTP, and is not public."""

import io
import weakref
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from rameau_skos._api.input_sources import (
    Conversion,
    Sources,
    one_or_many,
    reading,
    require_concepts,
    warn_of_damage,
)
from rameau_skos._api.validating import validation_for
from rameau_skos._mapping.locations import meanings_of
from rameau_skos._model.identifiers import is_mistyped
from rameau_skos._model.kinds import KIND_NAMES, kind_note
from rameau_skos._model.name_keys import fold
from rameau_skos._rdf import syntaxes
from rameau_skos._rdf.iris import is_iri
from rameau_skos._rdf.terms import PREFIXES, TYPE, Description, Statement
from rameau_skos._site.concept_page import concept_as_rdf
from rameau_skos._site.concept_properties import PROPERTIES, cells
from rameau_skos._site.overview import Overview
from rameau_skos._site.pages import ASSETS, PAGE_SIZE, Pages, page_numbers
from rameau_skos._site.query_examples import Examples
from rameau_skos._support.errors import UsageError
from rameau_skos._support.files import link_or_copy
from rameau_skos._support.job_pool import JobLimits, JobPool
from rameau_skos._support.language import LANGUAGES, message, tr
from rameau_skos._support.run import Run
from rameau_skos._validation.rules import Severity
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.index import in_filing_order
from rameau_skos._vocabulary.matching.candidates import RankedConcept, candidates
from rameau_skos._vocabulary.matching.search import Search
from rameau_skos._vocabulary.sparql.query_pool import query_pool

# The server takes these from here, since it may import no layer below this one.
__all__ = [
    "ASSETS",
    "KIND_NAMES",
    "PAGE_SIZE",
    "PROPERTIES",
    "Pages",
    "RankedConcept",
    "Severity",
    "StoredConcept",
    "candidates",
    "cells",
    "concept_as_rdf",
    "fold",
    "is_mistyped",
    "kind_note",
    "meanings_of",
    "page_numbers",
]

# The RDF syntaxes by their media types, the preferred one first.
SYNTAXES = {media_type: syntax for syntax, media_type in syntaxes.MEDIA_TYPES.items()}

# Checked records are read and named with these options of the served ones.
_OF_CHECKS = ("topics", "uri_template", "base_uri", "scheme_uri", "source")
_AS_GIVEN = ("own_sources", "fields")
_SD = "http://www.w3.org/ns/sparql-service-description#"
_FORMATS = (
    *(f"SPARQL_Results_{name}" for name in ("JSON", "XML", "CSV", "TSV")),
    *("Turtle", "JSON-LD", "N-Triples", "RDF_XML"),
)


class Website:
    """A served vocabulary: its index, its pages, and the processes for queries and checks."""

    def __init__(
        self,
        sources: Sources,
        conversion: Conversion,
        limits: JobLimits,
        checks_at_once: int,
        run: Run,
        rules: Mapping[str, Any],
    ) -> None:
        """Open the vocabulary. `rules` are the keywords that choose the check page's rules."""
        validation = validation_for(**rules)
        validation.plan()  # so that a misspelt rule is told now, and not at each check
        self.check_rules = {
            "select": validation.select,
            "ignore": validation.ignore,
            "severity": dict(validation.severity),
            "shapes": [str(Path(path).resolve()) for path in one_or_many(rules["shapes"])],
        }
        with ExitStack() as cleanup:
            opened = reading(sources, conversion, "serve", run)
            stored = cleanup.enter_context(opened).in_profile("full")
            self.lexicon, self.index = stored.lexicon, stored.index
            self.summary, self.notes = stored.summary, stored.notes
            require_concepts(self.summary, "serve")
            warn_of_damage(self.summary)
            self.queries = query_pool(self.index, limits, run.jobs)
            cleanup.callback(self.queries.close)
            check_limits = limits._replace(processes=checks_at_once)
            self.checks = JobPool(f"{__package__}.check_process", message("check"), check_limits)
            cleanup.callback(self.checks.close)
            # The cache can be emptied while the server runs.
            self.checks.prepare(partial(link_or_copy, self.index.path, self.checks.data))
            self.check_options = {name: getattr(stored.options, name) for name in _OF_CHECKS}
            self.check_options |= {name: conversion.get(name) for name in _AS_GIVEN}
            self.close = weakref.finalize(self, cleanup.pop_all().close)
        self.search = Search(self.lexicon)
        self.pages = {tag: Pages(self.index, tag, is_static=False) for tag in LANGUAGES}

    def end_jobs(self) -> None:
        self.queries.close()
        self.checks.close()

    @cached_property
    def examples(self) -> Examples:
        return Examples(self.lexicon)

    @cached_property
    def overview(self) -> Overview:
        return Overview(self.index)

    def current(self, typed: Iterable[str]) -> list[StoredConcept]:
        """Return the live concepts that these identifiers name, or that have taken their place."""
        return in_filing_order({c for text in typed for c in self.lexicon.all_current(text)})


def service_description(address: str, syntax: str) -> bytes:
    """Describe the SPARQL endpoint at this address, in RDF."""
    if not is_iri(address):
        raise UsageError(tr("The Host header is not a host name."))
    statements: list[Statement] = [
        (TYPE, _SD + "Service"),
        (_SD + "endpoint", address),
        (_SD + "supportedLanguage", _SD + "SPARQL11Query"),
        *((_SD + "resultFormat", f"http://www.w3.org/ns/formats/{name}") for name in _FORMATS),
    ]
    file, prefixes = io.BytesIO(), {"rdf": PREFIXES["rdf"], "sd": _SD}
    syntaxes.write([Description(address, statements)], syntax, prefixes, file)
    return file.getvalue()
