"""Record numbers, their check characters and their spellings."""

import re
from functools import lru_cache
from operator import mul
from typing import NewType
from urllib.parse import quote

from rameau_skos._rdf.iris import is_web_address
from rameau_skos._rdf.terms import PROJECT

# An agency and its number for a record, as in "bnf:11952154".
Key = NewType("Key", str)

BNF_SUBSET = "http://data.bnf.fr/vocabulary/scheme/r"

_IRIS = {
    "idref": "http://www.idref.fr/%s/id",
    "lcsh": "http://id.loc.gov/authorities/subjects/%s",
    "lcnaf": "http://id.loc.gov/authorities/names/%s",
    "gnd": "https://d-nb.info/gnd/%s",
    "uri": "%s",
}
# A draft is a record that is checked before it has its final number, or any number at all.
DRAFT, _UNNUMBERED = "draft", "draft:#"
DRAFTS = PROJECT + "draft/"
_KNOWN_URI = re.compile(
    r"https?://(?:(?:www\.)?(?:idref|sudoc)\.fr/(?P<idref>\w{9})(?:/id)?"
    r"|id\.loc\.gov/(?:authorities|rwo)/(?:subjects/|names/|agents/)?"
    r"(?P<lc>\w+)(?:\.html|#concept)?"
    r"|d-nb\.info/gnd/(?P<gnd>[0-9]+-?[0-9X]))/?",
    re.ASCII,
)
_LCCN = re.compile(r"(sh|n[bor]?)([0-9]{8}|[0-9]{10}|(?:[0-9]{2}){1,2}-[0-9]{1,6})(?:/.*)?")
_DIGIT_VALUES = bytes.maketrans(b"0123456789", bytes(range(10)))
_BNF_DOCUMENT = re.compile(r"FRBNF([0-9]{8})[0-9]{6}[0-9X]")
_ARK_ALPHABET = "0123456789bcdfghjkmnpqrstvwxz"
_BNF_SPELLING = re.compile(
    r"(?:FRBNF\s*)?(\d{8})|FRBNF\s*(\d{8})[\dX]|(?:\S*ark:/?12148/)?cb(\d{8})[0-9a-z](?:[/#?.]\S*)?",
    re.IGNORECASE | re.ASCII,
)
# What people type and paste.
_BNF_PREFIX = re.compile(r"^(?:bnf ?:|\(FrPBN\)) ?", re.IGNORECASE)
_BNF_PAGE = re.compile(r"(?:https?://)?data\.bnf\.fr/(?:[a-z]{2}/)?([0-9]{8})(?:[/#?]\S*)?")
_IDREF_PREFIX = re.compile(r"^\(?(?:ppn|idref|sudoc)\)?[ :]*", re.IGNORECASE)
_LC_PREFIX = re.compile(r"^(?:lcsh:|lcnaf:|\(DLC\)) ?", re.IGNORECASE)
_NUMBER_AND_CHECK = re.compile("[0-9]{8}[0-9a-z]", re.IGNORECASE | re.ASCII)
_PPN = re.compile("[0-9]{8}[0-9X]")
_SHORTENED_PPN = re.compile("[0-9]{6,7}[0-9X]", re.IGNORECASE)
_IDREF_PAGE = re.compile(r"(?:https?://)?(?:www\.)?(?:idref|sudoc)\.fr/([0-9]{8}[0-9Xx])(?:/id)?/?")
# What copying adds to a number or takes from it, and how each is undone, in this order.
TIDYING = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in (
        (r'^[\s<"«]+|(?<![\s>"».,;])[\s>"».,;]+$', ""),
        ("%2F", "/"),
        ("%3A", ":"),
        (r"([0-9])\s(?=[0-9]|[a-z]$)", r"\1"),
        (r"^(?:\S*ark:/?12148/|bnf:)?cb([0-9]{8})(?:[/#?.]\S*)?$", r"bnf:\1"),
        (r"^(\S*(?:idref\.fr|sudoc\.fr|loc\.gov|d-nb\.info)/[a-z/]*[0-9X-]+)[./?#]\S*$", r"\1"),
    )
]
# The static site's identifiers.js is given these.
TYPED_PATTERNS = {
    "knownUri": _KNOWN_URI,
    "lccn": _LCCN,
    "bnfSpelling": _BNF_SPELLING,
    "bnfPrefix": _BNF_PREFIX,
    "bnfPage": _BNF_PAGE,
    "idrefPrefix": _IDREF_PREFIX,
    "idrefPage": _IDREF_PAGE,
    "lcPrefix": _LC_PREFIX,
    "numberAndCheck": _NUMBER_AND_CHECK,
    "shortenedPpn": _SHORTENED_PPN,
}


def make_key(agency: str, number: str) -> Key:
    return Key(f"{agency}:{number}")


def split_key(key: Key) -> tuple[str, str]:
    agency, _, number = key.partition(":")
    return agency, number


def unnumbered_key(name: str) -> Key:
    return Key(_UNNUMBERED + name)


def bnf_key(spelling: str) -> Key | None:
    """Read a number of the BnF: bare, as an FRBNF number, as an ARK or in an ARK's URL."""
    match = _BNF_SPELLING.fullmatch(spelling.strip())
    return make_key("bnf", match[match.lastindex or 0]) if match else None


def idref_key(ppn: str) -> Key | None:
    """Read a PPN, or return None if its check character is wrong."""
    ppn = ppn.strip().upper()
    if not _PPN.fullmatch(ppn):
        return None
    total = _weighted(ppn, range(9, 1, -1))
    return make_key("idref", ppn) if ppn[8] == "0123456789X"[-total % 11] else None


def key_in(name: str) -> Key | None:
    """Read the number of the BnF or of IdRef that ends a server's name for a record."""
    found = re.search(r"ark:/\S+", name)
    number = found[0] if found else re.split("[:/]", name)[-1]
    return bnf_key(number) or idref_key(number) or bnf_document_key(number)


def bnf_document_key(number: str) -> Key | None:
    """Read the longer FRBNF number of a bibliographic record."""
    match = _BNF_DOCUMENT.fullmatch(number.strip())
    return make_key("bnf", match[1]) if match else None


def unbracketed(text: str) -> str:
    """Remove the angle brackets that Turtle and SPARQL put around a URI."""
    text = text.strip()
    return text[1:-1].strip() if text.startswith("<") and text.endswith(">") else text


def tidied(text: str) -> str:
    """Undo what copying does to a number or to its address.

    >>> tidied("FRBNF 119 342 677."), tidied("ark:%2F12148%2Fcb11934267")
    ('FRBNF 119342677', 'bnf:11934267')
    """
    for pattern, replacement in TIDYING:
        text = pattern.sub(replacement, text)
    return text


def typed_key(text: str) -> Key | None:
    """Read a number or a URI that a user typed, in any spelling that leaves no doubt."""
    text = unbracketed(text)
    if page := _BNF_PAGE.fullmatch(text):
        return make_key("bnf", page[1])
    url = text if "://" in text else f"https://{text}"
    return (
        bnf_key(_BNF_PREFIX.sub("", text))
        or idref_key(_IDREF_PREFIX.sub("", text))
        or lc_key(_LC_PREFIX.sub("", text))
        or uri_key(url, known_only=url != text)
    )


def possible_keys(text: str) -> list[Key]:
    """Return `typed_key`, then guesses that count only if a vocabulary has such a record."""
    if has_wrong_check(text):
        return []
    text = unbracketed(text)
    keys = [typed_key(text)]
    # An FRBNF number without its letters, or the end of an ARK, as Wikidata gives it.
    if _NUMBER_AND_CHECK.fullmatch(digits := _BNF_PREFIX.sub("", text)):
        number = digits[:8]
        if frbnf(number).endswith(digits.upper()) or ark(number).endswith(digits.lower()):
            keys.append(make_key("bnf", number))
    # A spreadsheet drops the zeros that a PPN starts with.
    if _SHORTENED_PPN.fullmatch(ppn := _IDREF_PREFIX.sub("", text)):
        keys.append(idref_key(ppn.zfill(9)))
    return list(dict.fromkeys(filter(None, keys)))


def sought_keys(typed: str) -> list[Key]:
    """Return the possible keys of a number that someone looks up, forgiving how it was copied."""
    if has_wrong_check(text := tidied(typed)):
        return []
    return list(dict.fromkeys([*possible_keys(text), *possible_keys(typed)]))


def is_mistyped(text: str) -> bool:
    """Tell whether a text looks like a number with a check character, and fails every check."""
    text = tidied(text)
    if page := _IDREF_PAGE.fullmatch(text):
        return not idref_key(page[1])
    digits = _IDREF_PREFIX.sub("", _BNF_PREFIX.sub("", text))
    if _NUMBER_AND_CHECK.fullmatch(digits):
        return not possible_keys(text)
    return has_wrong_check(text)


def has_wrong_check(spelling: str) -> bool:
    """Tell whether an ARK or an FRBNF number ends in the wrong check character."""
    if match := re.search(r"cb([0-9]{8})[0-9a-z]", spelling.lower()):
        return not ark(match[1]).endswith(match[0])
    match = re.search(r"FRBNF([0-9]{8})[0-9X]", "".join(spelling.upper().split()))
    return bool(match and frbnf(match[1]) != match[0])


def lc_key(lccn: str) -> Key | None:
    """Read a number of the LC, such as "sh 85020702", "n  83060288" or "n83-60288"."""
    match = _LCCN.fullmatch(lccn.replace(" ", "").lower())
    if not match:
        return None
    prefix, digits = match.groups()
    if "-" in digits:
        year, _, serial = digits.partition("-")
        digits = year + serial.zfill(6)
    return make_key("lcsh" if prefix == "sh" else "lcnaf", prefix + digits)


def uri_key(uri: str, *, known_only: bool = False) -> Key | None:
    """Read the agency and number in a URI. Any other is its own key, unless `known_only`."""
    if match := _KNOWN_URI.fullmatch(uri):
        ppn, lccn, gnd = match.groups()
        if key := idref_key(ppn) if ppn else lc_key(lccn) if lccn else make_key("gnd", gnd):
            return key
    if not is_web_address(uri):
        return None
    return bnf_key(uri) or (None if known_only else make_key("uri", uri))


def agency_key(agency: str, number: str) -> Key | None:
    """Read a number of this agency, or return None if it is not spelt as its numbers are."""
    if agency == "bnf":
        return bnf_key(number)
    if agency == "idref":
        return idref_key(number)
    key = lc_key(number) or uri_key(_IRIS[agency] % number.strip(), known_only=True)
    return key if key and split_key(key)[0] == agency else None


def has_official_iri(key: Key) -> bool:
    return not key.startswith("local:")


@lru_cache(maxsize=4096)
def official_iri(key: Key) -> str | None:
    """Return the IRI that the record's own agency gives it, or None if it gives none."""
    agency, number = split_key(key)
    if agency == "bnf":
        return f"http://data.bnf.fr/{ark(number)}"
    if agency == DRAFT:
        return DRAFTS + quote(number, safe="")
    return _IRIS[agency] % number if agency in _IRIS else None


def frbnf(number: str) -> str:
    return f"FRBNF{number}{'0123456789X'[_weighted(number, range(1, 9)) % 11]}"


# The ARK is asked for twice in a row: for the concept, then for its page.
@lru_cache(maxsize=64)
def ark(number: str) -> str:
    # "c" and "b" are worth 11 and 10, at positions 1 and 2.
    total = 31 + _weighted(number, range(3, 11))
    return f"ark:/12148/cb{number}{_ARK_ALPHABET[total % 29]}"


def _weighted(digits: str, weights: range) -> int:
    """Return the weighted sum of digits from which a check character is worked out."""
    total: int = sum(map(mul, weights, digits.encode().translate(_DIGIT_VALUES)))
    return total


def control_number(key: Key) -> str:
    """Spell the number as field 001 does. It is empty for a draft that has none."""
    if key.startswith(_UNNUMBERED):
        return ""
    agency, number = split_key(key)
    return frbnf(number) if agency == "bnf" else number
