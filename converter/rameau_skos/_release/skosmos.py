"""A release as a vocabulary in the configuration of Skosmos."""

import json
from pathlib import Path

from rameau_skos._rdf import syntaxes
from rameau_skos._rdf.terms import DCTERMS, SKOS, TRUE, TYPE, Description, Literal, Statement
from rameau_skos._release.descriptions import VOID
from rameau_skos._support.language import tr, tr_plural
from rameau_skos._vocabulary.blocks import Properties
from rameau_skos._vocabulary.graph import Naming
from rameau_skos._vocabulary.index import Index

SKOSMOS = "http://purl.org/net/skosmos#"

_PREFIXES = {"dcterms": DCTERMS, "skosmos": SKOSMOS, "void": VOID}
# That of the configuration that Skosmos comes with. It is not defined here, since in one that has
# no categories, a first would take all the other vocabularies off the list.
_CATEGORY = "#cat_general"
_OUTSIDE_THE_TREE = """
    WITH RECURSIVE tree (uri) AS (
        SELECT value FROM json_each(?)
        UNION SELECT lower FROM broader JOIN tree ON upper = tree.uri
    )
    SELECT count(*) FROM concept WHERE state = 'live' AND kind != 'Reference' AND uri NOT IN tree
"""


def count_outside_the_tree(index: Index, scheme: Properties) -> int:
    """Count the live concepts that are under no top concept."""
    tops = [top for top in scheme.get(SKOS + "hasTopConcept", []) if isinstance(top, str)]
    return int(index.rows(_OUTSIDE_THE_TREE, json.dumps(tops))[0][0])


def write_skosmos(
    path: Path,
    left_out: int,
    scheme: Properties,
    names: Naming,
    languages: list[str],
    dump_url: str,
) -> None:
    statements: list[Statement] = [(TYPE, SKOSMOS + "Vocabulary"), (TYPE, VOID + "Dataset")]
    statements += [(DCTERMS + "title", title) for title in scheme[DCTERMS + "title"]]
    statements += [(SKOSMOS + "language", Literal(language)) for language in languages]
    statements += [
        (DCTERMS + "subject", _CATEGORY),
        (SKOSMOS + "defaultLanguage", Literal(languages[0])),
        (SKOSMOS + "shortName", Literal(names.sources[0].code.upper())),
        (VOID + "uriSpace", Literal(names.namespace)),
        (SKOSMOS + "mainConceptScheme", names.scheme),
        (SKOSMOS + "sparqlGraph", names.scheme),
    ]
    statements += [(VOID + "dataDump", dump_url)] if dump_url else []
    if not left_out:
        statements.append((SKOSMOS + "showTopConcepts", TRUE))
    with path.open("wb") as file:
        # Skosmos takes a vocabulary's short id from this fragment.
        syntaxes.write(
            [Description(f"#{names.sources[0].code}", statements)], "turtle", _PREFIXES, file
        )
        advice = tr(
            "If your configuration has categories, dcterms:subject must name one of them, or "
            "Skosmos will not list this vocabulary."
        )
        file.write(f"\n# {advice}\n".encode())
        if left_out:
            file.write(_why_no_tree(left_out).encode())


def _why_no_tree(left_out: int) -> str:
    cause = tr_plural(
        left_out,
        "The tree of top concepts is not shown, since it would leave out {count:,} concept.",
        "The tree of top concepts is not shown, since it would leave out {count:,} concepts.",
    )
    remedy = tr(
        'For records, the setting top-concepts = "parentless" puts all that have no broader one '
        "in it."
    )
    return f"\n# {cause}\n# {remedy}\n"
