"""Writes matches or candidates as SSSOM/TSV, with its metadata in the opening lines."""

import hashlib
import io
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from rameau_skos._alignment.proposals import Pairing, Target, in_words
from rameau_skos._rdf.terms import PROJECT, SKOS
from rameau_skos._support.language import Language, current_language, message
from rameau_skos._tables.writing import CsvDialect, Layout, names_workbook, write_table
from rameau_skos._vocabulary.alignments import sssom

_COLUMNS = (
    *("subject_id", "subject_label", "predicate_id", "object_id", "object_label"),
    *("mapping_justification", "confidence", "comment", "other"),
)
_NAMESPACE = re.compile(r".*[/#:](?=.)")


def write_sssom(
    pairings: list[Pairing], title: str, license: str, file: IO[bytes], path: Path | None
) -> None:
    """Write a mapping set, with the title and licence of what the places were aligned with."""
    prefixes, language = {"semapv": sssom.SEMAPV, "skos": SKOS}, current_language()
    rows = _table(pairings, prefixes, language)
    in_english = rows if language == "en" else _table(pairings, prefixes, "en")
    metadata = {
        # The same matches have the same name, whenever they are made and in any language.
        "mapping_set_id": f"{PROJECT}alignment/{hashlib.sha256(in_english).hexdigest()[:16]}",
        "mapping_set_title": title,
        "mapping_tool": "rameau-skos",
        "license": license or sssom.UNSPECIFIED_LICENSE,
    }
    lines = ["curie_map:", *(f"  {name}: {_quoted(prefixes[name])}" for name in sorted(prefixes))]
    lines += [f"{key}: {_quoted(value)}" for key, value in metadata.items()]
    if names_workbook(path):
        layout = Layout([[f"#{line}"] for line in lines])
        write_table(file, path, _COLUMNS, _rows(pairings, prefixes, language), layout=layout)
    else:
        file.write("".join(f"#{line}\n" for line in lines).encode() + rows)


def _table(pairings: list[Pairing], prefixes: dict[str, str], language: Language) -> bytes:
    table = io.BytesIO()
    rows = _rows(pairings, prefixes, language)
    write_table(table, None, _COLUMNS, rows, CsvDialect("\t", line_end="\n"))
    return table.getvalue()


def _rows(
    pairings: list[Pairing], prefixes: dict[str, str], language: Language
) -> Iterator[tuple[object, ...]]:
    for place, targets, reasons, confidence, justification, kind in pairings:
        comment = in_words(reasons, language)
        if not confidence:
            comment = message("left open: {reason}", reason=comment).in_language(language)
        for target in targets:
            yield (
                _curie(place.uri, "place", prefixes),
                _cell(place.label),
                f"skos:{kind}Match",
                _curie(target.uri, "other", prefixes),
                _cell(target.label),
                f"semapv:{justification}",
                confidence or round(sssom.OPEN / len(targets), 2),
                _cell(comment),
                _other(target),
            )


def _other(target: Target) -> str:
    """Put the position and the INSEE code in one cell, so that no spreadsheet sees numbers."""
    pairs = [f"insee={target.insee}"] if target.insee else []
    if target.position:
        pairs[:0] = f"latitude={target.position[0]}", f"longitude={target.position[1]}"
    return "|".join(pairs)


def _curie(uri: str, stem: str, prefixes: dict[str, str]) -> str:
    """Shorten a URI, adding its prefix to `prefixes`. An unknown one is named after `stem`."""
    for known in (prefixes, sssom.USUAL_PREFIXES):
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
    return " ".join(text.split())


def _quoted(text: str) -> str:
    """Write a value in YAML. Quote it only if need be, since a spreadsheet doubles quotes."""
    is_plain = re.fullmatch(r"https?://[\w./#%~-]+|[A-Za-z][\w-]{5,}", text)
    return text if is_plain else json.dumps(_cell(text), ensure_ascii=False)
