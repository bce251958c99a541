"""Tells a leader in text, however a tool or a catalogue prints it."""

import re

from rameau_skos._marc.records import BLANK_SIGNS

_BLANK = f"[ {re.escape(BLANK_SIGNS)}]"
_CODE = f"[a-z0-9| {re.escape(BLANK_SIGNS)}]"
_LENGTH = rf"(?:\d{{5}}|{_BLANK}{{0,5}})"
# Enough for a line that says it is a leader. Its runs of blanks may have collapsed.
_LOOSE = re.compile(rf"{_LENGTH}[a-z].{{0,4}}22.*|\d{{5}}[a-z][a-z0-9]{_CODE}{{0,17}}")
_STATUS_AND_TYPE = re.compile("[acdn][xyz]")
# For any other line, where words must not pass for one.
_STRICT = re.compile(
    rf"{_LENGTH}[acdnopsx][a-z0-9 ]{_CODE}{{0,3}}22(?:\d{{5}}|{_BLANK}{{1,5}})"
    rf"{_CODE}{{0,3}}45.{{0,2}}"
    rf"|\d{{5}}[a-z].{{6}}\d{{5}}.{{3}}45.{{0,2}}"
    rf"|{_LENGTH}[acdnopsx][xyz0-9]{_CODE}{{0,3}}22(?:\d{{5}}|{_BLANK}{{1,5}}){_CODE}{{0,7}}"
)
# With both its lengths, it can be told wherever it stands in a line.
_WHOLE = re.compile(
    rf"(?:\d{{5}}|{_BLANK}{{5}})[a-z]{_CODE}{{1,4}}22(?:\d{{5}}|{_BLANK}{{5}}){_CODE}{{1,3}}45.?.?",
    re.IGNORECASE,
)
_KEYWORD = re.compile(
    r"\W*(?:(LDR|LEADER|(?i:(?:ldr|leader)(?= ?[:=])))|[0O]{3}|(?i:ldr|leader))"
    r"(?![a-zA-Z])[ :=./]*+(?:[#_\\]{2} |L )?(?:[$|‡ǂ]a ?)?(.*)"
)
# "Label", "Guide de la notice :", "000 - LEADER".
_CAPTION = re.compile(r"""\W*(?:000\W+)?[^\W\d]{3,12}(?: [^\W\d]{1,12}){0,3}?[ :=]+["']?""")
# OCLC's Connexion shows the leader's codes by name.
_STATUS = re.compile(r"\b(?i:rec stat):? +([a-z])\b")
_TYPE = re.compile(r" *Type:? +([a-z]) ")
_FIXED_FIELDS = re.compile(
    r" *(?:ARN|OCLC|Roman|Govt agn|Series|Ser num|BLvl|Desc):? +\S+(?: +[A-Z].*| *)"
)


def leader_in(line: str) -> str | None:
    """Return the leader on a line, or "" if the line claims to be one and cannot be read."""
    line = line.strip()
    if _STRICT.fullmatch(line):
        return line
    if keyword := _KEYWORD.fullmatch(line):
        value = keyword[2].strip("\"'")
        if _LOOSE.fullmatch(value):
            return value
        if _STATUS_AND_TYPE.fullmatch(value):
            return f"     {value}"
    if whole := _WHOLE.search(line) if "22" in line else None:
        return whole[0].lower()
    for end in range(3, min(len(line), 40)) if "22" in line and len(line) < 70 else ():
        value = line[end:].rstrip("\"'")
        if _STRICT.fullmatch(value) and _CAPTION.fullmatch(line, 0, end):
            return value
    if status := _STATUS.search(line) if len(line) < 120 else None:
        return f"     {status[1]}    22"
    return "" if keyword and keyword[1] else None


def continued_leader(leader: str, line: str) -> str | None:
    """Add a line of Connexion's named codes to a leader. Return None for any other line."""
    if record_type := _TYPE.match(line):
        return leader[:6] + record_type[1] + leader[7:]
    return leader if _FIXED_FIELDS.fullmatch(line) else None
