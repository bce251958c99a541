"""Writes decisions as SSSOM/TSV, with its metadata in the opening lines."""

import csv
import hashlib
import io
import json
import re
from collections.abc import Iterator
from typing import IO, NamedTuple

from rameau_skos._alignment.proposals import Decision, Target, reason_in_words
from rameau_skos._rdf.terms import PROJECT, SKOS
from rameau_skos._support.language import current_language, tr, using_language
from rameau_skos._support.plain_text import as_text
from rameau_skos._vocabulary.alignments.sssom import OPEN, UNSPECIFIED_LICENSE, USUAL_PREFIXES

_COLUMNS = (
    *("subject_id", "subject_label", "predicate_id", "object_id", "object_label"),
    *("mapping_justification", "confidence", "comment", "other"),
)
_SEMAPV = "https://w3id.org/semapv/vocab/"
_NAMESPACE = re.compile(r".*[/#:](?=.)")


class Source(NamedTuple):
    """What the places were aligned with."""

    title: str
    license: str


def write_sssom(decisions: list[Decision], source: Source, file: IO[bytes]) -> None:
    prefixes = {"semapv": _SEMAPV, "skos": SKOS}
    rows = in_english = _table(decisions, prefixes)
    if current_language() != "en":
        with using_language("en"):
            in_english = _table(decisions, prefixes)
    metadata = {
        # The same matches have the same name, whenever they are made and in any language.
        "mapping_set_id": f"{PROJECT}alignment/{hashlib.sha256(in_english).hexdigest()[:16]}",
        "mapping_set_title": source.title,
        "mapping_tool": "rameau-skos",
        "license": source.license or UNSPECIFIED_LICENSE,
    }
    lines = ["curie_map:", *(f"  {name}: {_quoted(prefixes[name])}" for name in sorted(prefixes))]
    lines += [f"{key}: {_quoted(value)}" for key, value in metadata.items()]
    file.write("".join(f"#{line}\n" for line in lines).encode() + rows)


def _table(decisions: list[Decision], prefixes: dict[str, str]) -> bytes:
    table = io.StringIO()
    writer = csv.writer(table, delimiter="\t", lineterminator="\n")
    writer.writerow(_COLUMNS)
    for decision in decisions:
        writer.writerows(_rows(decision, prefixes))
    return table.getvalue().encode()


def _rows(decision: Decision, prefixes: dict[str, str]) -> Iterator[list[object]]:
    place = decision.place
    reason = reason_in_words(decision.reason)
    for target in decision.targets:
        yield [
            _curie(place.uri, "place", prefixes),
            _cell(place.label),
            f"skos:{decision.relation}",
            _curie(target.uri, "other", prefixes),
            _cell(target.label),
            f"semapv:{decision.justification}",
            decision.confidence or round(OPEN / len(decision.targets), 2),
            _cell(reason if decision.is_match else tr("left open: {reason}", reason=reason)),
            _other(target),
        ]


def _other(target: Target) -> str:
    """In one cell, where no spreadsheet takes them for numbers."""
    pairs = [f"insee={target.insee}"] if target.insee else []
    if target.position:
        pairs[:0] = f"latitude={target.position[0]}", f"longitude={target.position[1]}"
    return "|".join(pairs)


def _curie(uri: str, stem: str, prefixes: dict[str, str]) -> str:
    """`prefixes` gains what it needs."""
    for known in (prefixes, USUAL_PREFIXES):
        for name, namespace in known.items():
            if uri.startswith(namespace) and uri != namespace:
                prefixes[name] = namespace
                return f"{name}:{uri[len(namespace) :]}"
    match = _NAMESPACE.match(uri)
    namespace = match[0] if match else uri
    name = stem if stem not in prefixes else f"{stem}{len(prefixes)}"
    prefixes[name] = namespace
    return f"{name}:{uri[len(namespace) :]}"


def _cell(text: str) -> str:
    return as_text(" ".join(text.split()))


def _quoted(text: str) -> str:
    """As YAML, of which JSON is a part. A spreadsheet would double needless quotes."""
    is_plain = re.fullmatch(r"https?://[\w./#%~-]+|[A-Za-z][\w-]{5,}", text)
    return text if is_plain else json.dumps(" ".join(text.split()), ensure_ascii=False)
