"""Reads headings, variants and the copies of headings in links (16X, 46X, 3XX, 5XX)."""

import calendar
import re

from rameau_skos._marc.dialects.intermarc.coded_form import language_code_in
from rameau_skos._marc.dialects.marks import without_filing_bar
from rameau_skos._marc.dialects.values import CONTROL_CODES, LETTER_CODES, Subfields
from rameau_skos._model.heading import Heading, HeadingPart, PartKind, spell
from rameau_skos._model.kinds import BNF_KINDS
from rameau_skos._model.languages import UNDETERMINED, language_tag
from rameau_skos._model.periods import HeadingPeriod, Moment, TimeSpan

_FRENCH = "fr"

_PARTS: dict[str, PartKind] = {
    "a": "entry",
    "o": "inversion",
    "g": "qualifier",
    "s": "complement",
    "x": "topic",
    "y": "place",
    "z": "period",
    # Those of persons, bodies and titles.
    "m": "forename",
    "b": "subordinate",
    "i": "subordinate",
    "t": "subordinate",
    "c": "qualifier",
    "d": "qualifier",
    "e": "qualifier",
    "q": "qualifier",
}
# The tag of a link does not tell the kind of its target.
_KINDS = {block + tag[1:]: kind for tag, kind in BNF_KINDS.items() for block in "14"}
_NOT_IN_LABEL = CONTROL_CODES | {"r"}
# Topics, places and periods, and their variants. Other tags can stand for any kind of heading.
_DEFINED = dict.fromkeys(["166", "167", "168", "466", "467", "468"], frozenset("aogsxyz"))

# "+* 1306......- 1329......+:1306-1329:" is a key for sorting, then the text between colons.
_KEYED = re.compile(r"(\+[^:]*?) ?:(.*?):?|(\+[^+]*\+)(.*)", re.DOTALL)
_MOMENT = r" ?(-|#|) ?([0-9]{4})(?:/([0-9]{2}|\.\.)(?:/([0-9]{2}|\.\.))?)?\.*"
_KEY = re.compile(rf"\+\*{_MOMENT} ?-{_MOMENT}\+")
_NUMBERING = re.compile(r":([^:]*):\+[^+]*\+")


def read_heading(
    tag: str,
    subfields: Subfields,
    coded_form: str | None = None,
    left_out: list[str] | None = None,
    rank: int = 0,
) -> Heading:
    """Read a heading, and add to `left_out` each subfield that the format does not define."""
    defined = _DEFINED.get(tag, LETTER_CODES)
    parts: list[HeadingPart] = []
    periods: list[HeadingPeriod] = []
    codes = "".join([code for code, _ in subfields])
    for code, text in subfields:
        if code in _NOT_IN_LABEL or not text:
            continue
        if code not in defined:
            if left_out is not None:
                left_out.append(f"{tag} ${code}")
            continue
        kind = _PARTS.get(code, "complement")
        if code == "z" or text.startswith("+*"):
            periods.append(_period(text))
            text = periods[-1].text
        elif code == "u":
            # A sovereign's number is written ":I:+01+", or as a figure for sorting beside $h.
            if "h" in codes:
                continue
            text = _NUMBERING.sub(r"\1", text)
        if "|" in text:
            text = without_filing_bar(text)
        if text:
            parts.append(HeadingPart(kind, text))
    label = spell(parts)
    language_code = language_code_in(coded_form) if coded_form else None
    # Even where its $w names a language, the heading itself is the French catalogue's.
    language = _FRENCH
    if language_code and tag.startswith("4"):
        language = language_tag(language_code, label) or UNDETERMINED
    return Heading(
        label,
        language,
        tuple(parts),
        tuple(periods),
        tag,
        _KINDS.get(tag, "Unknown"),
        codes,
        coded_form,
        language_code,
        rank,
    )


def period_key(span: TimeSpan) -> str:
    """Write the sort key of a span of whole years."""
    start, end = (f"{'-' if year < 0 else ' '}{abs(year):04}......" for year, _, _ in span)
    return f"+*{start}-{end}+"


def _period(text: str) -> HeadingPeriod:
    match = _KEYED.fullmatch(text)
    if not match:
        return HeadingPeriod(text, text if text.startswith("+") else None)
    key, shown = match.group(1, 2) if match[1] else match.group(3, 4)
    # Whatever follows the closing colon is a qualifier that lost its $g.
    return HeadingPeriod(shown.replace(": ", " ", 1).strip() or key, key, _span(key))


def _span(key: str) -> TimeSpan | None:
    match = _KEY.fullmatch(key)
    if not match:
        return None
    start, end = _moment(*match.groups()[:4]), _moment(*match.groups()[4:])
    return (start, end) if start and end else None


def _moment(sign: str, digits: str, mm: str | None, dd: str | None) -> Moment | None:
    year = -int(digits) if sign == "-" else int(digits)
    month, day = (int(text) if text and text.isdigit() else None for text in (mm, dd))
    if month is None:
        return Moment(year)
    # Measured against a leap year, since older dates are Julian.
    if not 1 <= month <= 12 or not (day is None or 1 <= day <= calendar.monthrange(4, month)[1]):
        return None
    return Moment(year, month, day)
