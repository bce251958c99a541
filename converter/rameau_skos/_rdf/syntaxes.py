"""Turtle, N-Triples, RDF/XML and JSON-LD, written one subject at a time.

The libraries' writers either hold the whole graph or give no control of the layout.
"""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path
from typing import IO, NamedTuple

from rameau_skos._rdf.terms import TYPE, XSD, Description, Literal, Statement, Term
from rameau_skos._support.errors import UsageError
from rameau_skos._support.files import format_by_suffix

Prefixes = Mapping[str, str]

SUFFIXES = {
    ".ttl": "turtle",
    ".nt": "nt",
    ".rdf": "rdfxml",
    ".xml": "rdfxml",
    ".owl": "rdfxml",
    ".jsonld": "jsonld",
    ".json": "jsonld",
}
_LOCAL_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_-]*")
_ESCAPED = re.compile('["\\\\\x00-\x1f\x7f-\x9f\u2028\u2029]')
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
_XML_ESCAPED = re.compile('[&<>"\r\x7f-\x9f\u2028\u2029]')
_XML_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
_BARE = {
    XSD + "integer": re.compile("0|-?[1-9][0-9]{0,14}"),
    XSD + "boolean": re.compile("true|false"),
}
_WIDTH = 100


def syntax_for(path: Path | None, named: str | None) -> str:
    if named and named not in SYNTAXES:
        raise UsageError(f'Unknown syntax "{named}". Use one of: {", ".join(SYNTAXES)}.')
    return named or format_by_suffix(path, SUFFIXES, "--to") or "turtle"


def write(
    descriptions: Iterable[Description], syntax: str, prefixes: Prefixes, stream: IO[bytes]
) -> None:
    opening, subjects, _, closing = SYNTAXES[syntax]
    texts = map(str.encode, chain([opening(prefixes)], subjects(descriptions, prefixes), [closing]))
    while batch := list(islice(texts, 512)):
        stream.write(b"".join(batch))


def render(descriptions: Iterable[Description], syntax: str, prefixes: Prefixes) -> bytes:
    """A piece of a document, for `write_pieces`."""
    return b"".join(map(str.encode, SYNTAXES[syntax].subjects(descriptions, prefixes)))


def write_pieces(
    pieces: Iterable[bytes], syntax: str, prefixes: Prefixes, stream: IO[bytes]
) -> None:
    opening, _, separator, closing = SYNTAXES[syntax]
    stream.write(opening(prefixes).encode())
    for rank, piece in enumerate(filter(None, pieces)):
        stream.write(separator.encode() + piece if rank and separator else piece)
    stream.write(closing.encode())


def _ntriples(descriptions: Iterable[Description], _: Prefixes) -> Iterator[str]:
    for subject, statements in descriptions:
        lines = []
        for predicate, value in statements:
            if isinstance(value, str):
                lines.append(f"<{subject}> <{predicate}> <{value}> .\n")
                continue
            text, language, datatype = value.text, value.language, value.datatype
            suffix = f"@{language}" if language else f"^^<{datatype}>" if datatype else ""
            lines.append(f"<{subject}> <{predicate}> {_quoted(text)}{suffix} .\n")
        yield "".join(lines)


def _turtle_opening(prefixes: Prefixes) -> str:
    return "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in sorted(prefixes.items()))


def _turtle(descriptions: Iterable[Description], prefixes: Prefixes) -> Iterator[str]:
    name = _abbreviator(prefixes, "<{}>")

    def literal(value: Literal) -> str:
        text, language, datatype = value.text, value.language, value.datatype
        if not datatype:
            return f"{_quoted(text)}@{language}" if language else _quoted(text)
        return text if _is_bare(text, datatype) else f"{_quoted(text)}^^{name(datatype)}"

    was_short = False
    for subject, statements in descriptions:
        groups: dict[str, list[str]] = {}
        for predicate, value in statements:
            groups.setdefault(predicate, []).append(
                name(value) if isinstance(value, str) else literal(value)
            )
        lines = [
            "a " + ", ".join(terms)
            if predicate == TYPE
            else name(predicate) + " " + ",\n        ".join(terms)
            for predicate, terms in groups.items()
        ]
        text = f"{name(subject)} {' ; '.join(lines)} .\n"
        # Small helper nodes take a line each, so that the concepts stand out.
        is_short = len(text) <= _WIDTH and text.count("\n") == 1
        if not is_short:
            text = name(subject) + " " + " ;\n    ".join(lines) + " .\n"
        yield text if is_short and was_short else "\n" + text
        was_short = is_short


def _rdfxml_opening(prefixes: Prefixes) -> str:
    namespaces = "".join(f'\n    xmlns:{p}="{_xml(iri)}"' for p, iri in sorted(prefixes.items()))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF{namespaces}>\n'


def _rdfxml(descriptions: Iterable[Description], prefixes: Prefixes) -> Iterator[str]:
    name = _abbreviator(prefixes, "{}")

    def element(predicate: str, value: Term) -> str:
        if isinstance(value, str):
            return f'    <{name(predicate)} rdf:resource="{_xml(value)}"/>\n'
        text, language, datatype = value.text, value.language, value.datatype
        attribute = f' xml:lang="{language}"' if language else ""
        attribute += f' rdf:datatype="{datatype}"' if datatype else ""
        return f"    <{name(predicate)}{attribute}>{_xml(text)}</{name(predicate)}>\n"

    for subject, statements in descriptions:
        body = "".join([element(predicate, value) for predicate, value in statements])
        yield f'  <rdf:Description rdf:about="{_xml(subject)}">\n{body}  </rdf:Description>\n'


def _jsonld_opening(prefixes: Prefixes) -> str:
    context = json.dumps(dict(sorted(prefixes.items())), indent=2, ensure_ascii=False)
    return '{\n  "@context": ' + context.replace("\n", "\n  ") + ',\n  "@graph": ['


def _jsonld(descriptions: Iterable[Description], prefixes: Prefixes) -> Iterator[str]:
    name = _abbreviator(prefixes, "{}")

    def term(value: Term) -> str:
        if isinstance(value, str):
            return f'{{"@id": "{name(value)}"}}'
        text, language, datatype = value.text, value.language, value.datatype
        if language:
            return f'{{"@value": {_quoted(text)}, "@language": "{language}"}}'
        if datatype and not _is_bare(text, datatype):
            return f'{{"@value": {_quoted(text)}, "@type": "{name(datatype)}"}}'
        return text if datatype else _quoted(text)

    def member(predicate: str, values: list[Term]) -> str:
        if predicate == TYPE:
            key, items = "@type", [f'"{name(str(value))}"' for value in values]
        else:
            key, items = name(predicate), list(map(term, values))
        if len(items) == 1:
            return f'      "{key}": {items[0]}'
        return f'      "{key}": [\n        ' + ",\n        ".join(items) + "\n      ]"

    separator = "\n"
    for subject, statements in descriptions:
        members = ",\n".join([member(*pair) for pair in _grouped(statements).items()])
        yield f'{separator}    {{\n      "@id": "{name(subject)}",\n{members}\n    }}'
        separator = ",\n"


class _Syntax(NamedTuple):
    opening: Callable[[Prefixes], str]
    subjects: Callable[[Iterable[Description], Prefixes], Iterator[str]]
    separator: str = ""  # between two pieces
    closing: str = ""


SYNTAXES = {
    "turtle": _Syntax(_turtle_opening, _turtle),
    "nt": _Syntax(lambda _: "", _ntriples),
    "rdfxml": _Syntax(_rdfxml_opening, _rdfxml, closing="</rdf:RDF>\n"),
    "jsonld": _Syntax(_jsonld_opening, _jsonld, ",", "\n  ]\n}\n"),
}


def _abbreviator(prefixes: Prefixes, in_full: str) -> Callable[[str], str]:
    by_namespace = {namespace: prefix for prefix, namespace in prefixes.items()}

    @lru_cache(maxsize=1024)
    def name(iri: str) -> str:
        cut = max(iri.rfind("#"), iri.rfind("/")) + 1
        prefix = by_namespace.get(iri[:cut])
        if prefix and _LOCAL_NAME.fullmatch(iri, cut):
            return f"{prefix}:{iri[cut:]}"
        return in_full.format(iri)

    return name


def _is_bare(text: str, datatype: str | None) -> bool:
    """Whether Turtle and JSON can write it with no quotes."""
    return datatype in _BARE and bool(_BARE[datatype or ""].fullmatch(text))


def _grouped(statements: list[Statement]) -> dict[str, list[Term]]:
    groups: dict[str, list[Term]] = {}
    for predicate, value in statements:
        groups.setdefault(predicate, []).append(value)
    return groups


def _quoted(text: str) -> str:
    """A string literal, which Turtle, N-Triples and JSON all escape alike."""
    if not text.isprintable() or '"' in text or "\\" in text:
        text = _ESCAPED.sub(lambda match: _ESCAPES.get(match[0]) or f"\\u{ord(match[0]):04X}", text)
    return f'"{text}"'


def _xml(text: str) -> str:
    return _XML_ESCAPED.sub(lambda match: _XML_ESCAPES.get(match[0]) or f"&#{ord(match[0])};", text)
