"""Refuses the RDF documents on which a parser would take all the time or memory."""

import mmap
import re
from typing import IO

from pyoxigraph import RdfFormat

from rameau_skos._documents import limits
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import tr

_ENTITY = re.compile(rb"""<!ENTITY\s+(?:%\s+)?(\S+)\s+(?:"([^"]*)"|'([^']*)'|(SYSTEM|PUBLIC))""")
_REFERENCE = re.compile(rb"&([^\s#&;]{1,200});")
_ESCAPED_AMPERSAND = re.compile(rb"&#(?:0*38|x0*26);")
_EXTERNAL_DTD = re.compile(rb"<!DOCTYPE\s+\S+\s+(?:SYSTEM|PUBLIC)")
_PREDEFINED = (b"amp", b"lt", b"gt", b"quot", b"apos")
_LONGEST_ENTITY = 10_000
_DEEPEST_ENTITY = 16
_GROWTH = 10  # of a whole file, by all its entities
# The first group opens a level and the second closes one. The rest is passed over.
_LEVELS = {
    RdfFormat.RDF_XML.name: re.compile(
        rb"(?s)<(?:!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)|([^!?/][^<>]*+(?<!/)>)|(/))"
    ),
    RdfFormat.JSON_LD.name: re.compile(rb""""(?:[^"\\]++|\\.)*+"?|([\[{])|([\]}])"""),
}
# In Turtle and its kin, only triple terms cost the parser any stack.
_TRIPLE_TERMS = re.compile(
    rb"(?s)(<<)|(>>)|<[^<>\s]*+>|#[^\r\n]*+|\\."
    rb"|(?:\"\"\"(?:[^\\]|\\.)*?\"\"\"|'''(?:[^\\]|\\.)*?''')"
    rb"""|"(?:[^"\\\n]++|\\.)*+"?|'(?:[^'\\\n]++|\\.)*+'?"""
)


def refuse_deep_nesting(name: str, file: IO[bytes], syntax: RdfFormat) -> None:
    file.flush()
    with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        if syntax.name not in _LEVELS and data.find(b"<<") < 0:
            return
        position = _too_deep_at(_LEVELS.get(syntax.name, _TRIPLE_TERMS), data)
        if position is not None:
            line = data[:position].count(b"\n") + 1
            raise InputError(
                tr(
                    "{file}:{line}: {cause}.",
                    file=name,
                    line=line,
                    cause=limits.TOO_DEEP,
                )
            )


def _too_deep_at(levels: re.Pattern[bytes], data: mmap.mmap) -> int | None:
    depth = 0
    for match in levels.finditer(data):
        if match.lastindex == 2:
            depth -= 1
        elif match.lastindex == 1 and (depth := depth + 1) > limits.NESTING:
            return match.start()
    return None


def refuse_dangerous_entities(name: str, file: IO[bytes]) -> None:
    """Ontology editors abbreviate namespaces with entities, so short internal ones are let by."""
    file.flush()
    with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        if data.find(b"<!DOCTYPE") >= 0 and (entity := _dangerous_entity(data)):
            raise InputError(
                tr(
                    "{name}: the XML entity {entity} is external or too long, and is not expanded.",
                    name=name,
                    entity=entity.decode(errors="replace"),
                )
            )


def _dangerous_entity(data: mmap.mmap) -> bytes | None:
    texts: dict[bytes, bytes] = {}
    for name, double, single, external in _ENTITY.findall(data):
        text = _ESCAPED_AMPERSAND.sub(b"&", double or single)
        if external or b"ENTITY" in text or b"&#37;" in text:
            return bytes(name)
        # Parsers differ on which of two declarations holds.
        texts[name] = texts.get(name, b"") + text
    sizes = {name: len(text) for name, text in texts.items()}
    for _ in range(_DEEPEST_ENTITY):
        before = sizes
        sizes = {
            name: len(text) + sum(before.get(inner, 0) for inner in _REFERENCE.findall(text))
            for name, text in texts.items()
        }
    for name, size in sizes.items():
        if size > _LONGEST_ENTITY or size != before[name]:
            return name

    has_external_dtd = bool(_EXTERNAL_DTD.search(data))
    room = max(limits.EXPANSION_FREE_BYTES, _GROWTH * len(data))
    for reference in _REFERENCE.finditer(data):
        name = reference[1]
        room -= sizes.get(name, 0)
        # What a DTD that is never fetched would define, a parser drops without a word.
        if room < 0 or (has_external_dtd and name not in sizes and name not in _PREDEFINED):
            return bytes(name)
    return None
