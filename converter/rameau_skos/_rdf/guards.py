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
    RdfFormat.JSON_LD.name: re.compile(
        rb"""([\[{])|([\]}])|(?:[^"\[\]{}]++|"[^"\\]*+(?:\\.[^"\\]*+)*+"?){1,100}"""
    ),
}
# In Turtle and its kin, only triple terms cost the parser any stack.
_TRIPLE_TERMS = re.compile(
    rb"(?s)(<<)|(>>)|<[^>\r\n]*+>?|#[^\r\n]*+|\\."
    rb"|(?:\"\"\"(?:[^\\]|\\.)*?\"\"\"|'''(?:[^\\]|\\.)*?''')"
    rb"""|"(?:[^"\\\n]++|\\.)*+"?|'(?:[^'\\\n]++|\\.)*+'?"""
)


def refuse_dangerous(name: str, file: IO[bytes], syntax: RdfFormat) -> None:
    """Refuse a document with dangerous XML entities, or one that is nested too deeply."""
    file.flush()
    with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        if syntax == RdfFormat.RDF_XML and (entity := _dangerous_entity(data)):
            raise InputError(
                tr(
                    "{name}: the XML entity {entity} is external or too long, and is not expanded.",
                    name=name,
                    entity=entity.decode(errors="replace"),
                )
            )
        if line := _line_too_deep(data, syntax):
            cause = limits.TOO_DEEP
            raise InputError(tr("{file}:{line}: {cause}.", file=name, line=line, cause=cause))


def _line_too_deep(data: mmap.mmap, syntax: RdfFormat) -> int | None:
    if syntax.name not in _LEVELS and data.find(b"<<") < 0:
        return None
    depth = 0
    for match in _LEVELS.get(syntax.name, _TRIPLE_TERMS).finditer(data):
        if match.lastindex == 2:
            depth -= 1
        elif match.lastindex == 1 and (depth := depth + 1) > limits.NESTING:
            return data[: match.start()].count(b"\n") + 1
    return None


def _dangerous_entity(data: mmap.mmap) -> bytes | None:
    """Name an entity that is external or too long. Ontology editors need short internal ones."""
    if data.find(b"<!DOCTYPE") < 0:
        return None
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
