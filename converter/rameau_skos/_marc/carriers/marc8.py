"""MARC-8, from pymarc's tables. Its own decoder turns a byte that it does not know into a space."""

import re

_BASIC_LATIN, _EXTENDED_LATIN, _EAST_ASIAN = 0x42, 0x45, 0x31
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
