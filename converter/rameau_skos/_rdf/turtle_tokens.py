"""Prepares Turtle and its kin for a lenient parser, which is both too strict and too lax for us."""

import mmap
import re
from typing import NamedTuple

from rameau_skos._rdf.screening import disguised

_ESCAPE = rb"\\(?:u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8})"
_IN_TAG = rb"[\w\x80-\xff-]"
_SOUND = (
    rb"<[#-;=?-Z_a-z]*+>[ .\n]*+",  # the commonest token, which this matches sooner
    rb"""[^"'<#@\\]++|<<|<[^>\r\n\\]*+(?:%s[^>\r\n\\]*+)*>""" % _ESCAPE,
    rb'"""(?:[^"\\]++|\\.|"(?!""))*+"""',
    rb"'''(?:[^'\\]++|\\.|'(?!''))*+'''",
    rb""""(?:[^"\\\r\n]++|\\.)*+"|'(?:[^'\\\r\n]++|\\.)*+'|#[^\r\n]*+|\\.""",
    # A prefixed name or a blank node can follow a tag with no space.
    rb"@(?:[A-Za-z]++(?:-[A-Za-z0-9]+)*(?:--ltr|--rtl)?(?!%s)|(?=%s*+:)|(?!%s))" % ((_IN_TAG,) * 3),
)
# One match takes in many sound tokens, so that Python has little to do for a sound file.
_TOKENS = re.compile(
    rb"(?s)(?:%s){1,500}|@(?P<tag>%s+)|(?P<iri><[^>\r\n]*>)|(?P<unclosed>.)"
    % (b"|".join(_SOUND), _IN_TAG)
)
_BACKSLASH = re.compile(rb"(?!%s)\\" % _ESCAPE)


class TurtleSurvey(NamedTuple):
    # Other spellings for the bad tags and IRIs at which the parser would stop, by their extents.
    respellings: dict[tuple[int, int], bytes]
    # A lenient parser would take the next statements for the rest of such a text or IRI.
    has_unclosed_term: bool


def survey(data: mmap.mmap) -> TurtleSurvey:
    respellings = {}
    for token in _TOKENS.finditer(data):
        if token.lastgroup == "tag":
            tag = token["tag"].decode(errors="replace")
            respellings[token.span("tag")] = disguised(tag).encode()
        elif token.lastgroup == "iri":
            respellings[token.span()] = _BACKSLASH.sub(rb"\\u005C", token[0])
        elif token.lastgroup == "unclosed":
            return TurtleSurvey({}, has_unclosed_term=True)
    return TurtleSurvey(respellings, has_unclosed_term=False)
