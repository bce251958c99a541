"""The labels of the ontology's terms and of the code lists' values."""

from functools import cache
from itertools import chain

import pyoxigraph

from rameau_skos._rdf.terms import (
    LABEL,
    PROJECT,
    RS,
    SKOS,
    TYPE,
    Block,
    Description,
    Literal,
    Statement,
)
from rameau_skos._support.resources import VOCAB, code_list

DOMAIN = PROJECT + "domain/"


@cache
def domain_codes() -> frozenset[str]:
    return frozenset(row["code"] for row in code_list("domains"))


@cache
def labelled_terms() -> dict[str, list[Statement]]:
    """Return what a dump says of each term that it uses, so that it can be shown alone."""
    terms: dict[str, list[Statement]] = {}
    for quad in pyoxigraph.parse(path=VOCAB / "ontology.ttl"):
        subject, label = quad.subject, quad.object
        if quad.predicate.value == LABEL and isinstance(label, pyoxigraph.Literal):
            assert isinstance(subject, pyoxigraph.NamedNode)
            terms.setdefault(subject.value, []).append(
                (LABEL, Literal(label.value, label.language))
            )
    for row in code_list("domains"):
        notation = (SKOS + "notation", Literal(row["code"]))
        terms[DOMAIN + row["code"]] = [(TYPE, RS + "Domain"), notation, *_labels(row)]
    for row in code_list("place-kinds"):
        terms[f"{PROJECT}kind/{row['code']}"] = [(TYPE, RS + "PlaceKind"), *_labels(row)]
    return terms


def terms_in(blocks: list[Block]) -> set[str]:
    """Return the labelled terms that these blocks use."""
    statements = chain.from_iterable(each.statements for block in blocks for each in block)
    return set(labelled_terms()).intersection(chain.from_iterable(statements))


def describe_terms(used: set[str]) -> list[Description]:
    terms = labelled_terms() if used else {}
    # The values of code lists have classes of their own.
    classes = {value for iri in used for _, value in terms[iri]}
    return [Description(iri, terms[iri]) for iri in sorted(terms) if iri in used or iri in classes]


def _labels(row: dict[str, str]) -> list[Statement]:
    return [(LABEL, Literal(row[language], language)) for language in ("fr", "en")]
