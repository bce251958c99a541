"""Tells the syntax of a SPARQL query from its strings, IRIs and comments."""

import re

STRING = (
    r""""{3}(?:[^"\\]|\\.|"(?!""))*"{3}|"(?:[^"\\\n]|\\.)*"|"""
    r"""'{3}(?:[^'\\]|\\.|'(?!''))*'{3}|'(?:[^'\\\n]|\\.)*'"""
)
IRI = r'<[^<>"{}|^`\\\x00-\x20]*>'
COMMENT = r"\#[^\r\n]*"

_OPAQUE = re.compile(f"{STRING}|{IRI}|{COMMENT}", re.DOTALL)
_PROLOGUE = re.compile(r"(?:\s*(?:PREFIX\s*[\w.-]*:\s*<_*>|BASE\s*<_*>))*", re.IGNORECASE)
_CODE_POINT = re.compile(r"\\u([0-9A-Fa-f]{4})|\\U(000[0-9A-Fa-f]{5}|0010[0-9A-Fa-f]{4})")


def masked(query: str) -> str:
    """Blank a query's comments and fill its strings and IRIs, keeping its length."""

    def fill(match: re.Match[str]) -> str:
        text = match[0]
        return " " * len(text) if text[0] == "#" else text[0] + "_" * (len(text) - 2) + text[-1]

    return _OPAQUE.sub(fill, query)


def unescaped(query: str) -> str:
    return _CODE_POINT.sub(lambda match: chr(int(match[1] or match[2], 16)), query)


def split_prologue(query: str) -> tuple[str, str]:
    match = _PROLOGUE.match(masked(query))
    end = match.end() if match else 0
    return query[:end], query[end:]
