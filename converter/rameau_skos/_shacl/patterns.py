r"""Reads the regular expressions of XPath, which SHACL and SPARQL use, as Python's.

The two differ in `.`, `$`, `\s` and `\w`, and Python lacks `\p{Lu}`, `\i`, `\c` and the subtraction
in `[a-z-[aeiou]]`. What only Python has, such as a lookahead, is kept, as most engines keep it.

elementpath gives the sets of characters. It is slow to load and misreads some classes, such as
`[^a\D]` and `[\$]`, so it is not given whole patterns.
"""

import re
import sys
import warnings
from collections import deque
from functools import cache, lru_cache

from pyoxigraph import Literal, QuerySolutions, Store

from rameau_skos._shacl.shapes import UncoveredError
from rameau_skos._support.language import message

_SET = re.compile(r"\\(?:[pP]\{[^}]*\}|[pP][A-Z]|[dDwWiIcC])")
_TOKEN = re.compile(rf"{_SET.pattern}|\\.|\[:[a-z]+:\]|.", re.DOTALL)
_LEADING_FLAGS = re.compile(r"(?:\(\?([imsx]+)\))?")
_SPACES = {r"\s": r" \t\n\r", r"\S": r"\x00-\x08\x0b\x0c\x0e-\x1f!-\U0010ffff"}
_FLAGS = {"i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL, "x": 0, "q": 0}
_IN_REPLACEMENT = re.compile(r"\\([\\$])|\$([0-9]+)")


@lru_cache(maxsize=512)
def compiled(pattern: str, flags: str) -> re.Pattern[str]:
    """Compile a pattern, or raise an `UncoveredError` that quotes it."""
    try:
        with warnings.catch_warnings(action="ignore"):
            if "q" in flags:
                return re.compile(re.escape(pattern), sum(_FLAGS[flag] for flag in set(flags)))
            leading = _LEADING_FLAGS.match(pattern)
            assert leading
            given = {*flags, *(leading[1] or "")}
            tokens = deque(_TOKEN.findall(pattern, leading.end()))
            return re.compile(_translated(tokens, given), sum(_FLAGS[flag] for flag in given))
    except KeyError:
        cause = message('"{flags}" are not flags of a regular expression', flags=flags)
    except (re.error, IndexError, OverflowError):
        cause = message('"{text}" is no regular expression of the standard', text=pattern)
    raise UncoveredError(cause)


def replaced(text: str, pattern: str, replacement: str, flags: str) -> str:
    """Replace each match, as XPath's `replace` does: `$1` stands for the first group."""

    def expanded(match: re.Match[str]) -> str:
        def part(found: re.Match[str]) -> str:
            number, rest = found[2], ""
            while number and int(number) > max(match.re.groups, 9):
                number, rest = number[:-1], number[-1] + rest
            if not number:
                return found[1]
            return ((match[int(number)] or "") if int(number) <= match.re.groups else "") + rest

        return replacement if "q" in flags else _IN_REPLACEMENT.sub(part, replacement)

    return compiled(pattern, flags).sub(expanded, text)


def _translated(tokens: deque[str], flags: set[str]) -> str:
    changed = {token: f"[{members}]" for token, members in _SPACES.items()}
    if "s" not in flags:
        changed["."] = r"[^\n\r]"
    if "m" not in flags:
        changed["$"] = r"\Z"  # Python's would also match before a last line break.
    if "x" in flags:
        changed |= dict.fromkeys(" \t\n\r", "")
    pieces = []
    while tokens:
        token = tokens.popleft()
        if token == "[":
            pieces.append(_class(tokens))
        else:
            pieces.append(_set(token) if _SET.fullmatch(token) else changed.get(token, token))
    return "".join(pieces)


def _class(tokens: deque[str]) -> str:
    """Translate a class whose opening bracket has been read, and take it off the tokens."""
    negation = tokens.popleft() if tokens[0] == "^" else ""
    members, sets, subtracted, previous = "", [], "", ""
    while (token := tokens.popleft()) != "]" or not previous:
        if subtracted or token.startswith("[:"):
            raise re.error(token)
        if token == "-" and tokens[0] == "[":
            tokens.popleft()
            subtracted = f"(?!{_class(tokens)})"
        elif _SET.fullmatch(token):
            sets.append(_set(token))
        elif token == "^" or (token == "-" and (_is_many(previous) or _is_many(tokens[0]))):
            members += "\\" + token
        else:
            members += _SPACES.get(token, token)
        previous = token
    if not sets:
        return f"(?:{subtracted}[{negation}{members}])" if subtracted else f"[{negation}{members}]"
    # Atomic, or a character that is in two of the sets would be tried in each.
    either = f"(?>{'|'.join([*sets, f'[{members}]'] if members else sets)})"
    return f"(?:{subtracted}(?!{either})(?s:.))" if negation else f"(?:{subtracted}{either})"


def _is_many(token: str) -> bool:
    return token in _SPACES or bool(_SET.fullmatch(token))


@cache
def _set(escape: str) -> str:
    """Translate an escape that stands for many characters, whatever the flag for case."""
    if escape in (r"\d", r"\D"):
        return escape
    from elementpath.regex import RegexError, translate_pattern

    try:
        # In brackets, since it would leave a lone \w to Python.
        translated = translate_pattern(f"[{escape}]" if len(escape) == 2 else escape)
    except RegexError:
        translated = _script(escape)
    return f"(?-i:{translated})"


def _script(escape: str) -> str:
    r"""Ask Oxigraph for a set that many engines have and XPath has not, such as \p{Latin}."""
    from elementpath.regex import UnicodeSubset

    every = "".join(map(chr, (*range(0xD800), *range(0xE000, sys.maxunicode + 1))))
    query = f"SELECT (REPLACE({Literal(every)}, {Literal(f'[^{escape}]+')}, '') AS ?members) {{}}"
    solutions = Store().query(query)
    assert isinstance(solutions, QuerySolutions)
    [[members]] = solutions
    if members is None:
        raise re.error(escape)
    return f"[{UnicodeSubset(list(map(ord, members.value)))}]"
