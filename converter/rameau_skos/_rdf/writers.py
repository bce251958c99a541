"""Writes Turtle, N-Triples, RDF/XML and JSON-LD, one subject at a time.

The libraries' writers either hold the whole graph or give no control of the layout.
"""

import json
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from rameau_skos._rdf.terms import RDF, TYPE, XSD, Description, Literal, Term
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import tr

Prefixes = Mapping[str, str]
_Key = TypeVar("_Key")
_Text = TypeVar("_Text")

_NOT_AN_IRI = "_<"  # the first character of a blank node, and of a triple term
_LOCAL_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_-]*")
_ESCAPED = re.compile('["\\\\\x00-\x1f\x7f-\x9f\u2028\u2029]')
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
_XML_NAME_AT_END = re.compile(r"[A-Za-z_À-ÖØ-öø-˿Ͱ-ͽ\u037f-\u1fff\u3001-\ud7ff][\w.-]{0,500}$")
_XML_ESCAPED = re.compile('[&<>"\r\x7f-\x9f\u2028\u2029]')
_XML_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_RDFXML_SYNTAX = {
    RDF + name
    for name in ("RDF", "Description", "ID", "about", "parseType", "resource", "nodeID", "li")
}
_BARE = {
    XSD + "integer": re.compile("0|-?[1-9][0-9]{0,14}"),
    XSD + "boolean": re.compile("true|false"),
}
_WIDTH = 100


class Writer(ABC):
    separator = b""  # between two pieces
    closing = b""

    def __init__(self, prefixes: Prefixes) -> None:
        self._prefixes = dict(sorted(prefixes.items()))
        self._by_namespace = {namespace: prefix for prefix, namespace in prefixes.items()}

    def opening(self) -> bytes:
        return b""

    @abstractmethod
    def piece(self, descriptions: Iterable[Description]) -> bytes:
        """Write some subjects. The bytes depend on no others, so any process can make them."""

    def _prefixed(self, iri: str) -> str | None:
        start, sign, name = iri.rpartition("#" if "#" in iri else "/")
        prefix = self._by_namespace.get(start + sign)
        return f"{prefix}:{name}" if prefix and _LOCAL_NAME.fullmatch(name) else None


class NTriples(Writer):
    def piece(self, descriptions: Iterable[Description]) -> bytes:
        lines = []
        for subject, statements in descriptions:
            node = subject if subject[0] in _NOT_AN_IRI else f"<{subject}>"
            for predicate, value in statements:
                if not isinstance(value, str):
                    lines.append(f"{node} <{predicate}> {_in_full(value)} .\n".encode())
                elif value[0] in _NOT_AN_IRI:
                    lines.append(f"{node} <{predicate}> {value} .\n".encode())
                else:
                    lines.append(f"{node} <{predicate}> <{value}> .\n".encode())
        return b"".join(lines)


class Turtle(Writer):
    def opening(self) -> bytes:
        lines = (f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in self._prefixes.items())
        return "".join(lines).encode()

    def piece(self, descriptions: Iterable[Description]) -> bytes:
        nodes = _Memo(self._term)
        predicates: dict[str, str] = _Memo(lambda iri: "a" if iri == TYPE else self._term(iri))
        texts, was_short = [], False
        for subject, statements in descriptions:
            lines: dict[str, str] = {}
            repeats: dict[str, list[str]] = {}
            for predicate, value in statements:
                term = nodes[value] if isinstance(value, str) or value.datatype else _in_full(value)
                if predicate not in lines:
                    lines[predicate] = f"{predicates[predicate]} {term}"
                elif predicate in repeats:
                    repeats[predicate].append(term)
                else:
                    repeats[predicate] = [lines[predicate], term]
            for predicate in repeats:
                comma = ", " if predicate == TYPE else ",\n        "
                lines[predicate] = comma.join(repeats[predicate])
            text = f"{nodes[subject]} {' ; '.join(lines.values())} .\n"
            # Small helper nodes take a line each, so that the concepts stand out.
            is_short = len(text) <= _WIDTH and text.count("\n") == 1
            if not is_short:
                body = " ;\n    ".join(lines.values())
                text = f"\n{nodes[subject]} {body} .\n"
            elif not was_short:
                text = "\n" + text
            texts.append(text.encode())
            was_short = is_short
        return b"".join(texts)

    def statement(self, predicate: str, value: Term) -> str:
        """Write a predicate and its object, for a list of changes."""
        return f"{'a' if predicate == TYPE else self._term(predicate)} {self._term(value)}"

    def _term(self, value: Term) -> str:
        if isinstance(value, str):
            return value if value[0] in _NOT_AN_IRI else self._prefixed(value) or f"<{value}>"
        if not value.datatype:
            return _in_full(value)
        if _is_bare(value):
            return value.text
        return f"{_quoted(value.text)}^^{self._term(value.datatype)}"


class RdfXml(Writer):
    closing = b"</rdf:RDF>\n"

    def opening(self) -> bytes:
        declared = (f'\n    xmlns:{name}="{_xml(iri)}"' for name, iri in self._prefixes.items())
        return f'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF{"".join(declared)}>\n'.encode()

    def piece(self, descriptions: Iterable[Description]) -> bytes:
        tags = _Memo(self._tags)
        texts = []
        for subject, statements in descriptions:
            lines = [f"  <rdf:Description {_xml_node('about', subject)}>\n"]
            for predicate, value in statements:
                start, end = tags[predicate]
                if not isinstance(value, str):
                    lines.append(f"{start}{_xml_literal(value)}{end}")
                elif value[0] in _NOT_AN_IRI or "&" in value:
                    lines.append(f"{start} {_xml_node('resource', value)}/>\n")
                else:
                    lines.append(f'{start} rdf:resource="{value}"/>\n')
            lines.append("  </rdf:Description>\n")
            texts.append("".join(lines).encode())
        return b"".join(texts)

    def _tags(self, predicate: str) -> tuple[str, str]:
        """Return the start tag, left open for attributes, and the end tag."""
        name = _XML_NAME_AT_END.search(predicate)
        if not name or predicate in _RDFXML_SYNTAX:
            raise _unwritable("RDF/XML", tr("the property <{predicate}>", predicate=predicate))
        namespace = predicate[: name.start()]
        prefix = self._by_namespace.get(namespace)
        declaration = "" if prefix else f' xmlns:ns="{_xml(namespace)}"'
        tag = f"{prefix or 'ns'}:{name[0]}"
        return f"    <{tag}{declaration}", f"</{tag}>\n"


class JsonLd(Writer):
    separator = b","
    closing = b"\n  ]\n}\n"

    def opening(self) -> bytes:
        context = json.dumps(self._prefixes, indent=2, ensure_ascii=False).replace("\n", "\n  ")
        return f'{{\n  "@context": {context},\n  "@graph": ['.encode()

    def piece(self, descriptions: Iterable[Description]) -> bytes:
        names = _Memo(self._name)
        texts = []
        for subject, statements in descriptions:
            members: dict[str, list[str]] = {}
            for predicate, value in statements:
                if not isinstance(value, str):
                    key, item = names[predicate], self._literal(value)
                elif predicate == TYPE:
                    key, item = "@type", f'"{names[value]}"'
                else:
                    key, item = names[predicate], f'{{"@id": "{names[value]}"}}'
                if key in members:
                    members[key].append(item)
                else:
                    members[key] = [item]
            lines = [f'\n    {{\n      "@id": "{names[subject]}"']
            for key, items in members.items():
                lines.append(f'"{key}": {items[0] if len(items) == 1 else _json_array(items)}')
            texts.append((",\n      ".join(lines) + "\n    }").encode())
        return b",".join(texts)

    def _name(self, node: str) -> str:
        if node[0] == "<":
            raise _unwritable("JSON-LD", tr("the triple term {node}", node=node))
        return self._prefixed(node) or node

    def _literal(self, value: Literal) -> str:
        if language := value.language:
            language, _, direction = language.partition("--")
            more = direction and f', "@direction": "{direction}"'
            return f'{{"@value": {_quoted(value.text)}, "@language": "{language}"{more}}}'
        if not value.datatype:
            return _quoted(value.text)
        if _is_bare(value):
            return value.text
        return f'{{"@value": {_quoted(value.text)}, "@type": "{self._name(value.datatype)}"}}'


class _Memo(dict[_Key, _Text]):
    """Spells each term once. Looking one up again costs far less than a call."""

    def __init__(self, spell: Callable[[_Key], _Text]) -> None:
        self._spell = spell

    def __missing__(self, key: _Key) -> _Text:
        text = self[key] = self._spell(key)
        return text


def _is_bare(value: Literal) -> bool:
    """Tell whether Turtle and JSON can write a literal with no quotes."""
    pattern = _BARE.get(value.datatype or "")
    return bool(pattern and pattern.fullmatch(value.text))


def _in_full(value: Literal) -> str:
    if value.language:
        return f"{_quoted(value.text)}@{value.language}"
    return f"{_quoted(value.text)}^^<{value.datatype}>" if value.datatype else _quoted(value.text)


def _quoted(text: str) -> str:
    """Write a string literal, which Turtle, N-Triples and JSON all escape alike."""
    if not text.isprintable() or '"' in text or "\\" in text:
        text = _ESCAPED.sub(lambda match: _ESCAPES.get(match[0]) or f"\\u{ord(match[0]):04X}", text)
    return f'"{text}"'


def _json_array(items: list[str]) -> str:
    return "[\n        " + ",\n        ".join(items) + "\n      ]"


def _xml_node(attribute: str, node: str) -> str:
    if node[0] == "<":
        raise _unwritable("RDF/XML", tr("the triple term {node}", node=node))
    if node[0] == "_":
        return f'rdf:nodeID="{node[2:]}"'
    return f'rdf:{attribute}="{node.replace("&", "&amp;")}"'


def _xml_literal(value: Literal) -> str:
    """Write the rest of the start tag, and the content."""
    if language := value.language:
        if "--" in language:
            raise _unwritable("RDF/XML", tr("the direction in @{language}", language=language))
        return f' xml:lang="{language}">{_xml(value.text)}'
    if value.datatype:
        return f' rdf:datatype="{_xml(value.datatype)}">{_xml(value.text)}'
    return f">{_xml(value.text)}"


def _xml(text: str) -> str:
    if text.isprintable() and not ("&" in text or "<" in text or ">" in text or '"' in text):
        return text
    if found := _NOT_IN_XML.search(text):
        raise _unwritable(
            "RDF/XML",
            tr("the character U+{code:04X} in {text!r}", code=ord(found[0]), text=text[:60]),
        )
    return _XML_ESCAPED.sub(lambda match: _XML_ESCAPES.get(match[0]) or f"&#{ord(match[0])};", text)


def _unwritable(syntax: str, what: str) -> InputError:
    return InputError(
        tr(
            "{syntax} has no way to write {what}. Turtle and N-Triples do.",
            syntax=syntax,
            what=what,
        )
    )
