"""Finds where a query stops being SPARQL.

Oxigraph reports the furthest character that it looked at, and the last keyword that it tried there.
That can be several words past the fault, and the keyword is seldom what the user meant.
"""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable
from itertools import accumulate

from rameau_skos._rdf.sparql_masking import masked
from rameau_skos._support.language import tr

Parser = Callable[[str], SyntaxError | None]

# Wider than any keyword, so that trying one at a word never reaches the next word.
_GAP = " " * 24
_WORD = re.compile(r"[{}]|[^\s{}]+")
_POSITION = re.compile(r"error at (\d+):(\d+):")
_PREFIX = re.compile(r"(?<![\w:?$.%-])([A-Za-z][\w-]*):")
_FILLED_STRING = re.compile(r"""(["'])_*\1(?![^\W_])""")  # not one that runs into the next's text
_STRAY = re.compile(r"""(?<!\\)["']|[“”‘’«»\u00ad\u200b\u2060]|[^\S \t\r\n]""")
_WORDS_IN_TRIPLE = 3
_SHOWN_AROUND = 60


def explain(query: str, error_in: Parser, usual_prefixes: Iterable[str]) -> str | None:
    """Say where and why the query is wrong, or return None if that cannot be found."""
    mask = masked(query)
    # The mask has filled each string that is closed, so that any other quote stands out.
    if stray := _STRAY.search(_FILLED_STRING.sub(lambda string: " " * len(string[0]), mask)):
        return _pointing_at(query, stray.start(), _why_stray(stray[0]))
    declared = {*usual_prefixes, *re.findall(r"(?i)\bPREFIX\s+([\w.-]*):", mask)}
    for prefix in _PREFIX.finditer(mask):
        if prefix[1] not in declared:
            cause = tr("the prefix {prefix} is not declared", prefix=prefix[0])
            return _pointing_at(query, prefix.start(), cause)

    spans = [word.span() for word in _WORD.finditer(mask)]
    words = [query[start:end] for start, end in spans]
    rank, said = _first_unread(words, error_in)
    if rank is None:
        return None
    if "variable that is unbound" in said:
        select = re.search(r"(?i)\bSELECT\b", mask)
        cause = tr("SELECT has a variable that is neither grouped nor aggregated")
        return _pointing_at(query, select.start() if select else 0, cause)
    end_of_previous = spans[rank - 1][1] if rank else 0
    if rank == len(words):
        return _pointing_at(query, end_of_previous, tr("it ends too early"))
    signs = {".": tr("a full stop is missing here"), ";": tr("a semicolon is missing here")}
    for sign, cause in signs.items():
        # Said only if the sign mends the query, or at least lets the next triple be read.
        later, _ = _first_unread([*words[:rank], sign, *words[rank:]], error_in)
        if later is None or later > rank + _WORDS_IN_TRIPLE:
            return _pointing_at(query, end_of_previous, cause)
    return _pointing_at(query, spans[rank][0], tr("it cannot be read from here on"))


def _why_stray(character: str) -> str:
    if character in "\"'":
        return tr("this quote is not closed")
    if character.isspace() or not character.isprintable():
        return tr("an invisible character, U+{code:04X}, stands here", code=ord(character))
    return tr("a text needs straight quotes")


def _first_unread(words: list[str], error_in: Parser) -> tuple[int | None, str]:
    """Return the rank of the word at which the parser gives up, if it does, and its own message."""
    text = "".join(word + _GAP for word in words)
    error = error_in(text)
    position = _POSITION.match(str(error.msg)) if error else None
    if not (error and position):
        return None, ""
    lines_before = text.split("\n")[: int(position[1]) - 1]
    offset = sum(len(line) + 1 for line in lines_before) + int(position[2]) - 1
    ends = list(accumulate(len(word) + len(_GAP) for word in words))
    return bisect_right(ends, offset), str(error.msg)


def _pointing_at(query: str, offset: int, cause: str) -> str:
    """Word the error, and show its line with a pointer under the character at `offset`."""
    *earlier, before = query[:offset].split("\n")
    after = query[offset:].partition("\n")[0]
    line, column = len(earlier) + 1, len(before) + 1
    before = before[-_SHOWN_AROUND:]
    shown = (before + after[:_SHOWN_AROUND]).replace("\t", " ").rstrip()
    pointer = " " * len(before) + "^"
    opening = tr(
        "The query is not valid SPARQL, at line {line}, column {column}: {cause}",
        line=line,
        column=column,
        cause=cause,
    )
    return f"{opening}\n  {shown}\n  {pointer}"
