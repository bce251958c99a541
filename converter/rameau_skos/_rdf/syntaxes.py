"""Chooses among the RDF syntaxes, and writes a document in pieces."""

import re
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import IO, Literal

from rameau_skos._rdf.terms import Description
from rameau_skos._rdf.writers import JsonLd, NTriples, Prefixes, RdfXml, Turtle, Writer
from rameau_skos._support.errors import UsageError
from rameau_skos._support.files import format_by_suffix
from rameau_skos._support.language import tr

Syntax = Literal["turtle", "nt", "rdfxml", "jsonld"]

WRITERS: dict[str, type[Writer]] = {
    "turtle": Turtle,
    "nt": NTriples,
    "rdfxml": RdfXml,
    "jsonld": JsonLd,
}
MEDIA_TYPES = {
    "turtle": "text/turtle",
    "jsonld": "application/ld+json",
    "nt": "application/n-triples",
    "rdfxml": "application/rdf+xml",
}
SUFFIXES = {
    ".ttl": "turtle",
    ".nt": "nt",
    ".rdf": "rdfxml",
    ".xml": "rdfxml",
    ".owl": "rdfxml",
    ".jsonld": "jsonld",
    ".json": "jsonld",
}
_SUBJECTS_IN_PIECE = 512
_ONE_TRIPLE = re.compile(rb"(?:<[^<>]*>|_:\S+)\s+<[^<>]*>\s.*\.")


def syntax_for(path: Path | None, named: str | None, others: dict[str, str] | None = None) -> str:
    """Return the format that is named, or that the path's extension stands for.

    `others` are the caller's formats that are not RDF, by their extensions.
    """
    formats = SUFFIXES | (others or {})
    names = dict.fromkeys(formats.values())
    if named and named not in names:
        raise UsageError(
            tr(
                'Unknown syntax "{named}". Use one of: {choices}.',
                named=named,
                choices=", ".join(names),
            )
        )
    return named or format_by_suffix(path, formats, "--to") or "turtle"


def syntax_of(head: bytes) -> Syntax:
    """Return the syntax that we write which is nearest to that of a document with this start."""
    if re.match(rb'[\s\[]*\{\s*["}]', head):
        return "jsonld"
    if re.match(rb"\s*<(?:\?xml|!|[\w:.-]+\s)", head):
        return "rdfxml"
    lines = [line.strip() for line in head.splitlines()[:-1] or [head]]
    statements = (line for line in lines if line and not line.startswith(b"#"))
    return "nt" if all(map(_ONE_TRIPLE.fullmatch, statements)) else "turtle"


def write(
    descriptions: Iterable[Description], syntax: str, prefixes: Prefixes, stream: IO[bytes]
) -> None:
    writer, remaining = WRITERS[syntax](prefixes), iter(descriptions)
    batches = iter(lambda: list(islice(remaining, _SUBJECTS_IN_PIECE)), [])
    write_pieces(map(writer.piece, batches), writer, stream)


def write_pieces(pieces: Iterable[bytes], writer: Writer, stream: IO[bytes]) -> None:
    stream.write(writer.opening())
    for rank, piece in enumerate(filter(None, pieces)):
        if rank and writer.separator:
            stream.write(writer.separator)
        stream.write(piece)
    stream.write(writer.closing)


def as_ntriples(descriptions: Iterable[Description]) -> bytes:
    return NTriples({}).piece(descriptions)
