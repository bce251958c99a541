"""Refuses the RDF documents on which a parser would take all the time or memory."""

import mmap
import re
from typing import IO

from pyoxigraph import RdfFormat

from rameau_skos._documents import limits
from rameau_skos._documents.opening import Document
from rameau_skos._support.errors import InputError

_ENTITY = re.compile(rb"""<!ENTITY\s+(?:%\s+)?(\S+)\s+(?:"([^"]*)"|'([^']*)'|(SYSTEM|PUBLIC))""")
_LONGEST_ENTITY = 10_000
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
            raise InputError(f"{name}:{line}: {limits.TOO_DEEP}.")


def _too_deep_at(levels: re.Pattern[bytes], data: mmap.mmap) -> int | None:
    depth = 0
    for match in levels.finditer(data):
        if match.lastindex == 2:
            depth -= 1
        elif match.lastindex == 1 and (depth := depth + 1) > limits.NESTING:
            return match.start()
    return None


def refuse_dangerous_entities(document: Document) -> None:
    """Ontology editors abbreviate namespaces with entities, so short internal ones are let by."""
    sizes: dict[bytes, int] = {}
    for name, double, single, external in _ENTITY.findall(document.head):
        text = double or single
        sizes[name] = len(text) + sum(sizes.get(n, 0) for n in re.findall(rb"&([^;]+);", text))
        if external or sizes[name] > _LONGEST_ENTITY:
            raise InputError(
                f"{document.name}: the XML entity {name.decode(errors='replace')} is external "
                "or too long, and is not expanded."
            )
