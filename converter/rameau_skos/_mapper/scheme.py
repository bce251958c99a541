"""The concept scheme."""

from rameau_skos._mapper.names import Names
from rameau_skos._model.identifiers import Key
from rameau_skos._model.text import clean
from rameau_skos._options import Options, Wording
from rameau_skos._rdf.terms import DCTERMS, SKOS, TYPE, VANN, Description, Literal, Statement

_TITLE = {"fr": "RAMEAU : noms géographiques", "en": "RAMEAU place names"}
_TITLE_WITH_TOPICS = {"fr": "RAMEAU : lieux et sujets", "en": "RAMEAU places and topics"}
_DESCRIPTION = {
    "fr": "Notices d'autorité RAMEAU de la Bibliothèque nationale de France, converties en SKOS.",
    "en": "RAMEAU authority records of the Bibliothèque nationale de France, converted to SKOS.",
}
_CREATOR = "Bibliothèque nationale de France"
_LICENCE_OUVERTE = "https://www.etalab.gouv.fr/licence-ouverte-open-licence"


def describe_scheme(options: Options, names: Names, top_concepts: list[Key]) -> Description:
    title = _literals(options.title or (_TITLE_WITH_TOPICS if options.topics else _TITLE))
    statements: list[Statement] = [(TYPE, SKOS + "ConceptScheme")]
    statements += [(DCTERMS + "title", text) for text in title]
    statements += [
        (DCTERMS + "description", text) for text in _literals(options.description or _DESCRIPTION)
    ]
    statements += [
        (DCTERMS + "creator", Literal(_CREATOR, "fr")),
        (DCTERMS + "license", options.license or _LICENCE_OUVERTE),
        (VANN + "preferredNamespaceUri", Literal(names.namespace)),
    ]
    statements += [(SKOS + "hasTopConcept", names.record(key)) for key in top_concepts]
    return Description(names.scheme, statements)


def _literals(wording: Wording) -> list[Literal]:
    texts = {"fr": wording} if isinstance(wording, str) else wording
    return [Literal(clean(text), language) for language, text in sorted(texts.items())]
