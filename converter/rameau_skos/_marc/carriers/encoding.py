"""Tells a record's encoding from its bytes, since the declared one is often wrong."""

import codecs
import re
import unicodedata
from collections.abc import Iterator

from rameau_skos._documents.origins import Notice, Origin
from rameau_skos._marc.carriers import iso5426, marc8
from rameau_skos._marc.records import DamagedError
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import Message, message, tr

UTF8, ISO5426, MARC8, WINDOWS = "utf-8", "iso5426", "marc8", "cp1252"
ASCII, LATIN1 = "ascii", "iso8859-1"
# UTF-8 that was encoded twice. Only ASCII can be added to it: anything else would be garbled.
TWICE = "utf-8-twice"
_NAMES = {UTF8: "UTF-8", ISO5426: "ISO 5426", MARC8: "MARC-8", WINDOWS: "Windows-1252"}
_MARC_DECODERS = {ISO5426: iso5426.decode, MARC8: marc8.decode}

# Windows-1252 as browsers and converters apply it: its five unused bytes pass through.
_WINDOWS_TABLE = "".join(bytes([n]).decode(WINDOWS, "ignore") or chr(n) for n in range(256))
_WINDOWS_BYTES = {ord(character): n for n, character in enumerate(_WINDOWS_TABLE)}
_TRAIL = f"[\x80-\xbf{_WINDOWS_TABLE[0x80:0xA0]}]"
_DOUBLE_ENCODED = f"[ÂÃÄÅÌâ]{_TRAIL}"
# The UTF-8 bytes with which those pairs start, which are quicker to search for.
_SUSPECT_LEAD = re.compile(b"\xc3[\x82-\x85\x8c\xa2][\xc2-\xe2]")

# Sound UTF-8 needs few of these patterns, so the others are compiled on first use.
# What a wrong guess leaves behind: stray symbols, capitals inside words, impossible accents.
_ODD = (
    "[\ufffd\x80-\x97\u0300-\u030e\u031b\u0332\u0333\u0360ˆ‰ẗẅẍḧḦẄẌ]"
    "|[a-zà-ÿ][À-ÖØ-ÞĐĲŁŒ]"
    "|(?<![A-ZÀ-Þ])[ÁÃÄÅÊÏÐÂÈ](?=[A-Z][a-z])"
    "|[ÁÂÃÈ][aeiou]"
    "|[ØŁŒÆĐ]\\W|[A-Z][ØŁŒÆĐ][a-z]"
)
# MARC-8's accents before the letters that take them in French. "São" and "Guimarães" are not.
_MARC8_ACCENT = rb"[\xe1\xe2\xe8][aeiouAEIOU]|\xf0[cC]|\xe3(?:[aiuAEIOU]|[eo][a-rt-z])"
# What no Latin text has: a run of letters none of which is ASCII, or a symbol within a word.
_ANOTHER_ALPHABET = (
    rb"[\xc0-\xff]{4}|(?<![A-Za-z\x80-\xff])[\xc0-\xff]{3}(?![A-Za-z\x80-\xff])"
    rb"|(?:[\xa1-\xaa\xac-\xba\xbc-\xff]{2}){3}"
)
_THREE_BEYOND_ASCII = re.compile(b"[\xa1-\xff]" * 3)  # rare, and found faster than the above
_SYMBOL_IN_WORD = "[a-zà-ÿ][£¥³¹¾¿][a-zà-ÿ]|[£¯][a-zà-ÿ]{2}"
_MARC8_ESCAPE = re.compile(rb"\x1b[$(),\-bgps]")
_MARC21_LEADER = re.compile(rb"\d{5}[a-z][a-w z]..[ a]22\d{5}[\w ]{3}4500")
_SUBFIELD_CODE = re.compile(rb"[\x1f$](?<!\x1b\$).")


def marc_set_of(leader: str) -> str:
    """Return the character set that a record's format had before Unicode."""
    # Only MARC 21 has both a letter for the type of record and a leader that ends in 4500.
    is_marc21 = leader[20:] == "4500" and leader[6].isalpha() and leader[6] not in "xy"
    return MARC8 if is_marc21 else ISO5426


def canonical_encoding(name: str) -> str:
    if (plain := re.sub(r"[-_ ]", "", name.lower())) in _MARC_DECODERS:
        return plain
    try:
        b"\0\0\0\0".decode(name)
    except (LookupError, ValueError):
        raise UsageError(
            tr(
                'Unknown encoding "{name}". Use utf-8, iso5426, marc8, cp1252 or a Python codec.',
                name=name,
            )
        ) from None
    return codecs.lookup(name).name.removesuffix("-sig")  # the mark belongs to the file


class Decoder:
    """Decodes one file, a record or a line at a time, since files are often concatenations."""

    def __init__(self, head: bytes, *, forced: str | None, prefers_marc_set: bool) -> None:
        """Look at a file's first bytes. A tie goes to Windows-1252, unless `prefers_marc_set`."""
        self.forced = forced
        self._mostly_utf8 = _is_mostly_utf8(head)
        self._head = b"" if self._mostly_utf8 or head.isascii() else head
        self._prefers_marc_set = prefers_marc_set
        # For the carriers that are decoded before any leader is read.
        self._marc_set = MARC8 if _MARC21_LEADER.search(self._head or head[:4096]) else ISO5426
        self._favourites: dict[str, str] = {}
        self._remarks: list[Message] = []

    def decode(self, data: bytes, marc_set: str | None = None) -> str:
        """Decode a record or a line. `marc_set` is from its leader, if that is known yet."""
        if self.forced:
            return decode(data, self.forced)
        marc_set = marc_set or self._marc_set
        if marc_set == MARC8 and b"\x1b" in data and _has_marc8_escape(data):
            return decode(data, MARC8)
        try:
            text = data.decode()
            if not (_SUSPECT_LEAD.search(data) and (mended := _mended(text))):
                return text
            self._remark(message("text that was encoded twice as UTF-8 was mended"))
            return mended
        except UnicodeDecodeError:
            encoding = self._guess(data, marc_set)
        if encoding != UTF8 and _is_implausible(data, encoding):
            raise DamagedError(
                message(
                    "its text is in none of the character sets that are tried. "
                    "Name its own with --encoding, as in --encoding cp1251",
                    without_flags=message("its character set is unknown. Save it as UTF-8"),
                )
            )
        text = decode(data, encoding)
        if encoding != marc_set or self._mostly_utf8:
            self._remark(
                message("text that is not UTF-8 was read as {encoding}", encoding=_NAMES[encoding])
            )
        return text

    def encoding_of(self, data: bytes, marc_set: str | None = None) -> str | None:
        """Return the encoding in which `decode` reads these bytes, or None if any would do."""
        if self.forced:
            return self.forced
        marc_set = marc_set or self._marc_set
        if marc_set == MARC8 and _has_marc8_escape(data):
            return MARC8
        if data.isascii():
            return None
        try:
            return TWICE if _mended(data.decode()) else UTF8
        except UnicodeDecodeError:
            return self._guess(data, marc_set)

    def _guess(self, data: bytes, marc_set: str) -> str:
        """Return the encoding of bytes that are not sound UTF-8. That can be UTF-8, but broken."""
        favourite = self._favourite(marc_set)
        if _is_mostly_utf8(data):
            return UTF8
        if favourite == MARC8 and not self._mostly_utf8:
            return MARC8  # one record's odd accents are no match for the whole file's
        encoding, oddities = _likeliest(data, marc_set, favourite)
        return UTF8 if self._mostly_utf8 and oddities else encoding

    def _favourite(self, marc_set: str) -> str:
        """Return the file's likeliest encoding, which decides for a record with few accents."""
        if marc_set not in self._favourites:
            default = marc_set if self._prefers_marc_set else WINDOWS
            best, other = (_likeliest(self._head, marc_set, name)[0] for name in (default, WINDOWS))
            if best != other and self._head:
                self._remark(
                    message(
                        "too few accents tell the encoding, which was taken for {encoding}",
                        encoding=_NAMES[best],
                    )
                )
            self._favourites[marc_set] = best
        return self._favourites[marc_set]

    def notices(self, file: str) -> Iterator[Notice]:
        for remark in self._remarks:
            text = message(
                "{remark} (--encoding overrides this)", remark=remark, without_flags=remark
            )
            yield Notice(Origin(file), text)

    def _remark(self, text: Message) -> None:
        if text not in self._remarks:
            self._remarks.append(text)


def _mended(text: str) -> str | None:
    """Return a text that was encoded twice as it should be, and None for any other."""
    if not re.search(_DOUBLE_ENCODED, text):
        return None
    try:
        return text.translate(_WINDOWS_BYTES).encode("latin-1").decode()
    except UnicodeError:
        return None


def decode(data: bytes, encoding: str) -> str:
    if encoding == TWICE:
        text = decode(data, UTF8)
        return _mended(text) or text
    try:
        return (
            _MARC_DECODERS[encoding](data) if encoding in _MARC_DECODERS else data.decode(encoding)
        )
    except UnicodeDecodeError as error:
        # The bytes around it are not quoted: they may be part of a confidential note.
        raise DamagedError(
            message(
                "byte 0x{byte:02X}, {offset} bytes in, is not valid {encoding}",
                byte=data[error.start],
                offset=error.start,
                encoding=_NAMES.get(encoding, encoding),
            )
        ) from None


def encode(text: str, encoding: str, errors: str = "strict") -> bytes:
    if encoding == ISO5426:
        return iso5426.encode(text)
    if encoding == MARC8:
        return marc8.encode(text)
    # A code page has the letters with their accents, and few accents on their own.
    if encoding != UTF8:
        text = unicodedata.normalize("NFC", text)
    return text.encode(ASCII if encoding == TWICE else encoding, errors)


def _has_marc8_escape(data: bytes) -> bool:
    return bool(_MARC8_ESCAPE.search(data)) and not _is_mostly_utf8(data)


def _is_implausible(data: bytes, encoding: str) -> bool:
    """Tell whether the bytes look like an alphabet that this encoding does not have."""
    if b"\x1b" in data:
        return False  # it says itself where another alphabet starts
    if _THREE_BEYOND_ASCII.search(data) and re.search(_ANOTHER_ALPHABET, _without_codes(data)):
        return True
    if encoding != WINDOWS:
        return False
    return bool(re.search(_SYMBOL_IN_WORD, _without_codes(data).decode(WINDOWS, "replace")))


def _without_codes(data: bytes) -> bytes:
    """Blank the subfield codes, which would pass for the first letters of their values."""
    return _SUBFIELD_CODE.sub(b" ", data)


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    broken = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    return sound > 0 and 2 * sound >= broken


def _likeliest(data: bytes, marc_set: str, favourite: str) -> tuple[str, int]:
    """Return the encoding that leaves the fewest oddities, and their number."""
    data = _without_codes(data)
    if _has_marc8_accents(data):
        return MARC8, 0
    oddities = {marc_set: _oddities_as(marc_set, data)}
    if favourite == marc_set and not oddities[marc_set]:
        return marc_set, 0
    oddities[WINDOWS] = len(re.findall(_ODD, data.decode(WINDOWS, "replace")))
    beyond_ascii = len(re.findall(b"[\x80-\xff]", data)) if marc_set == MARC8 else 0
    if beyond_ascii >= 20 and oddities[MARC8] <= beyond_ascii // 20:
        return MARC8, 0  # so many accents do not fall on fitting letters by chance
    # LC's transliterations stack accents that look impossible, so a few of those do not count.
    if marc_set == MARC8 and oddities[MARC8] <= max(1, beyond_ascii // 4):
        oddities[MARC8] = marc8.decode(data, "replace").count("\ufffd")
    if marc_set == MARC8 and all(oddities.values()) and not _oddities_as(ISO5426, data):
        return ISO5426, 0
    best = min(oddities, key=lambda name: (oddities[name], name != favourite))
    return best, oddities[best]


def _has_marc8_accents(data: bytes) -> bool:
    """Recognise MARC-8 whatever the format, since some systems export UNIMARC in it."""
    accents = len(re.findall(_MARC8_ACCENT, data))
    is_most = accents > 0 and 2 * accents >= len(re.findall(b"[\xc0-\xff]", data))
    return is_most and _oddities_as(MARC8, data) <= accents // 20


def _oddities_as(marc_set: str, data: bytes) -> int:
    text = _MARC_DECODERS[marc_set](data, "replace")
    return len(re.findall(_ODD, unicodedata.normalize("NFC", text)))
