"""The labels of the ontology's terms and of the code lists' values."""

from functools import cache

import pyoxigraph

from rameau_skos._rdf.terms import LABEL, PROJECT, RS, SKOS, TYPE, Literal, Statement
from rameau_skos._resources import VOCAB, code_list

DOMAIN = PROJECT + "domain/"


@cache
def domain_codes() -> frozenset[str]:
    return frozenset(row["code"] for row in code_list("domains"))


@cache
def labelled_terms() -> dict[str, list[Statement]]:
    """What a dump says about each term that it uses, so that it can be shown on its own."""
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


def _labels(row: dict[str, str]) -> list[Statement]:
    return [(LABEL, Literal(row[language], language)) for language in ("fr", "en")]
