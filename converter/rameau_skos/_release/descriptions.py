"""A release in VoID and DCAT."""

from pathlib import Path
from typing import Any

from rameau_skos._documents.release_folder import STEM
from rameau_skos._mapping.options import Options
from rameau_skos._mapping.scheme import literals
from rameau_skos._model.sources import Source
from rameau_skos._rdf.labels import DESCRIPTIONS, TITLES
from rameau_skos._rdf.syntaxes import MEDIA_TYPES
from rameau_skos._rdf.terms import (
    DCAT,
    DCTERMS,
    PREFIXES,
    PROJECT,
    RS,
    SKOS,
    TYPE,
    XSD,
    Description,
    Literal,
    Statement,
    integer,
    is_blank,
)
from rameau_skos._release.dumps import DUMPS
from rameau_skos._support.file_names import entries_of
from rameau_skos._vocabulary.blocks import Properties
from rameau_skos._vocabulary.graph import Naming

VOID = "http://rdfs.org/ns/void#"
PAV = "http://purl.org/pav/"
USED_PREFIXES = {name: PREFIXES[name] for name in ("dcat", "dcterms", "rs", "skos", "xsd")} | {
    "pav": PAV,
    "void": VOID,
}

_IANA = "https://www.iana.org/assignments/media-types/"
_NDJSON = "application/x-ndjson"
_MEDIA_TYPES = {
    **{suffix: _IANA + MEDIA_TYPES[syntax] for suffix, syntax in DUMPS.items()},
    ".csv": _IANA + "text/csv",
    ".geojson": _IANA + "application/geo+json",
    ".ndjson": f"{PROJECT}media-type/{_NDJSON}",  # which IANA has not registered
}


def release_iri(scheme: str, version: str) -> str:
    return f"{scheme.rstrip('/#')}/release/{version}"


def needs_date_of_retrieval(names: Naming) -> bool:
    return any("licence-ouverte" in source.license for source in names.sources)


def scheme_as_published(stated: Properties, names: Naming, options: Options) -> Properties:
    """Give the scheme the title and the licence that it may lack. The settings outweigh both."""
    scheme = {p: [v for v in values if not is_blank(v)] for p, values in stated.items()}
    scheme[DCTERMS + "title"] = next(filter(None, map(scheme.get, TITLES)), [Literal(names.scheme)])
    scheme[DCTERMS + "description"] = next(filter(None, map(scheme.get, DESCRIPTIONS)), [])
    if license := names.sources[0].license:
        scheme.setdefault(DCTERMS + "license", [license])
    if options.title:
        scheme[DCTERMS + "title"] = list(literals(options.title))
    if options.description:
        scheme[DCTERMS + "description"] = list(literals(options.description))
    if options.license:
        scheme[DCTERMS + "license"] = [options.license]
    return scheme


def describe_release(
    scheme: Properties, names: Naming, manifest: dict[str, Any], folder: Path, base_url: str
) -> list[Description]:
    """Describe the release, and the files that are in its folder so far.

    With no base URL, their addresses are relative to the description's own.
    """
    iri, counts = manifest["uri"], manifest["counts"]
    sources = names.sources
    statements: list[Statement] = [(TYPE, VOID + "Dataset"), (TYPE, DCAT + "Dataset")]
    for name in ("title", "description", "creator", "license"):
        statements += [(DCTERMS + name, value) for value in scheme.get(DCTERMS + name, [])]
    statements += [(DCTERMS + "source", s.namespace) for s in sources if s.namespace]
    if rights := scheme.get(DCTERMS + "rights"):
        statements += [(DCTERMS + "rights", value) for value in rights]
    elif sources[0].creator:
        statements.append((DCTERMS + "rights", Literal(_credit(sources, manifest), "fr")))
    statements += [(DCTERMS + "source", credit["uri"]) for credit in manifest["alignments"]]
    statements += [
        (DCTERMS + "rights", _alignment_credit(credit)) for credit in manifest["alignments"]
    ]
    for predicate, key in ((DCTERMS + "modified", "modified"), (PAV + "retrievedOn", "retrieved")):
        if manifest[key]:
            statements.append((predicate, Literal(manifest[key], None, XSD + "date")))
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

    for path in entries_of(folder):
        suffix = Path(path.name.removesuffix(".gz")).suffix
        if suffix in _MEDIA_TYPES:
            node, url = f"{iri}/{path.name}", base_url + path.name
            if path.name.startswith(STEM):
                statements.append((VOID + "dataDump", url))
            statements.append((DCAT + "distribution", node))
            nodes.append(Description(node, _distribution(path, url, _MEDIA_TYPES[suffix])))
    return [Description(iri, statements), *nodes]


def _distribution(path: Path, url: str, media_type: str) -> list[Statement]:
    statements: list[Statement] = [
        (TYPE, DCAT + "Distribution"),
        (DCAT + "downloadURL", url),
        (DCAT + "mediaType", media_type),
        (DCAT + "byteSize", Literal(str(path.stat().st_size), None, XSD + "nonNegativeInteger")),
    ]
    if path.suffix == ".ndjson":
        statements.append((DCTERMS + "format", Literal(_NDJSON)))
    if path.suffix == ".gz":
        statements.append((DCAT + "compressFormat", _IANA + "application/gzip"))
    return statements


def _alignment_credit(credit: dict[str, str]) -> Literal:
    license = f", sous licence {credit['license']}" if credit["license"] else ""
    return Literal(f"Alignements : {credit['title']} ({credit['uri']}){license}", "fr")


def _credit(sources: list[Source], manifest: dict[str, Any]) -> str:
    """Name the sources and their dates, as the Licence Ouverte asks."""
    names = " ; ".join(
        dict.fromkeys(", ".join(filter(None, (s.creator, s.title_fr))) for s in sources)
    )
    dates = {
        "Dernière modification": manifest["modified"],
        "Données récupérées": manifest["retrieved"],
    }
    return " ".join(
        [f"Source : {names}.", *(f"{what} le {day}." for what, day in dates.items() if day)]
    )
