"""The named queries as forms, filled in from the vocabulary at hand so that each gives rows."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sized
from typing import NamedTuple

from rameau_skos._model.identifiers import is_mistyped
from rameau_skos._model.spelling import UnwritableError, clean
from rameau_skos._rdf.terms import DCTERMS, RS
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import Message, message, tr
from rameau_skos._vocabulary.blocks import by_predicate
from rameau_skos._vocabulary.concepts import StoredConcept, nodes, periods_of, texts
from rameau_skos._vocabulary.matching.lexicon import Lexicon
from rameau_skos._vocabulary.sparql import query_text
from rameau_skos._vocabulary.sparql.named_queries import (
    NamedQuery,
    all_queries,
    code_names,
    concepts_named,
    term_for,
)

_LABELS = {
    "concept": message("Heading or number"),
    "country": message("Country"),
    "text": message("Text"),
    "year": message("Year"),
    "domain": message("Domain"),
    "kind": message("Kind of place"),
}
_OPENING_COMMENTS = re.compile(r"(?:#.*\n)*\n?")
_LOOKED_AT = 200  # subjects, to find a common value
_DOCUMENTS_LOOKED_AT = 2000
_ABOUT = (DCTERMS + "subject", RS + "subdivisionPlace")
_ENOUGH_ROWS = 20


class Example(NamedTuple):
    name: str
    purpose: str
    text: str
    # The name, kind, label and value of each parameter, and its labels by code if it takes a code.
    fields: list[tuple[str, str, Message, str, dict[str, str]]]


class Examples:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._index = lexicon.index
        queries = sorted(all_queries(), key=lambda query: query.name != "by-label")
        self._queries = {query.name: query for query in queries}
        self._values = dict(self._values_that_give_rows())

    def offered(self) -> list[Example]:
        examples = []
        for name, values in self._values.items():
            query = self._queries[name]
            fields = [
                (key, kind, _LABELS[kind], values[key], _choices(kind))
                for key, (typed, _) in query.parameters.items()
                for kind in ["concept" if typed == "place" else typed]
            ]
            examples.append(Example(name, _purpose(query), self.text(name, values), fields))
        return examples

    def text(self, name: str, values: Mapping[str, str]) -> str:
        """Return a query with these values in it. Raise `UsageError` for one it cannot take."""
        if not (query := self._queries.get(name)):
            raise UsageError(tr('There is no example "{name}".', name=name))
        terms = {
            key: self._term(kind, values.get(key, ""))
            for key, (kind, _) in query.parameters.items()
        }
        # The opening comments are about the parameters, which the form's fields stand for.
        body = _OPENING_COMMENTS.sub("", query.text, count=1)
        bound = query_text.bind(body, terms).replace("{ VALUES", "{\n    VALUES", 1)
        return f"# {_purpose(query)}\n{bound}"

    def _term(self, kind: str, text: str) -> query_text.ParameterValue:
        try:
            text = clean(text)
        except UnwritableError as error:
            raise UsageError(tr("The value holds {error}.", error=error)) from None
        if (term := term_for(kind, text, self._lexicon)) is not None:
            return term
        if found := concepts_named(text, self._lexicon):
            lines = "".join(f"\n  {concept.short_name}  {concept.label}" for concept in found[:6])
            raise UsageError(
                tr("Several concepts have this name. Give a number:{lines}", lines=lines)
            )
        if is_mistyped(text):
            raise UsageError(tr("The check character does not fit: this number is mistyped."))
        raise UsageError(tr("No concept has this heading or number."))

    def _values_that_give_rows(self) -> Iterator[tuple[str, dict[str, str]]]:
        """Yield each query with values for it, unless nothing here is what it asks about."""
        index = self._index
        largest = list(filter(None, map(index.concept, index.facts.largest)))
        largest = largest or [next(index.concepts())]
        below = [lower for concept in largest for lower in index.narrower(concept)[:1]]
        above = [upper for concept in largest for upper in index.broader(concept)[:1]]

        def with_most(around: Callable[[StoredConcept], Sized]) -> str:
            concepts = [*largest, *below, *above]
            best = max(concepts, key=lambda concept: min(len(around(concept)), _ENOUGH_ROWS))
            return self._name_of(best.uri) if around(best) else ""

        periods = index.mentioning(DCTERMS + "temporal", _LOOKED_AT)
        documents = index.mentioning(
            DCTERMS + "BibliographicResource", _DOCUMENTS_LOOKED_AT, skip_concepts=True
        )
        # Most of a real catalogue's links lead to records that are not at hand.
        subjects = [uri for each in documents for uri in self._follow(each, *_ABOUT)]
        used = Counter(filter(index.concept, subjects))
        values: dict[str, str | dict[str, str]] = {
            "ancestors": with_most(lambda concept: index.path_from_top(concept)[1:]),
            "descendants": with_most(index.narrower),
            "by-identifier": largest[0].short_name,
            "by-label": largest[0].label[:4],
            "by-domain": self._commonest_code("domain", RS + "domain"),
            "by-kind": self._commonest_code("kind", RS + "placeKind"),
            "places-within": with_most(index.within),
            "by-country": next((code for each in largest for code in each.countries), ""),
            "periods": self._name_of(self._commonest(RS + "subdivides", periods)),
            "periods-in-year": self._year_in(periods),
            "documents-about": self._name_of(max(used, key=used.__getitem__, default="")),
            "documents-covering": next(self._places_with_a_year(documents), ""),
            "most-used-places": "".join(subjects[:1]),
        }
        for name, query in self._queries.items():
            value = values.get(name, "")
            if isinstance(value, dict):
                yield name, value
            elif value or not (name in values or query.parameters):
                yield name, dict.fromkeys(query.parameters, value)

    def _follow(self, subject: str, *predicates: str) -> list[str]:
        about = self._index.about(subject)
        return [node for predicate in predicates for node in nodes(about, predicate)]

    def _places_with_a_year(self, documents: list[str]) -> Iterator[dict[str, str]]:
        """Yield the place and a year of each subject that has both."""
        for document in documents:
            for subject in self._follow(document, RS + "placeSubject", RS + "subdividedSubject"):
                blocks = self._index.block(document) + self._index.block(subject)
                own = {node: by_predicate(said) for node, said in blocks}
                components = nodes(own.get(subject, {}), RS + "component")
                parts = [own.get(node) or self._index.about(node) for node in components]
                uris = (uri for part in parts for uri in nodes(part, RS + "authority"))
                years = [year for part in parts for year in texts(part, RS + "startYear")]
                if years and (place := next(filter(None, map(self._name_of, uris)), None)):
                    yield {"place": place, "year": years[0]}

    def _year_in(self, uris: list[str]) -> str:
        for uri in uris:
            for _, start, end in periods_of(self._index.block(uri)):
                if year := start or end:
                    return str(year)
        return ""

    def _commonest(self, predicate: str, subjects: list[str] | None = None) -> str:
        if subjects is None:
            subjects = self._index.mentioning(predicate, _LOOKED_AT)
        abouts = map(self._index.about, subjects)
        counts = Counter(uri for about in abouts for uri in nodes(about, predicate))
        return max(counts, key=counts.__getitem__, default="")

    def _commonest_code(self, kind: str, predicate: str) -> str:
        code = self._commonest(predicate).rpartition("/")[2]
        return code if code in _choices(kind) else ""

    def _name_of(self, uri: str) -> str:
        """Return a concept's heading, or its short name if the heading would not find it."""
        if not (concept := self._index.concept(uri)):
            return ""
        is_enough = concepts_named(concept.label, self._lexicon) == [concept]
        return concept.label if is_enough else concept.short_name


def _purpose(query: NamedQuery) -> str:
    first_sentence = query.purpose.partition(". ")[0].removesuffix(".")
    return f"{first_sentence}."


def _choices(kind: str) -> dict[str, str]:
    names = code_names(kind)
    return {code: f"{code} {name}" for code, name in names.items()} if kind == "domain" else names
