"""Reads one field from one line, in the ways that tools and catalogues print it."""

import re
from collections import Counter
from typing import NamedTuple

from rameau_skos._marc.records import indicators

_BULLET = r" *(?:[-–•*>] +)?"
_CONTROL = re.compile(_BULLET + r"([0O]{2}[1-9]|00[A-Z]|FMT|SYS):?(?: (.*)|(FRBNF.*))")
_SIGN = r"[\w#\\.|^□■]"
# Aleph runs the indicators on from the tag. Elsewhere that is a wrapped year, or a slip.
_ALEPHS = r"(?<=^\d{3})\d\d? +(?:L )?(?=\$\$|\|)"
_BETWEEN = rf"( ++(?:{_SIGN} ?){{0,2}} *(?:L )?|[#\\._^]{{2}} *|{_ALEPHS}|)"
_DATA = re.compile(_BULLET + rf"(\d{{3}}):?{_BETWEEN}((\$\$|[$‡ǂƒ])[\w#@*].*)")
# A bar is also an indicator and a filing mark, so it is tried last. Koha shows "_a".
_DATA_WITH_BARS = re.compile(_BULLET + rf"(\d{{3}}):?{_BETWEEN}((\|)[a-z0-9].*)")
_DATA_OF_KOHA = re.compile(r"(\d{3})( [ \d#]{2} )((_)[a-z0-9].*)")
# Aleph's own fields and the Sudoc's holdings. Without indicators, it could be a wrapped acronym.
_LOCAL_DATA = re.compile(
    r"(?![OIl]\d)([A-Z]{3}|[A-Za-z]\d{2,3})( [ \d#]{2} ?| +(?:L )?(?=\$\$|\|)|(?<=\d) )"
    r"((\$\$|[$‡ǂ|])\w.*)"
)
_SUBFIELDS = {
    "$": re.compile(r"[$‡ǂ]([a-zA-Z0-9#@*])"),
    **dict.fromkeys("‡ǂ", re.compile(r"(?:[‡ǂ]|\$(?=[a-z]))([a-zA-Z0-9#@*])")),
    "$$": re.compile(r"\$\$([^$ ])"),
    "|": re.compile(r"\|([a-z0-9])"),
    "ƒ": re.compile("ƒ([a-zA-Z0-9])"),
    "_": re.compile("(?:^| )_([a-z0-9])"),
}
_PROSE = re.compile(r"[a-zà-ÿ]{3,}(?:[ ,.]|$)")
# Where the first $a is not shown: Sierra's columns, Connexion's, and either with blanks collapsed.
_IMPLIED = (
    re.compile(r"(?:[a-z] )?(\d{3}) ([ \d]{2}) (\S.*)"),
    re.compile(r"(\d{3})([ \d]{2})(\S.*)"),
    re.compile(r"(\d{3}) +(?:([\d#_\\]{1,2}) +)?(\S.*)"),
)


class PrintedField(NamedTuple):
    tag: str
    indicators: str | None  # None for a control field
    text: str
    delimiter: str = "$"


class Display(NamedTuple):
    """The layout of a file in which the first $a of a field is implied."""

    field: re.Pattern[str]
    delimiter: str


def display_of(lines: list[str]) -> Display | None:
    """Return the layout of these lines if they imply the first $a of their fields.

    Elsewhere a line with a tag and no subfield is a slip, so most lines have to agree.
    """
    printed, others = [], []
    for line in lines:
        if field := _plainly_data(line):
            printed.append(field)
        elif not _CONTROL.fullmatch(line):
            others.append(line)
    matches = [
        [found for found in map(pattern.fullmatch, others) if found and found[1] >= "010"]
        for pattern in _IMPLIED
    ]
    most = max(map(len, matches))
    best = next(found for found in matches if 4 * len(found) >= 3 * most)
    has_heading = any(found[1][0] in "12" for found in best)
    if not has_heading or most <= sum(field.text.lstrip("$‡ǂƒ|_")[:1] == "a" for field in printed):
        return None
    signs = Counter(re.findall(r"[$‡ǂ|](?=[a-z])", " ".join(lines)))
    return Display(best[0].re, signs.most_common(1)[0][0] if signs else "|")


def looks_like_field(line: str) -> bool:
    return bool(_data_field(line, local=False) or re.match(r" *(LDR|00[0138]) +\w", line))


def looks_like_a_display(lines: list[str]) -> bool:
    # With no subfield in sight, one numbered line could be anything.
    return any(line[:4] in ("010 ", "040 ") for line in lines) and bool(display_of(lines))


def _data_field(line: str, *, local: bool = True) -> PrintedField | None:
    match = (
        _DATA.fullmatch(line) or _DATA_WITH_BARS.fullmatch(line) or _DATA_OF_KOHA.fullmatch(line)
    )
    if not (match := match or (_LOCAL_DATA.fullmatch(line) if local else None)):
        return None
    tag, between, content, delimiter = match.groups()
    between = between.removesuffix("L ")
    if between[:1].isdigit():
        pair = between[:2]
    else:
        # In columns, "622 1  $a" sets the first indicator; collapsed, "620 1 $a" sets the second.
        pair = between[1:3] if len(between) == 4 else between.replace(" ", "").rjust(2)
    return PrintedField(tag, indicators(pair), content, delimiter)


def _plainly_data(line: str) -> PrintedField | None:
    """Read a data field, unless its indicators are letters: "151  Ur ǂx History" has a name."""
    field = _data_field(line)
    return None if field and any(map(str.isalpha, field.indicators or "")) else field


def field_in(line: str, display: Display | None, *, may_be_wrapped: bool) -> PrintedField | None:
    data = _plainly_data(line) if display else _data_field(line)
    if data and data.delimiter != "|":
        return data
    control = _CONTROL.fullmatch(line)
    # The fill character and a letter, as in 008, is no subfield.
    if data and not control:
        return data
    if control:
        value = control[2] or control[3] or ""
        # A wrapped number, as in "30 003 habitants", is no tag.
        if may_be_wrapped and _PROSE.match(value):
            return None
        return PrintedField(control[1].replace("O", "0"), None, value.replace("^", " "))
    if display and (match := display.field.fullmatch(line)):
        tag, pair, text = match.groups()
        if tag < "010":
            return PrintedField(tag, None, text)
        opening = "" if has_subfield(text[:2], display.delimiter) else display.delimiter + "a"
        return PrintedField(
            tag, indicators((pair or "").rjust(2)), opening + text, display.delimiter
        )
    return None


def has_subfield(text: str, delimiter: str) -> bool:
    return bool(_SUBFIELDS[delimiter].search(text))


def subfields_in(text: str, delimiter: str) -> list[tuple[str, str]]:
    before, *parts = _SUBFIELDS[delimiter].split(text)
    if before:
        # Its first code is none that we know, but it is a code.
        parts = [before[len(delimiter) :][:1], before[len(delimiter) + 1 :], *parts]
    codes, values = parts[::2], parts[1::2]
    if "".join(codes).islower():
        return list(zip(codes, values, strict=True))
    subfields = []
    for code, value, previous in zip(codes, values, ["", *values], strict=False):
        # A capital can be a slip of the hand. Run on from a word, it is a code of its own.
        is_slip = "a" not in codes or not previous[-1:].isalnum()
        subfields.append((code.lower() if is_slip else code, value))
    return subfields
