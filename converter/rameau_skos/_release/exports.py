"""The vocabulary as other tools want it: JSKOS, Annif's two files and GeoJSON."""

import re
import sqlite3
from collections import Counter
from collections.abc import Container, Iterable
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from msgspec import json, msgpack

from rameau_skos._rdf.terms import DCTERMS, MATCHES, SKOS, Literal, is_blank
from rameau_skos._release import annif
from rameau_skos._release.geometries import geometry_of
from rameau_skos._release.linked_places import write_geojson
from rameau_skos._support.database import spare_memory
from rameau_skos._vocabulary.blocks import Properties
from rameau_skos._vocabulary.concepts import texts
from rameau_skos._vocabulary.graph import Naming
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.index_rows import Described

_CONTEXT = "https://gbv.github.io/jskos/context.json"
# JSKOS gives these properties the names that SKOS does.
_TEXTS = {
    name: SKOS + name
    for name in (
        *("altLabel", "hiddenLabel", "definition", "scopeNote", "note", "editorialNote"),
        *("historyNote", "changeNote", "example"),
    )
}
_LINKS = {
    name: SKOS + name for name in ("broader", "narrower", "related", "inScheme", "topConceptOf")
}
_DAY = re.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}")

_unpack_for_annif = msgpack.Decoder(annif.AnnifConcept).decode


class ExportRow(NamedTuple):
    """What the exports hold of one concept. Workers make it."""

    uri: str
    state: str
    is_located: bool
    for_annif: bytes  # a packed AnnifConcept
    jskos: bytes
    languages: list[str]  # of its preferred labels
    changed: str  # the later of its two dates, or nothing


class Exports:
    """Takes the concepts in any order, and writes them in that of their URIs."""

    def __init__(self, database: sqlite3.Connection, formats: frozenset[str]) -> None:
        self.formats = formats
        self.last_change = ""
        self.states: Counter[str] = Counter()
        self._languages: Counter[str] = Counter()
        self._db = database
        spare_memory(database)
        database.execute("CREATE TABLE export (uri, state, is_located, for_annif, jskos)")

    def add(self, rows: list[ExportRow]) -> None:
        self.last_change = max([self.last_change, *(row.changed for row in rows)])
        self.states.update(row.state for row in rows)
        self._languages.update(language for row in rows for language in row.languages)
        self._db.executemany("INSERT INTO export VALUES (?, ?, ?, ?, ?)", [row[:5] for row in rows])

    @property
    def languages(self) -> list[str]:
        """The languages of the preferred labels, the commonest first."""
        counts = self._languages
        return sorted(counts, key=lambda language: (-counts[language], language)) or ["fr"]

    def write(self, folder: Path, index: Index, scheme: Properties) -> None:
        self._db.execute("CREATE INDEX by_uri ON export (uri)")
        naming, titles = index.facts.naming, _one_by_language(scheme, DCTERMS + "title")
        live = dict(self._of_live("is_located"))  # whether each is located
        if "jskos" in self.formats:
            with (folder / "concepts.ndjson").open("wb") as file:
                lines = self._db.execute("SELECT jskos FROM export ORDER BY uri")
                file.writelines(line for (line,) in lines)
            (folder / "scheme.ndjson").write_bytes(_jskos_scheme(naming, titles, scheme))
        if "annif" in self.formats:
            self._write_for_annif(folder, live, naming.scheme, titles)
        located = [uri for uri, is_located in live.items() if is_located]
        if located and "geojson" in self.formats:
            with (folder / "places.geojson").open("wb") as file:
                write_geojson(filter(None, map(index.concept, located)), index, file)

    def _write_for_annif(
        self, folder: Path, live: Container[str], scheme: str, titles: dict[str, str]
    ) -> None:
        # Most vocabularies have one language, and need not be gone through for it.
        languages = self.languages
        if len(languages) > 1:
            languages = annif.shared_languages(self._for_annif())
        annif.write_table(folder / "annif.csv", self._for_annif(), languages)
        annif.write_skos(folder / "annif.ttl", self._for_annif(), live, scheme, titles, languages)

    def _for_annif(self) -> Iterable[annif.AnnifConcept]:
        return (_unpack_for_annif(packed) for _, packed in self._of_live("for_annif"))

    def _of_live(self, column: str) -> sqlite3.Cursor:
        query = f"SELECT uri, {column} FROM export WHERE state = 'live' ORDER BY uri"
        return self._db.execute(query)


def export_row(described: Described, formats: frozenset[str]) -> ExportRow:
    concept, about, block = described
    geometry, labels = geometry_of(about, block), _one_by_language(about, SKOS + "prefLabel")
    days = _day(about, DCTERMS + "created"), _day(about, DCTERMS + "modified")
    is_exported = "jskos" in formats or "annif" in formats
    exported = _exported(described, labels, geometry, *days) if is_exported else (b"", b"")
    return ExportRow(concept.uri, concept.state, bool(geometry), *exported, list(labels), max(days))


def _exported(
    described: Described, labels: dict[str, str], geometry: object, created: str, modified: str
) -> tuple[bytes, bytes]:
    """Return a concept as it is packed for Annif, and as a line of JSKOS."""
    concept, about, _ = described
    uri = concept.uri
    others = {name: _by_language(about, iri) for name, iri in _TEXTS.items() if iri in about}
    links = {name: _iris(about, iri) for name, iri in _LINKS.items() if iri in about}
    notations = texts(about, SKOS + "notation")
    item: dict[str, Any] = {
        "@context": _CONTEXT,
        "uri": uri,
        "type": [SKOS + "Concept"],
        "prefLabel": labels,
        **others,
        **{name: _jskos_set(targets) for name, targets in links.items()},
        "identifier": texts(about, DCTERMS + "identifier"),
        "notation": notations,
        "created": created,
        "modified": modified,
        "location": geometry,
        "deprecated": concept.is_deprecated,
        "replacedBy": _jskos_set(concept.successors),
        "mappings": [
            {"type": [iri], "from": {"memberSet": [{"uri": uri}]}, "to": {"memberSet": [to]}}
            for iri in MATCHES
            if iri in about
            for to in _jskos_set(_iris(about, iri))
        ],
        "_stub": concept.is_stub,  # JSKOS leaves names with an underscore to applications
    }
    variants, hidden = others.get("altLabel", {}), others.get("hiddenLabel", {})
    for_annif = msgpack.encode(annif.AnnifConcept(uri, labels, variants, hidden, notations, links))
    return for_annif, _json_line(item)


def _jskos_scheme(naming: Naming, titles: dict[str, str], about: Properties) -> bytes:
    item = {
        "@context": _CONTEXT,
        "uri": naming.scheme,
        "type": [SKOS + "ConceptScheme"],
        "prefLabel": titles,
        "definition": _by_language(about, DCTERMS + "description"),
        "license": _jskos_set(_iris(about, DCTERMS + "license")),
        "namespace": naming.namespace,
    }
    return _json_line(item)


def last_change_of(about: Properties) -> str:
    return max(_day(about, DCTERMS + name) for name in ("created", "issued", "modified"))


def _day(about: Properties, predicate: str) -> str:
    """Return the first value that is a date, less its time. In others' SKOS it can be anything."""
    for text in texts(about, predicate):
        with suppress(ValueError):
            if _DAY.match(text) and date.fromisoformat(text[:10]):
                return text[:10]
    return ""


def _by_language(about: Properties, predicate: str) -> dict[str, list[str]]:
    """Group the texts by language, with "und" for those that have none."""
    found: dict[str, list[str]] = {}
    for value in about.get(predicate, []):
        if isinstance(value, Literal):
            found.setdefault((value.language or "und").lower(), []).append(value.text)
    return found


def _one_by_language(about: Properties, predicate: str) -> dict[str, str]:
    return {language: found[0] for language, found in _by_language(about, predicate).items()}


def _iris(about: Properties, predicate: str) -> list[str]:
    values = about.get(predicate, [])
    return [value for value in values if isinstance(value, str) and not is_blank(value)]


def _jskos_set(uris: Iterable[str]) -> list[dict[str, str]]:
    return [{"uri": uri} for uri in uris]


def _json_line(item: dict[str, Any]) -> bytes:
    line = json.encode({key: value for key, value in item.items() if value})
    # Some readers of NDJSON break lines at these too.
    for sign in "\x85\u2028\u2029":
        line = line.replace(sign.encode(), b"\\u%04x" % ord(sign))
    return line + b"\n"
