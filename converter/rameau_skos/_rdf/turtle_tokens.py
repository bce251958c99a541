"""Prepares Turtle and its kin for a lenient parser, which is both too strict and too lax for us."""

import mmap
import re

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


def respellings(data: mmap.mmap) -> dict[tuple[int, int], bytes] | None:
    """Return, by extent, other spellings for the bad tags and IRIs at which the parser would stop.

    Return None if a text or an IRI is never closed: a lenient parser would take the next
    statements for the rest of it.
    """
    found = {}
    for token in _TOKENS.finditer(data):
        if token.lastgroup == "tag":
            found[token.span("tag")] = disguised(token["tag"].decode(errors="replace")).encode()
        elif token.lastgroup == "iri":
            found[token.span()] = _BACKSLASH.sub(rb"\\u005C", token[0])
        elif token.lastgroup == "unclosed":
            return None
    return found
