"""Tells a record's encoding from its bytes, since the declared one is often wrong."""

import codecs
import re
import unicodedata
from collections.abc import Iterator

from rameau_skos._carriers import iso5426
from rameau_skos._carriers.record import DamagedError, Notice, Origin
from rameau_skos._errors import UsageError

UTF8, ISO5426, WINDOWS = "utf-8", "iso5426", "cp1252"
_NAMES = {UTF8: "UTF-8", ISO5426: "ISO 5426", WINDOWS: "Windows-1252"}

# Windows-1252 as browsers and converters apply it: its five unused bytes pass through.
_WINDOWS_TABLE = "".join(bytes([n]).decode(WINDOWS, "ignore") or chr(n) for n in range(256))
_WINDOWS_BYTES = {ord(character): n for n, character in enumerate(_WINDOWS_TABLE)}
_TRAIL = f"[\x80-\xbf{_WINDOWS_TABLE[0x80:0xA0]}]"
_DOUBLE_ENCODED = re.compile(f"[ÂÃÄÅÌâ]{_TRAIL}")

# What a wrong guess leaves behind: stray symbols, capitals inside words, impossible accents.
_ODD = re.compile(
    "[\ufffd\x80-\x97\u0300-\u030e\u031b\u0332\u0333\u0360ˆ‰ẗẅẍḧḦẄẌ]"
    "|[a-zà-ÿ][À-ÖØ-ÞĐĲŁŒ]"
    "|(?<![A-ZÀ-Þ])[ÁÃÄÅÊÏÐÂÈ](?=[A-Z][a-z])"
    "|[ÁÂÃÈ][aeiou]"
    "|[ØŁŒÆĐ]\\W|[A-Z][ØŁŒÆĐ][a-z]"
)
_SUBFIELD_CODE = re.compile(rb"[\x1f$].")


def canonical_encoding(name: str) -> str:
    if re.sub(r"[-_ ]", "", name.lower()) == ISO5426:
        return ISO5426
    try:
        b"\0\0\0\0".decode(name)
    except (LookupError, ValueError):
        raise UsageError(
            f'Unknown encoding "{name}". Use utf-8, iso5426, cp1252 or another of Python\'s codecs.'
        ) from None
    return codecs.lookup(name).name


class Decoder:
    """Decodes one file, a record or a line at a time, since files are often concatenations."""

    def __init__(self, head: bytes, *, forced: str | None, legacy: str) -> None:
        self._forced = forced
        self._mostly_utf8 = _is_mostly_utf8(head)
        # A record with few accents can fit both character sets; the file then decides.
        plain = self._mostly_utf8 or head.isascii()
        self._legacy = legacy if plain else _likeliest(head, legacy)[0]
        self._remarks: list[str] = []

    def decode(self, data: bytes) -> str:
        if self._forced:
            return _decode(data, self._forced)
        try:
            return self._undo_double_encoding(data.decode())
        except UnicodeDecodeError:
            encoding, oddities = _likeliest(data, self._legacy)
        if _is_mostly_utf8(data) or (self._mostly_utf8 and oddities):
            encoding = UTF8  # a broken byte, which the next line reports
        text = _decode(data, encoding)
        if encoding == WINDOWS or self._mostly_utf8:
            self._remark(f"text that is not UTF-8 was read as {_NAMES[encoding]}")
        return text

    def notices(self, file: str) -> Iterator[Notice]:
        for remark in self._remarks:
            yield Notice(Origin(file), f"{remark} (--encoding overrides this)")

    def _undo_double_encoding(self, text: str) -> str:
        if text.isascii() or not _DOUBLE_ENCODED.search(text):
            return text
        try:
            mended = text.translate(_WINDOWS_BYTES).encode("latin-1").decode()
        except UnicodeError:
            return text
        self._remark("text that was encoded twice as UTF-8 was mended")
        return mended

    def _remark(self, text: str) -> None:
        if text not in self._remarks:
            self._remarks.append(text)


def _decode(data: bytes, encoding: str) -> str:
    try:
        return iso5426.decode(data) if encoding == ISO5426 else data.decode(encoding)
    except UnicodeDecodeError as error:
        # The bytes around it are not quoted: they may be part of a confidential note.
        raise DamagedError(
            f"byte 0x{data[error.start]:02X}, {error.start} bytes in, "
            f"is not valid {_NAMES.get(encoding, encoding)}"
        ) from None


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    broken = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    return sound > 0 and 2 * sound >= broken


def _likeliest(data: bytes, favourite: str) -> tuple[str, int]:
    data = _SUBFIELD_CODE.sub(b" ", data)
    readings = {
        ISO5426: unicodedata.normalize("NFC", iso5426.decode(data, "replace")),
        WINDOWS: data.decode(WINDOWS, "replace"),
    }
    oddities = {name: len(_ODD.findall(text)) for name, text in readings.items()}
    best = min(oddities, key=lambda name: (oddities[name], name != favourite))
    return best, oddities[best]
