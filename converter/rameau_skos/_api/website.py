"""All that the server asks of a vocabulary. It knows nothing of HTTP, and is not public."""

import io
import weakref
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from rameau_skos._api.input_sources import (
    Cache,
    Conversion,
    Sources,
    reading,
    require_concepts,
    run_for,
    warn_of_damage,
)
from rameau_skos._model.identifiers import is_mistyped
from rameau_skos._model.spelling import fold
from rameau_skos._rdf import syntaxes
from rameau_skos._rdf.iris import is_iri
from rameau_skos._rdf.terms import PREFIXES, TYPE, Description, Statement
from rameau_skos._site import concept_properties
from rameau_skos._site.concept_page import ConceptPage
from rameau_skos._site.concept_properties import PROPERTIES
from rameau_skos._site.overview import Overview
from rameau_skos._site.pages import ASSETS, LANGUAGES, PAGE_SIZE, Pages
from rameau_skos._support.errors import UsageError
from rameau_skos._support.files import link_or_copy
from rameau_skos._support.job_pool import JobLimits, JobPool
from rameau_skos._support.language import current_language, english, tr
from rameau_skos._support.progress import Progress
from rameau_skos._vocabulary.concepts import Concept
from rameau_skos._vocabulary.index import in_filing_order
from rameau_skos._vocabulary.matching.candidates import Candidate, candidates
from rameau_skos._vocabulary.matching.lexicon import Form, Wanted
from rameau_skos._vocabulary.matching.search import Search
from rameau_skos._vocabulary.sparql.query_pool import query_pool

if TYPE_CHECKING:
    from rameau_skos._site.query_examples import Examples

__all__ = [
    "ASSETS",
    "LANGUAGES",
    "PAGE_SIZE",
    "PROPERTIES",
    "Candidate",
    "Concept",
    "Pages",
    "Website",
    "fold",
    "is_mistyped",
    "service_description",
]

# Checked records are read and named as the served ones were.
_OF_CHECKS = ("topics", "uri_template", "base_uri", "scheme_uri")
_SD = "http://www.w3.org/ns/sparql-service-description#"
_FORMATS = (
    *(f"SPARQL_Results_{name}" for name in ("JSON", "XML", "CSV", "TSV")),
    *("Turtle", "JSON-LD", "N-Triples", "RDF_XML"),
)


class Website:
    def __init__(
        self,
        sources: Sources,
        conversion: Conversion,
        limits: JobLimits,
        check_limits: JobLimits,
        *,
        cache: Cache,
        jobs: int,
        progress: Progress | None,
    ) -> None:
        with ExitStack() as cleanup:
            opened = reading(sources, conversion, "serve", run_for(jobs, progress, cache))
            stored = cleanup.enter_context(opened).in_profile("full")
            self._lexicon, self._index = stored.lexicon, stored.index
            self.summary, self.notes = stored.summary, stored.notes
            require_concepts(self.summary, "serve")
            warn_of_damage(self.summary)
            self.queries = query_pool(self._index, limits, jobs)
            cleanup.callback(self.queries.close)
            self.checks = JobPool(f"{__package__}.check_process", english("check"), check_limits)
            cleanup.callback(self.checks.close)
            # The cache can be emptied while the server runs.
            self.checks.prepare(partial(link_or_copy, self._index.path, self.checks.data))
            self.check_options = {name: getattr(stored.options, name) for name in _OF_CHECKS}
            self.close = weakref.finalize(self, cleanup.pop_all().close)
        self._search = Search(self._lexicon)
        self.namespace = self._index.facts.naming.namespace
        self.language = current_language()  # for a request that names none
        self.pages: dict[str, Pages] = {
            tag: Pages(self._index, tag, is_static=False) for tag in LANGUAGES
        }

    def end_jobs(self) -> None:
        self.queries.close()
        self.checks.close()

    @cached_property
    def examples(self) -> "Examples":
        from rameau_skos._site.query_examples import Examples

        return Examples(self._lexicon)

    @cached_property
    def overview(self) -> Overview:
        return Overview(self._index)

    @cached_property
    def has_topics(self) -> bool:
        return bool(self._index.live_kinds() - {"Place", "Unknown", "Reference"})

    def identified(self, typed: str) -> Concept | None:
        return self._lexicon.identified(typed)

    def current(self, typed: Iterable[str]) -> list[Concept]:
        """The live concepts that these identifiers name, or that have taken their place."""
        return in_filing_order({c for text in typed for c in self._lexicon.all_current(text)})

    def short_names(self, uris: Iterable[str]) -> dict[str, str]:
        """Of those that are concepts here."""
        concepts = filter(None, map(self._index.concept, uris))
        return {concept.uri: concept.short_name for concept in concepts}

    def distinguishing_number(self, concept: Concept) -> str:
        return self._index.distinguishing_number(concept)

    def search(self, typed: str, limit: int) -> list[Form]:
        return self._search.find(typed, limit)

    def suggestions(self, typed: str) -> Iterator[Concept]:
        return iter(
            self.current([typed]) or (form.concept for form in self._search.live_or_near(typed))
        )

    def candidates(self, typed: str, larger: Sequence[str], wanted: Wanted) -> list[Candidate]:
        return candidates(self._lexicon, typed, larger, wanted)

    def branch(self, concept: Concept | None) -> list[Concept]:
        """What is under a concept in the tree, or at its top."""
        return self._index.narrower(concept) if concept else self._index.tops()

    def page_of(self, concept: Concept, language: str) -> ConceptPage:
        return ConceptPage(self._index, concept, language)

    def cells(self, concept: Concept, name: str) -> list[dict[str, Any]]:
        return concept_properties.cells(self._index, concept, name)


def service_description(address: str, syntax: str) -> bytes:
    """Of the SPARQL endpoint."""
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
