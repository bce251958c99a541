"""Writes one data field in each carrier, laid out like another field of its record."""

import json
import re
from typing import Any, NamedTuple

from rameau_skos._marc.carriers.encoding import UTF8, encode
from rameau_skos._marc.records import Field, Record
from rameau_skos._support.language import message

_XML_START = re.compile(rb"<((?:[\w.-]+:)?)(\w+)[^>]*(?<!/)>(\s*)")
_TEXT_START = rb"(\W*?)\w{3}([^A-KM-Za-z]{0,12}?)(%s)\w"
_DELIMITERS = rb"\$\$?|\xe2\x80\xa1|\xc7\x82|\x87"
# These can also be indicators, so they are tried last.
_RARE_DELIMITERS = rb"\xc6\x92|\||(?<= )_"
_MNEMONICS = {ord("$"): "{dollar}", ord("{"): "{lcub}", ord("}"): "{rcub}"}


class Model(NamedTuple):
    """The field to imitate."""

    field: Field
    data: bytes
    record: Record
    encoding: str

    def opens_like(self, field: Field) -> bool:
        return (self.field.tag, self.field.indicators) == (field.tag, field.indicators)


def as_iso2709(field: Field, model: Model) -> bytes:
    is_alike = model.field.indicators == field.indicators
    opening = model.data.partition(b"\x1f")[0] if is_alike else field.indicators.encode()
    subfields = (code.encode() + encode(text, model.encoding) for code, text in field.subfields)
    return b"\x1f".join([opening, *subfields])


def escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def as_xml(field: Field, model: Model) -> bytes:
    start = _XML_START.match(model.data)
    if not start:
        raise ValueError(message("there is no field to imitate"))
    prefix, name, indent = (group.decode() for group in start.groups())
    tag, first, second = field.tag, field.indicators[0], field.indicators[1]
    if name == "datafield":
        attributes = f'tag="{tag}" ind1="{first}" ind2="{second}"'
        subfield = '<{0}subfield code="{1}">{2}</{0}subfield>'
    elif name == "f":
        attributes, subfield = f'c="{tag}" ind="{first}{second}"', '<{0}s c="{1}">{2}</{0}s>'
    else:
        name, attributes = f"d{tag}", f'i1="{first}" i2="{second}"'
        subfield = "<{0}s{1}>{2}</{0}s{1}>"
    opening = f"<{prefix}{name} {attributes}>{indent}".encode()
    if model.field.indicators == field.indicators:
        opening = re.sub(
            rb"(?<=[\"'d])%s\b" % model.field.tag.encode(), tag.encode(), start[0], count=1
        )
    content = indent.join(
        subfield.format(prefix, escape(code), escape(text)) for code, text in field.subfields
    )
    inside = model.data[: model.data.rindex(b"</")]
    return b"".join(
        [
            opening,
            encode(content, model.encoding, "xmlcharrefreplace"),
            inside[len(inside.rstrip()) :],
            f"</{prefix}{name}>".encode(),
        ]
    )


def as_json(field: Field, model: Model) -> bytes:
    first, second = field.indicators[0], field.indicators[1]
    value: Any
    if model.data.startswith(b"["):
        value = [field.tag, first, second, *(part for pair in field.subfields for part in pair)]
    else:
        subfields = [{code: text} for code, text in field.subfields]
        members = {"ind1": first, "ind2": second, "subfields": subfields}
        # In the order of the model's own members.
        order = sorted(members, key=lambda name: model.data.find(f'"{name}"'.encode()))
        value = {field.tag: {name: members[name] for name in order}}
    is_escaped = model.encoding != UTF8 or b"\\u00" in model.data
    breaks = [found.decode() for found in re.findall(rb"\r?\n[ \t]*", model.data)]
    if not breaks:
        return json.dumps(value, ensure_ascii=is_escaped).encode()
    step = breaks[0].removeprefix(breaks[-1]).strip("\r\n")
    text = json.dumps(value, ensure_ascii=is_escaped, indent=step)
    return text.replace("\n", breaks[-1]).encode()


def as_text(field: Field, model: Model) -> bytes:
    patterns = (_TEXT_START % signs for signs in (_DELIMITERS, _RARE_DELIMITERS))
    start = next(filter(None, (re.match(pattern, model.data) for pattern in patterns)), None)
    if start and model.field.indicators == field.indicators:
        opening = start[1] + field.tag.encode() + start[2]
    else:
        pair = field.indicators.replace(" ", "#") if model.record.typed else field.indicators
        opening = f"{field.tag} {pair} ".encode()
    delimiter = start[3] if start else b"$"
    subfields = (code + _spaced(code, text, model.record) for code, text in field.subfields)
    content = b"".join(delimiter + encode(subfield, model.encoding) for subfield in subfields)
    return opening + (content.rstrip(b" ") if model.record.typed else content[:-1])


def _spaced(code: str, text: str, record: Record) -> str:
    """With the blanks that the record's other subfields have around their values."""
    if not record.typed:
        return f" {text} "  # as yaz-marcdump prints it
    inner = [pair for field in record.fields for pair in field.subfields[:-1]]
    if (code, text) in inner:
        return text
    # A field's last value shows no blank after it, so it tells less.
    alike = [value for each, value in inner if each == code]
    words = [value for field in record.fields for each, value in field.subfields if each == "a"]
    before = " " if (alike or words or [""])[0].startswith(" ") else ""
    after = (" " if alike[0].endswith(" ") else "") if alike else before
    # The codes of $w are by position, and a record without blanks has none to even out.
    if (code == "w" and not alike) or not (before or after):
        return text
    return before + (text if "  " in text else text.strip()) + after


def as_marcmaker(field: Field, model: Model) -> bytes:
    pair = field.indicators.replace(" ", "\\")
    opening = f"={field.tag}  {pair}".encode()
    content = "".join(f"${code}{text.translate(_MNEMONICS)}" for code, text in field.subfields)
    if model.opens_like(field):
        opening = model.data.partition(b"$")[0]
    return opening + encode(content, model.encoding)


def as_aleph(field: Field, model: Model) -> bytes:
    opening = model.data[:10] + f"{field.tag}{field.indicators} L ".encode()
    content = "".join(f"$${code}{text}" for code, text in field.subfields)
    if model.opens_like(field):
        opening = model.data.partition(b"$$")[0]
    return opening + encode(content, model.encoding)
