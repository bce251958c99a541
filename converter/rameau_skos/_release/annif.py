"""Annif's two files. It reads no variant in a CSV, and would take a dump's stubs for subjects."""

from collections import Counter
from collections.abc import Container, Iterable
from itertools import chain
from pathlib import Path

from msgspec import Struct

from rameau_skos._rdf import syntaxes
from rameau_skos._rdf.terms import SKOS, TYPE, Description, Literal, Statement
from rameau_skos._tables.writing import CsvDialect, table_writer

_UNTAGGED = "und"


class AnnifConcept(Struct, array_like=True, gc=False):
    """What Annif has a use for, of a concept's texts by language and of its links."""

    uri: str
    labels: dict[str, str]
    variants: dict[str, list[str]]
    hidden_labels: dict[str, list[str]]
    notations: list[str]
    links: dict[str, list[str]]  # by the name of their property


def shared_languages(concepts: Iterable[AnnifConcept]) -> list[str]:
    """Return the languages in which every concept has a heading, or else the commonest one.

    Annif takes any heading's language for one of the vocabulary's, and where a concept has no
    heading in it, makes one from the URI.
    """
    counts, labelled = Counter[str](), 0
    for concept in concepts:
        labelled += bool(concept.labels)
        counts.update(concept.labels.keys() - {_UNTAGGED})
    ranked = sorted(counts, key=lambda language: (-counts[language], language))
    return [each for each in ranked if counts[each] == labelled] or ranked[:1] or [_UNTAGGED]


def _headings(concept: AnnifConcept, languages: list[str]) -> dict[str, str]:
    """Keep the headings in these languages. With none, give one untagged, which Annif uses."""
    labels = concept.labels
    kept = {language: text for language, text in labels.items() if language in languages}
    return kept or ({_UNTAGGED: labels.get(_UNTAGGED) or labels[min(labels)]} if labels else {})


def write_table(path: Path, concepts: Iterable[AnnifConcept], languages: list[str]) -> None:
    header = ["uri", "notation", *(f"label_{language}" for language in languages)]
    dialect = CsvDialect(line_end="\n")
    with path.open("wb") as file, table_writer(file, path, header, dialect) as add_row:
        for concept in concepts:
            headings = _headings(concept, languages)
            labels = (headings.get(each, headings.get(_UNTAGGED, "")) for each in languages)
            add_row([concept.uri, min(concept.notations, default=""), *labels])


def write_skos(
    path: Path,
    concepts: Iterable[AnnifConcept],
    live: Container[str],
    scheme: str,
    titles: dict[str, str],
    languages: list[str],
) -> None:
    """Write the scheme and its live concepts, less their links to any others."""
    opening = Description(scheme, [(TYPE, SKOS + "ConceptScheme"), *_preferred(titles)])
    described = (_describe(concept, live, scheme, languages) for concept in concepts)
    with path.open("wb") as file:
        syntaxes.write(chain([opening], described), "turtle", {"skos": SKOS}, file)


def _describe(
    concept: AnnifConcept, live: Container[str], scheme: str, languages: list[str]
) -> Description:
    statements = [
        (TYPE, SKOS + "Concept"),
        (SKOS + "inScheme", scheme),
        *_preferred(_headings(concept, languages)),
    ]
    for name, variants in (("altLabel", concept.variants), ("hiddenLabel", concept.hidden_labels)):
        for language, texts in variants.items():
            statements += [(SKOS + name, _label(text, language)) for text in texts]
    for text in concept.notations:
        statements.append((SKOS + "notation", Literal(text)))
    for name in ("broader", "narrower", "related"):
        for uri in concept.links.get(name, ()):
            if uri in live:
                statements.append((SKOS + name, uri))
    return Description(concept.uri, statements)


def _preferred(labels: dict[str, str]) -> list[Statement]:
    return [(SKOS + "prefLabel", _label(text, language)) for language, text in labels.items()]


def _label(text: str, language: str) -> Literal:
    return Literal(text, None if language == _UNTAGGED else language)
