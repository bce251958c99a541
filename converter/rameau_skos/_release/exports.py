"""The vocabulary as other tools want it: JSKOS, Annif's two files and GeoJSON."""

import csv
import re
import sqlite3
from collections import Counter
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from msgspec import json

from rameau_skos._rdf.terms import DCTERMS, SKOS, Literal, is_blank
from rameau_skos._release.annif import write_skos_for_annif
from rameau_skos._release.geometries import geometry_of
from rameau_skos._release.linked_places import write_geojson
from rameau_skos._support.database import spare_memory
from rameau_skos._support.plain_text import as_text
from rameau_skos._vocabulary.blocks import About
from rameau_skos._vocabulary.concepts import texts
from rameau_skos._vocabulary.graph import Naming
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.index_rows import Described

_CONTEXT = "https://gbv.github.io/jskos/context.json"
_TEXTS = {
    SKOS + name: name
    for name in (
        *("altLabel", "hiddenLabel", "definition", "scopeNote", "note", "editorialNote"),
        *("historyNote", "changeNote", "example"),
    )
}
_SETS = {
    SKOS + name: name for name in ("broader", "narrower", "related", "inScheme", "topConceptOf")
}
_MAPPINGS = [SKOS + f"{kind}Match" for kind in ("exact", "close", "broad", "narrow", "related")]
_DAY = re.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}")


class ExportRow(NamedTuple):
    uri: str
    state: str
    labels: dict[str, str]  # by language
    changed: str  # the later of its two dates, or nothing
    jskos: bytes
    is_located: bool


class Exports:
    """Takes the concepts in any order, and writes them in that of their URIs."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self.last_change = ""
        self.states: Counter[str] = Counter()
        self._languages: Counter[str] = Counter()
        self._db = database
        spare_memory(database)
        database.execute("CREATE TABLE export (uri TEXT, state TEXT, labels, jskos, is_located)")

    def add(self, rows: list[ExportRow]) -> None:
        self.last_change = max([self.last_change, *(row.changed for row in rows)])
        self.states.update(row.state for row in rows)
        self._languages.update(language for row in rows for language in row.labels)
        self._db.executemany(
            "INSERT INTO export VALUES (?, ?, ?, ?, ?)",
            [
                (row.uri, row.state, json.encode(row.labels), row.jskos, row.is_located)
                for row in rows
            ],
        )

    @property
    def languages(self) -> list[str]:
        """Those of the preferred labels, the commonest first."""
        counts = self._languages
        return sorted(counts, key=lambda language: (-counts[language], language)) or ["fr"]

    def write(self, folder: Path, index: Index, scheme: About) -> None:
        naming = index.facts.naming
        self._db.execute("CREATE INDEX by_uri ON export (uri)")
        with (folder / "concepts.ndjson").open("wb") as file:
            file.writelines(
                row[0] for row in self._db.execute("SELECT jskos FROM export ORDER BY uri")
            )
        (folder / "scheme.ndjson").write_bytes(_jskos_scheme(naming, scheme))
        self._write_annif_csv(folder / "annif.csv")
        self._write_annif_skos(folder / "annif.ttl", naming, scheme)
        self._write_geojson(folder / "places.geojson", index)

    def _write_annif_csv(self, path: Path) -> None:
        languages = self.languages
        query = "SELECT uri, labels FROM export WHERE state = 'live' ORDER BY uri"
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(["uri", "notation", *(f"label_{language}" for language in languages)])
            for uri, packed in self._db.execute(query):
                labels = json.decode(packed)
                writer.writerow([uri, "", *(as_text(labels.get(tag, "")) for tag in languages)])

    def _write_annif_skos(self, path: Path, naming: Naming, scheme: About) -> None:
        live = {uri for (uri,) in self._db.execute("SELECT uri FROM export WHERE state = 'live'")}
        query = "SELECT jskos FROM export WHERE state = 'live' ORDER BY uri"
        lines = (jskos for (jskos,) in self._db.execute(query))
        titles = _one_by_language(scheme, DCTERMS + "title")
        with path.open("wb") as file:
            write_skos_for_annif(lines, live, naming.scheme, titles, file)

    def _write_geojson(self, path: Path, index: Index) -> None:
        query = "SELECT uri FROM export WHERE state = 'live' AND is_located ORDER BY uri"
        located = (index.concept(uri) for (uri,) in self._db.execute(query))
        with path.open("wb") as file:
            write_geojson(filter(None, located), index, file)


def export_row(described: Described) -> ExportRow:
    concept, about, block = described
    uri, geometry = concept.uri, geometry_of(about, block)
    labels = _one_by_language(about, SKOS + "prefLabel")
    created, modified = _day(about, DCTERMS + "created"), _day(about, DCTERMS + "modified")
    item: dict[str, Any] = {
        "@context": _CONTEXT,
        "uri": uri,
        "type": [SKOS + "Concept"],
        "prefLabel": labels,
        **{name: _by_language(about, iri) for iri, name in _TEXTS.items() if iri in about},
        **{name: _set(about, iri) for iri, name in _SETS.items() if iri in about},
        "identifier": texts(about, DCTERMS + "identifier"),
        "notation": texts(about, SKOS + "notation"),
        "created": created,
        "modified": modified,
        "location": geometry,
        "deprecated": concept.is_deprecated,
        "replacedBy": [{"uri": successor} for successor in concept.successors],
        "mappings": [
            {"type": [iri], "from": {"memberSet": [{"uri": uri}]}, "to": {"memberSet": [to]}}
            for iri in _MAPPINGS
            if iri in about
            for to in _set(about, iri)
        ],
        "_stub": concept.is_stub,  # JSKOS leaves names with an underscore to applications
    }
    changed = max(created, modified)
    return ExportRow(uri, concept.state, labels, changed, _json_line(item), bool(geometry))


def _jskos_scheme(naming: Naming, about: About) -> bytes:
    item = {
        "@context": _CONTEXT,
        "uri": naming.scheme,
        "type": [SKOS + "ConceptScheme"],
        "prefLabel": _one_by_language(about, DCTERMS + "title"),
        "definition": _by_language(about, DCTERMS + "description"),
        "license": _set(about, DCTERMS + "license"),
        "namespace": naming.namespace,
    }
    return _json_line(item)


def last_change_of(about: About) -> str:
    return max(_day(about, DCTERMS + name) for name in ("created", "issued", "modified"))


def _day(about: About, predicate: str) -> str:
    """Other people's dates can have a time, or be no date."""
    for text in texts(about, predicate):
        with suppress(ValueError):
            if _DAY.match(text) and date.fromisoformat(text[:10]):
                return text[:10]
    return ""


def _by_language(about: About, predicate: str) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for value in about.get(predicate, []):
        if isinstance(value, Literal):
            found.setdefault((value.language or "und").lower(), []).append(value.text)
    return found


def _one_by_language(about: About, predicate: str) -> dict[str, str]:
    return {language: found[0] for language, found in _by_language(about, predicate).items()}


def _set(about: About, predicate: str) -> list[dict[str, str]]:
    values = about.get(predicate, [])
    return [{"uri": value} for value in values if isinstance(value, str) and not is_blank(value)]


def _json_line(item: dict[str, Any]) -> bytes:
    line = json.encode({key: value for key, value in item.items() if value})
    # Some readers of NDJSON break lines at these too.
    for sign in "\x85\u2028\u2029":
        line = line.replace(sign.encode(), b"\\u%04x" % ord(sign))
    return line + b"\n"
