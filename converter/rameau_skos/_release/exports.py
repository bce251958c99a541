"""The vocabulary for tools that do not read RDF: JSKOS, Annif's CSV and GeoJSON."""

import csv
import io
import json
import re
from collections.abc import Iterator
from typing import IO, Any

from rameau_skos._rdf.terms import DCTERMS, GEOSPARQL, SKOS, Literal, Term
from rameau_skos._release.snapshot import Snapshot
from rameau_skos._support.plain_text import as_text

About = dict[str, list[Term]]

_CONTEXT = "https://gbv.github.io/jskos/context.json"
_TEXTS = (
    "altLabel",
    "hiddenLabel",
    "scopeNote",
    "note",
    "editorialNote",
    "historyNote",
    "changeNote",
    "example",
)
_SETS = ("broader", "narrower", "related", "inScheme", "topConceptOf")
_MAPPINGS = ("exactMatch", "closeMatch", "broadMatch", "narrowMatch", "relatedMatch")
_GEOMETRIES = {name.upper(): name for name in ("Point", "LineString", "Polygon", "MultiPolygon")}


def write_jskos(graph: Snapshot, states: dict[str, str], file: IO[bytes]) -> None:
    for uri, state in sorted(states.items()):
        about = graph.about(uri)
        item: dict[str, Any] = {"@context": _CONTEXT, "uri": uri, "type": [SKOS + "Concept"]}
        item["prefLabel"] = _one_by_language(about, SKOS + "prefLabel")
        item |= {name: _by_language(about, SKOS + name) for name in _TEXTS}
        item |= {name: _set(about, SKOS + name) for name in _SETS}
        item["identifier"] = _texts(about, DCTERMS + "identifier")
        item |= {name: _first(about, DCTERMS + name) for name in ("created", "modified")}
        item["location"] = next(_geometries(graph, about), None)
        item["deprecated"] = state == "deprecated"
        item["replacedBy"] = _set(about, DCTERMS + "isReplacedBy")
        item["mappings"] = [
            {
                "type": [SKOS + name],
                "from": {"memberSet": [{"uri": uri}]},
                "to": {"memberSet": [to]},
            }
            for name in _MAPPINGS
            for to in _set(about, SKOS + name)
        ]
        item["_stub"] = state == "stub"  # JSKOS leaves names with an underscore to applications
        file.write(_json_line(item))


def write_jskos_scheme(graph: Snapshot, scheme: str, namespace: str, file: IO[bytes]) -> None:
    about = graph.about(scheme)
    item = {
        "@context": _CONTEXT,
        "uri": scheme,
        "type": [SKOS + "ConceptScheme"],
        "prefLabel": _one_by_language(about, DCTERMS + "title"),
        "definition": _by_language(about, DCTERMS + "description"),
        "license": _set(about, DCTERMS + "license"),
        "namespace": namespace,
    }
    file.write(_json_line(item))


def write_annif(
    graph: Snapshot, states: dict[str, str], languages: list[str], file: IO[bytes]
) -> None:
    text = io.TextIOWrapper(file, "utf-8", newline="")
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["uri", "notation", *(f"label_{language}" for language in languages)])
    for uri in _live(states):
        labels = _one_by_language(graph.about(uri), SKOS + "prefLabel")
        writer.writerow([uri, "", *(as_text(labels.get(language, "")) for language in languages)])
    text.detach()


def write_geojson(graph: Snapshot, states: dict[str, str], file: IO[bytes]) -> None:
    file.write(b'{"type": "FeatureCollection", "features": [')
    separator = b"\n"
    for uri in sorted(
        {uri for uri, _ in graph.pairs(GEOSPARQL + "hasGeometry")} & set(_live(states))
    ):
        about = graph.about(uri)
        feature = {
            "type": "Feature",
            "id": uri,
            "geometry": next(_geometries(graph, about)),
            "properties": {"uri": uri, "name": _first(about, SKOS + "prefLabel")},
        }
        file.write(separator + _json_line(feature).rstrip())
        separator = b",\n"
    file.write(b"\n]}\n")


def _live(states: dict[str, str]) -> list[str]:
    return sorted(uri for uri, state in states.items() if state == "live")


def _geometries(graph: Snapshot, about: About) -> Iterator[dict[str, Any]]:
    for node in about.get(GEOSPARQL + "hasGeometry", []):
        name, _, rest = (_first(graph.about(node), GEOSPARQL + "asWKT") or "").partition("(")
        nested = re.sub(r"(-?[\d.]+) (-?[\d.]+)", r"[\1, \2]", f"({rest}").translate(
            str.maketrans("()", "[]")
        )
        coordinates = json.loads(nested)
        yield {
            "type": _GEOMETRIES[name],
            "coordinates": coordinates[0] if name == "POINT" else coordinates,
        }


def _texts(about: About, predicate: str) -> list[str]:
    return [value.text for value in about.get(predicate, []) if isinstance(value, Literal)]


def _first(about: About, predicate: str) -> str | None:
    return next(iter(_texts(about, predicate)), None)


def _by_language(about: About, predicate: str) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for value in about.get(predicate, []):
        if isinstance(value, Literal):
            found.setdefault((value.language or "und").lower(), []).append(value.text)
    return found


def _one_by_language(about: About, predicate: str) -> dict[str, str]:
    return {language: texts[0] for language, texts in _by_language(about, predicate).items()}


def _set(about: About, predicate: str) -> list[dict[str, str]]:
    return [{"uri": value} for value in about.get(predicate, []) if isinstance(value, str)]


def _json_line(item: dict[str, Any]) -> bytes:
    text = json.dumps({key: value for key, value in item.items() if value}, ensure_ascii=False)
    # Some readers of NDJSON break lines at these too.
    return (
        re.sub("[\x85\u2028\u2029]", lambda match: f"\\u{ord(match[0]):04x}", text).encode() + b"\n"
    )
