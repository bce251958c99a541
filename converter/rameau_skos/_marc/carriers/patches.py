"""Replaces one field in a record's bytes, in each carrier, and leaves the other bytes alone."""

import json
import re
from collections.abc import Callable
from typing import NamedTuple
from xml.sax.saxutils import escape

from rameau_skos._marc.carriers import iso5426
from rameau_skos._marc.carriers.encoding import ISO5426, MARC8, UTF8
from rameau_skos._marc.records import Field

_JSON = json.JSONDecoder()


class Patch(NamedTuple):
    field: Field
    occurrence: int  # among the fields with its tag, from 0
    encoding: str

    def encode(self, text: str, errors: str = "strict") -> bytes:
        if self.encoding == ISO5426:
            return iso5426.encode(text)
        return text.encode("ascii" if self.encoding == MARC8 else self.encoding, errors)

    def find(self, pattern: bytes, data: bytes) -> re.Match[bytes]:
        return list(re.finditer(pattern % self.field.tag.encode(), data))[self.occurrence]


def _iso2709(data: bytes, patch: Patch) -> bytes:
    head, *stored = data.split(b"\x1e")
    entries = [head[n : n + 12] for n in range(24, len(head), 12)]
    order = sorted(range(len(entries)), key=lambda n: entries[n][7:])
    fields = [stored[slot] for _, slot in sorted(zip(order, range(len(order)), strict=True))]
    ranks = [rank for rank, entry in enumerate(entries) if entry[:3] == patch.field.tag.encode()]
    rank = ranks[patch.occurrence]
    fields[rank] = fields[rank].partition(b"\x1f")[0] + b"".join(
        b"\x1f" + patch.encode(code + text) for code, text in patch.field.subfields
    )
    directory, size = b"", 0
    for entry, field in zip(entries, fields, strict=True):
        directory += b"%s%04d%05d" % (entry[:3], len(field) + 1, size)
        size += len(field) + 1
    base = 25 + len(directory)
    if len(directory) != 12 * len(entries) or base + size >= 99_999:
        raise ValueError("the record would be too long for ISO 2709")
    leader = b"%05d%s%05d%s" % (base + size + 1, head[5:12], base, head[17:24])
    return b"\x1e".join([leader + directory, *fields, b""])


def _xml(data: bytes, patch: Patch) -> bytes:
    found = patch.find(
        rb"""(?s)<((?:[\w.-]+:)?)datafield\s[^>]*?\btag\s*=\s*["']%s["'][^>]*(?<!/)>"""
        rb"(\s*)(.*?)\s*</\1datafield",
        data,
    )
    name = found[1].decode() + "subfield"
    content = (
        found[2]
        .decode()
        .join(
            f'<{name} code="{escape(code)}">{escape(text)}</{name}>'
            for code, text in patch.field.subfields
        )
    )
    return _spliced(data, found.span(3), patch.encode(content, "xmlcharrefreplace"))


def _json(data: bytes, patch: Patch) -> bytes:
    start = patch.find(rb'"%s"\s*:\s*(?=\{)', data).end()
    # Read as Latin-1, so that positions count bytes.
    content, end = _JSON.raw_decode(data.decode("latin-1"), start)
    content["subfields"] = [{code: text} for code, text in patch.field.subfields]
    text = json.dumps(content, ensure_ascii=patch.encoding != UTF8)
    return _spliced(data, (start, end), text.encode())


def _text(data: bytes, patch: Patch) -> bytes:
    found = patch.find(
        # The field's line, then those that are neither blank nor a field.
        rb"(?:^|(?<=[\r\n]))[^\w\r\n$]*%s(?!\d)[^\r\n]{0,12}?((\$\$?|\xe2\x80\xa1|\xc7\x82|\x87)"
        rb"[^\r\n]*(?:(?:\r\n?|\n)(?![^\w\r\n$]*(?:[\r\n]|\d{3}\W.{0,12}\2|00\d\s))[^\r\n]+)*)",
        data,
    )
    # Blanks around a value mean nothing here, so a new subfield is spaced like the others.
    is_spaced = b" " + found[2] in found[1]
    subfields = [
        f"{code} {text.strip()} " if is_spaced else code + text
        for code, text in patch.field.subfields
    ]
    content = b"".join(found[2] + patch.encode(subfield) for subfield in subfields).rstrip(b" ")
    return _spliced(data, found.span(1), content)


def _marcmaker(data: bytes, patch: Patch) -> bytes:
    found = patch.find(
        rb"(?:^|(?<=[\r\n])) *=%s[^$\r\n]*([^\r\n]*(?:(?:\r\n?|\n)(?! *=)[^\r\n]+)*)", data
    )
    signs = {ord("$"): "{dollar}", ord("{"): "{lcub}", ord("}"): "{rcub}"}
    content = "".join(f"${code}{text.translate(signs)}" for code, text in patch.field.subfields)
    return _spliced(data, found.span(1), patch.encode(content))


def _aleph(data: bytes, patch: Patch) -> bytes:
    found = patch.find(rb"(?:^|(?<=[\r\n]))\d{9} %s.?.? [A-Z] ([^\r\n]*)", data)
    content = "".join(f"$${code}{text}" for code, text in patch.field.subfields)
    return _spliced(data, found.span(1), patch.encode(content))


def _spliced(data: bytes, span: tuple[int, int], content: bytes) -> bytes:
    return data[: span[0]] + content + data[span[1] :]


# Each raises ValueError or LookupError if it cannot be done.
PATCHES: dict[str, Callable[[bytes, Patch], bytes]] = {
    "iso2709": _iso2709,
    "xml": _xml,
    "json": _json,
    "text": _text,
    "marcmaker": _marcmaker,
    "aleph": _aleph,
}
