"""Record numbers, their check characters and their spellings."""

import re
from functools import lru_cache
from typing import NewType

# An agency and its number for a record, as in "bnf:11952154".
Key = NewType("Key", str)

_ARK_ALPHABET = "0123456789bcdfghjkmnpqrstvwxz"
_BNF_SPELLING = re.compile(
    r"(?:FRBNF\s*)?(\d{8})|FRBNF\s*(\d{8})[\dX]|(?:\S*ark:/?12148/)?cb(\d{8})[0-9a-z](?:[/#?.]\S*)?",
    re.IGNORECASE | re.ASCII,
)


def make_key(agency: str, number: str) -> Key:
    return Key(f"{agency}:{number}")


def split_key(key: Key) -> tuple[str, str]:
    agency, _, number = key.partition(":")
    return agency, number


def bnf_key(spelling: str) -> Key | None:
    """The record that a bare number, an FRBNF number, an ARK or its URL names."""
    match = _BNF_SPELLING.fullmatch(spelling.strip())
    return make_key("bnf", match[match.lastindex or 0]) if match else None


def idref_key(ppn: str) -> Key | None:
    ppn = ppn.strip().upper()
    if not re.fullmatch(r"[0-9]{8}[0-9X]", ppn):
        return None
    total = sum(int(digit) * (9 - index) for index, digit in enumerate(ppn[:8]))
    return make_key("idref", ppn) if ppn[8] == "0123456789X"[-total % 11] else None


def frbnf(number: str) -> str:
    total = sum(int(digit) * weight for weight, digit in enumerate(number, 1))
    return f"FRBNF{number}{'0123456789X'[total % 11]}"


@lru_cache(maxsize=4096)
def ark(number: str) -> str:
    # "c" and "b" are worth 11 and 10, at positions 1 and 2.
    total = 31 + sum(int(digit) * position for position, digit in enumerate(number, 3))
    return f"ark:/12148/cb{number}{_ARK_ALPHABET[total % 29]}"


def control_number(key: Key) -> str:
    """The number as field 001 spells it."""
    agency, number = split_key(key)
    return frbnf(number) if agency == "bnf" else number
