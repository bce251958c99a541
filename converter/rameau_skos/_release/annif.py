"""Annif's two files. It reads no variant in a CSV, and would take a dump's stubs for subjects."""

import csv
from collections.abc import Container, Iterable
from itertools import chain
from pathlib import Path

from msgspec import Struct

from rameau_skos._rdf import syntaxes
from rameau_skos._rdf.terms import SKOS, TYPE, Description, Literal, Statement
from rameau_skos._support.plain_text import as_text


class AnnifConcept(Struct, array_like=True, gc=False):
    """What Annif has a use for, of a concept's texts by language and of its links."""

    uri: str
    labels: dict[str, str]
    variants: dict[str, list[str]]
    hidden_labels: dict[str, list[str]]
    notations: list[str]
    links: dict[str, list[str]]  # by the name of their property


def write_table(path: Path, concepts: Iterable[AnnifConcept], languages: list[str]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["uri", "notation", *(f"label_{language}" for language in languages)])
        for concept in concepts:
            labels = (as_text(concept.labels.get(language, "")) for language in languages)
            writer.writerow([concept.uri, "", *labels])


def write_skos(
    path: Path,
    concepts: Iterable[AnnifConcept],
    live: Container[str],
    scheme: str,
    titles: dict[str, str],
) -> None:
    """Write the scheme and its live concepts, less their links to any others."""
    opening = Description(scheme, [(TYPE, SKOS + "ConceptScheme"), *_preferred(titles)])
    described = (_describe(concept, live, scheme) for concept in concepts)
    with path.open("wb") as file:
        syntaxes.write(chain([opening], described), "turtle", {"skos": SKOS}, file)


def _describe(concept: AnnifConcept, live: Container[str], scheme: str) -> Description:
    statements = [
        (TYPE, SKOS + "Concept"),
        (SKOS + "inScheme", scheme),
        *_preferred(concept.labels),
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
    return Literal(text, None if language == "und" else language)
