"""The concept scheme, which credits the source of its records."""

from rameau_skos._mapping.naming import Names
from rameau_skos._mapping.options import Options, Wording
from rameau_skos._model.identifiers import Key
from rameau_skos._model.sources import Source
from rameau_skos._model.spelling import clean
from rameau_skos._rdf.terms import DCTERMS, SKOS, TYPE, VANN, Description, Literal, Statement


def describe_scheme(options: Options, names: Names, top_concepts: list[Key]) -> Description:
    sources = names.sources
    title = options.title or _title(sources, options.topics)
    description = options.description or _description(sources)
    statements: list[Statement] = [(TYPE, SKOS + "ConceptScheme")]
    statements += [(DCTERMS + "title", text) for text in literals(title)]
    statements += [(DCTERMS + "description", text) for text in literals(description)]
    statements += [(DCTERMS + "creator", Literal(name)) for name in _creators(sources)]
    if license := options.license or sources[0].license:
        statements.append((DCTERMS + "license", license))
    if names.namespace:
        statements.append((VANN + "preferredNamespaceUri", Literal(names.namespace)))
    statements += [(SKOS + "hasTopConcept", names.record(key)) for key in top_concepts]
    return Description(names.scheme, statements)


def _title(sources: list[Source], topics: bool) -> dict[str, str]:
    french, english = _names(sources)
    if topics:
        return {"fr": f"{french} : lieux et sujets", "en": f"{english}: places and topics"}
    return {"fr": f"{french} : noms géographiques", "en": f"{english}: place names"}


def _description(sources: list[Source]) -> dict[str, str]:
    french, english = _names(sources)
    credit = f" ({', '.join(_creators(sources))})" if _creators(sources) else ""
    return {
        "fr": f"Notices d'autorité converties en SKOS. Source : {french}{credit}.",
        "en": f"Authority records converted to SKOS. Source: {english}{credit}.",
    }


def _names(sources: list[Source]) -> tuple[str, str]:
    return ", ".join(s.title_fr for s in sources), ", ".join(s.title_en for s in sources)


def _creators(sources: list[Source]) -> list[str]:
    return list(dict.fromkeys(source.creator for source in sources if source.creator))


def literals(wording: Wording) -> list[Literal]:
    texts = {"fr": wording} if isinstance(wording, str) else wording
    return [Literal(clean(text), language) for language, text in sorted(texts.items())]
