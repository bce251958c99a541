"""Annif's two files. It reads no variant in a CSV, and would take a dump's stubs for subjects."""

import csv
from collections.abc import Container, Iterable
from itertools import chain, starmap
from pathlib import Path

from rameau_skos._rdf import syntaxes
from rameau_skos._rdf.terms import SKOS, TYPE, Description, Literal, Statement
from rameau_skos._support.plain_text import as_text


def statements_of(
    labels: dict[str, str],
    texts: dict[str, dict[str, list[str]]],
    notations: list[str],
    links: dict[str, list[str]],
) -> list[Statement]:
    """State what Annif has a use for. `texts` and `links` are by the name of their property."""
    statements = _preferred(labels)
    for name in ("altLabel", "hiddenLabel"):
        for language, found in texts.get(name, {}).items():
            statements += [(SKOS + name, _label(text, language)) for text in found]
    statements += [(SKOS + "notation", Literal(text)) for text in notations]
    for name in ("broader", "narrower", "related"):
        statements += [(SKOS + name, uri) for uri in links.get(name, ())]
    return statements


def write_csv(
    path: Path, concepts: Iterable[tuple[str, dict[str, str]]], languages: list[str]
) -> None:
    """Write a row for each concept, from its URI and its preferred labels by language."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["uri", "notation", *(f"label_{language}" for language in languages)])
        for uri, labels in concepts:
            writer.writerow([uri, "", *(as_text(labels.get(tag, "")) for tag in languages)])


def write_skos(
    path: Path,
    concepts: Iterable[tuple[str, list[Statement]]],
    live: Container[str],
    scheme: str,
    titles: dict[str, str],
) -> None:
    """Write the scheme and its live concepts, less their links to any others."""

    def describe(uri: str, statements: list[Statement]) -> Description:
        kept = [pair for pair in statements if isinstance(pair[1], Literal) or pair[1] in live]
        return Description(uri, [(TYPE, SKOS + "Concept"), (SKOS + "inScheme", scheme), *kept])

    opening = Description(scheme, [(TYPE, SKOS + "ConceptScheme"), *_preferred(titles)])
    with path.open("wb") as file:
        syntaxes.write(
            chain([opening], starmap(describe, concepts)), "turtle", {"skos": SKOS}, file
        )


def _preferred(labels: dict[str, str]) -> list[Statement]:
    return [(SKOS + "prefLabel", _label(text, language)) for language, text in labels.items()]


def _label(text: str, language: str) -> Literal:
    return Literal(text, None if language == "und" else language)
