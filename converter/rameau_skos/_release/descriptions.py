"""A release in VoID and DCAT, and as a vocabulary of Skosmos."""

from pathlib import Path
from typing import Any

from rameau_skos._documents.release_folder import STEM
from rameau_skos._mapping.naming import Names
from rameau_skos._rdf.terms import (
    DCAT,
    DCTERMS,
    PREFIXES,
    RS,
    SKOS,
    TRUE,
    TYPE,
    XSD,
    Description,
    Literal,
    Statement,
    integer,
)
from rameau_skos._release.snapshot import Snapshot

VOID = "http://rdfs.org/ns/void#"
SKOSMOS = "http://purl.org/net/skosmos#"
PAV = "http://purl.org/pav/"
USED_PREFIXES = {name: PREFIXES[name] for name in ("dcat", "dcterms", "rs", "skos", "xsd")} | {
    "pav": PAV,
    "skosmos": SKOSMOS,
    "void": VOID,
}

_MEDIA = "https://www.iana.org/assignments/media-types/"
_DUMPS = {
    ".ttl": "text/turtle",
    ".nt": "application/n-triples",
    ".rdf": "application/rdf+xml",
    ".jsonld": "application/ld+json",
}
_OTHERS = {".ndjson": "application/json", ".csv": "text/csv", ".geojson": "application/geo+json"}


def release_iri(scheme: str, version: str) -> str:
    return f"{scheme.rstrip('/#')}/release/{version}"


def describe_release(
    graph: Snapshot, names: Names, manifest: dict[str, Any], folder: Path, base_url: str
) -> list[Description]:
    """With no base URL, the files' addresses are relative to the description's own."""
    iri, counts, scheme = manifest["uri"], manifest["counts"], graph.about(names.scheme)
    statements: list[Statement] = [(TYPE, VOID + "Dataset"), (TYPE, DCAT + "Dataset")]
    for name in ("title", "description", "creator", "license"):
        statements += [(DCTERMS + name, value) for value in scheme.get(DCTERMS + name, [])]
    statements += [(DCTERMS + "source", s.namespace) for s in names.sources if s.namespace]
    statements += [(DCTERMS + "rights", Literal(_credit(names, manifest), "fr"))]
    for predicate, key in ((DCTERMS + "modified", "modified"), (PAV + "retrievedOn", "retrieved")):
        statements += (
            [(predicate, Literal(manifest[key], None, XSD + "date"))] if manifest[key] else []
        )
    statements.append((DCAT + "version", Literal(manifest["version"])))
    if previous := manifest["previous"]:
        statements.append((DCAT + "previousVersion", previous["uri"]))
    statements += [
        (VOID + "rootResource", names.scheme),
        (VOID + "vocabulary", SKOS),
        (VOID + "vocabulary", RS),
        (VOID + "triples", integer(counts["triples"])),
        (VOID + "entities", integer(counts["concepts"])),
        (VOID + "classPartition", f"{iri}/concepts"),
    ]
    statements += [(VOID + "uriSpace", Literal(names.namespace))] if names.namespace else []
    every_concept = counts["concepts"] + counts["stubs"] + counts["deprecated"]
    nodes = [
        Description(
            f"{iri}/concepts",
            [(VOID + "class", SKOS + "Concept"), (VOID + "entities", integer(every_concept))],
        )
    ]
    if previous:
        nodes.append(
            Description(previous["uri"], [(DCAT + "version", Literal(previous["version"]))])
        )

    for path in sorted(folder.iterdir()):
        suffix = Path(path.name.removesuffix(".gz")).suffix
        is_dump = suffix in _DUMPS and path.name.startswith(STEM)
        if is_dump or suffix in _OTHERS:
            url = base_url + path.name
            statements += [(VOID + "dataDump", url)] if is_dump else []
            statements.append((DCAT + "distribution", f"{iri}/{path.name}"))
            nodes.append(
                Description(
                    f"{iri}/{path.name}", _distribution(path, url, (_DUMPS | _OTHERS)[suffix])
                )
            )
    return [Description(iri, statements), *nodes]


def _distribution(path: Path, url: str, media_type: str) -> list[Statement]:
    statements: list[Statement] = [
        (TYPE, DCAT + "Distribution"),
        (DCAT + "downloadURL", url),
        (DCAT + "mediaType", _MEDIA + media_type),
        (DCAT + "byteSize", Literal(str(path.stat().st_size), None, XSD + "nonNegativeInteger")),
    ]
    if path.suffix == ".gz":
        statements.append((DCAT + "compressFormat", _MEDIA + "application/gzip"))
    return statements


def _credit(names: Names, manifest: dict[str, Any]) -> str:
    """The Licence Ouverte asks for the source and its date."""
    sources = " ; ".join(", ".join(filter(None, (s.creator, s.title_fr))) for s in names.sources)
    dates = {
        "Dernière modification": manifest["modified"],
        "Données récupérées": manifest["retrieved"],
    }
    return " ".join(
        [f"Source : {sources}.", *(f"{what} le {day}." for what, day in dates.items() if day)]
    )


def describe_for_skosmos(
    graph: Snapshot, names: Names, languages: list[str], base_url: str
) -> list[Description]:
    titles = graph.about(names.scheme)[DCTERMS + "title"]
    statements: list[Statement] = [(TYPE, SKOSMOS + "Vocabulary"), (TYPE, VOID + "Dataset")]
    statements += [(DCTERMS + "title", title) for title in titles]
    statements += [(SKOSMOS + "language", Literal(language)) for language in languages]
    statements += [
        (SKOSMOS + "defaultLanguage", Literal(languages[0])),
        (SKOSMOS + "shortName", Literal(names.sources[0].code.upper())),
        (VOID + "uriSpace", Literal(names.namespace)),
        (SKOSMOS + "mainConceptScheme", names.scheme),
        (SKOSMOS + "sparqlGraph", names.scheme),
        (SKOSMOS + "showTopConcepts", TRUE),
    ]
    statements += [(VOID + "dataDump", f"{base_url}{STEM}.ttl")] if base_url else []
    # Skosmos takes a vocabulary's short id from this fragment.
    return [Description(f"#{names.sources[0].code}", statements)]
