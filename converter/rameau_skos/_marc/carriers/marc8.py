"""MARC-8, from pymarc's tables. Its own decoder turns a byte that it does not know into a space."""

import re
import unicodedata
from functools import cache

_BASIC_LATIN, _EXTENDED_LATIN, _EAST_ASIAN = 0x42, 0x45, 0x31
_SHORT_ESCAPES = b"gbp"  # Greek symbols, subscripts and superscripts
_ESCAPE = re.compile(rb"\x1b(?:([gbps])|\$?([)-])!?(.)|(?:\$[(,]?|[(,])!?(.))", re.DOTALL)


def decode(data: bytes, errors: str = "strict") -> str:
    from pymarc.marc8_mapping import CODESETS

    lower, upper = _BASIC_LATIN, _EXTENDED_LATIN
    characters: list[str] = []
    diacritics: list[str] = []  # they come before their letter
    position = 0
    while position < len(data):
        byte = data[position]
        if escape := _ESCAPE.match(data, position) if byte == 0x1B else None:
            if escape[3]:
                upper = ord(escape[3])
            else:
                lower = _BASIC_LATIN if escape[1] == b"s" else ord(escape[1] or escape[4])
            position = escape.end()
            continue
        size = 3 if lower == _EAST_ASIAN and 0x20 < byte < 0x80 else 1
        entry: tuple[int, int] | None
        if byte <= 0x20 or data[position - 1 : position] == b"\x1f":
            entry, size = (byte, 0), 1  # a delimiter or a subfield's code, whatever the set
        else:
            code = int.from_bytes(data[position : position + size])
            table = CODESETS.get(lower if byte < 0x80 else upper, {})
            entry = table.get(code) or (table.get(code ^ 0x80) if byte & 0x60 else None)
        if entry is None and errors == "strict":
            raise UnicodeDecodeError("MARC-8", data, position, position + size, "no such character")
        point, is_diacritic = entry or (0xFFFD, 0)
        if is_diacritic:
            diacritics.append(chr(point))
        else:
            characters += [*diacritics, chr(point)] if byte < 0x20 else [chr(point), *diacritics]
            diacritics.clear()
        if byte == 0x1E:
            lower, upper = _BASIC_LATIN, _EXTENDED_LATIN
        position += size
    return "".join(characters + diacritics)


def encode(text: str) -> bytes:
    """Encode a text, with a reference for each character that MARC-8 lacks, as MARC 21 provides."""
    table = _codes()
    letters: list[tuple[int, bytes]] = []  # each with its set
    for character in unicodedata.normalize("NFC", text):
        signs = character if character in table else _decomposed(character)
        if not all(sign in table for sign in signs):
            signs = f"&#x{ord(character):04X};"
        for sign in signs:
            code_set, code, is_diacritic = table[sign]
            # A diacritic comes before its letter.
            letters.insert(-1 if is_diacritic else len(letters), (code_set, code))
    data, current = b"", _BASIC_LATIN
    for code_set, code in [*letters, (_BASIC_LATIN, b"")]:
        if code_set not in (current, _EXTENDED_LATIN):
            data += _escape_to(code_set, current)
            current = code_set
        data += code
    return data


def without_references(text: str) -> str:
    """Put back the characters for which `encode` writes references."""
    return re.sub(r"&#x(0?[0-9A-F]{4,5});", lambda found: chr(int(found[1], 16)), text)


def _decomposed(character: str) -> str:
    """Decompose no further than need be: "ớ" is "ơ", which MARC-8 has, and an acute."""
    first, *marks = list(unicodedata.normalize("NFD", character))
    for mark in marks:
        if (letter := unicodedata.normalize("NFC", first + mark)) in _codes():
            return letter + "".join(other for other in marks if other != mark)
    return first + "".join(marks)


def _escape_to(code_set: int, current: int) -> bytes:
    if code_set == _EAST_ASIAN:
        return b"\x1b$1"
    if code_set in _SHORT_ESCAPES:
        return bytes([0x1B, code_set])
    is_back_from_short = code_set == _BASIC_LATIN and current in _SHORT_ESCAPES
    return b"\x1bs" if is_back_from_short else bytes([0x1B, ord("("), code_set])


@cache
def _codes() -> dict[str, tuple[int, bytes, bool]]:
    """Map each character to its set, its bytes, and whether it is a diacritic."""
    from pymarc.marc8_mapping import CODESETS

    table: dict[str, tuple[int, bytes, bool]] = {}
    others = sorted(CODESETS.keys() - {_BASIC_LATIN, _EXTENDED_LATIN, _EAST_ASIAN})
    # Sets repeat each other's characters, and the Latin ones need no escape.
    for code_set in [_BASIC_LATIN, _EXTENDED_LATIN, *others, _EAST_ASIAN]:
        for code, (point, is_diacritic) in CODESETS[code_set].items():
            if code_set == _EAST_ASIAN:
                data = code.to_bytes(3)
            else:
                data = bytes([code if code_set == _EXTENDED_LATIN else code & 0x7F])
            table.setdefault(chr(point), (code_set, data, bool(is_diacritic)))
    return table
