"""MARCXML and MarcXchange, and the shorter XML of YAZ (turbomarc) and of PMB."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import IO

from rameau_skos._documents.xml_root import opens_xml, xml_root
from rameau_skos._marc.carriers.carrier import Carrier
from rameau_skos._marc.carriers.encoding import ASCII, UTF8, Decoder, encode
from rameau_skos._marc.carriers.patches import Extents, ModelField, Patch, patched_text
from rameau_skos._marc.records import Frame, Item, MarcField, Record
from rameau_skos._support.language import Message, message

# These are for writing alone, and are compiled on first use.
_ELEMENT = rb"(?s)<!--.*?-->|<((?:[\w.-]+:)?(%s))(?=[\s/>])(?:[^>]*/>|[^>]*>(.*?)</\1\s*>)"
# Of MARCXML, turbomarc or PMB. A comment matches too, so that nothing in it is taken for one.
_FIELD = _ELEMENT % rb"controlfield|datafield|[cd]\w{3}|f|record"
_SUBFIELD = _ELEMENT % rb"subfield|s\w?"
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
_START_TAG = rb"<((?:[\w.-]+:)?)(\w+)[^>]*(?<!/)>(\s*)"
_NAMESPACE = rb"""\sxmlns(:[\w.-]+|)\s*=\s*("[^"]*"|'[^']*')"""
_FIRST_RECORD = (
    rb"<(?:([\w.-]+):)?(record|r|notice)\b[^>]*>\s*<(?:[\w.-]+:)?"
    rb"(?:leader|controlfield|datafield|l>|[cd]\d|rs>|f\s)"
)


class Xml(Carrier):
    name = "xml"
    suffixes = (".xml",)
    encoding_declared_by = "file"
    has_one_root = True

    def recognises(self, head: bytes) -> bool:
        return opens_xml(head)

    def read(self, stream: IO[bytes], file: str, decoder: Decoder) -> Iterator[Item | Frame]:
        from rameau_skos._marc.carriers.xml_envelope import Scanner

        return Scanner(stream, file, decoder).items()

    def describe(self, head: bytes) -> Message:
        root = xml_root(head)
        return message("XML with the root <{root}>", root=root) if root else super().describe(head)

    def form_of(self, head: bytes) -> dict[str, object]:
        if not (record := re.search(_FIRST_RECORD, head)):
            return {}
        return {"element": record[2], "namespace": _namespaces(head).get(b"", b"")[1:-1]}

    def encoding_for(self, declared: str | None, usual: str | None) -> str:
        # Character references are right in any encoding, whether it is the declared one or not.
        return UTF8 if declared == UTF8 and usual in (UTF8, None) else ASCII

    def patched(self, data: bytes, patch: Patch) -> bytes:
        return patched_text(data, patch, _extents(data), _write_field, _write_control, b"")

    def write_record(self, record: Record, encoding: str, line_end: bytes) -> bytes:
        texts = [f"<leader>{_escape(record.leader)}</leader>"] if record.leader else []
        lines = [encode(text, encoding, "xmlcharrefreplace") for text in texts]
        model = ModelField(record, encoding, b"<datafield>\n    <subfield/>\n  </datafield>")
        lines += [_write_control(tag, text, model.data) for tag, text in record.controls]
        lines += [_write_field(field, model) for field in record.fields]
        return (b"\n  ".join([b"<record>", *lines]) + b"\n</record>").replace(b"\n", line_end)

    def write_file(
        self, records: Iterable[bytes], heads: Sequence[bytes], line_end: bytes
    ) -> Iterator[bytes]:
        if declaration := re.match(rb"\s*(<\?xml[^>]*\?>)", heads[0]):
            yield declaration[1] + line_end
        # The records need the namespaces that they had around them.
        namespaces: dict[bytes, bytes] = {}
        for head in heads:
            for prefix, uri in _namespaces(head).items():
                namespaces.setdefault(prefix, uri)
        attributes = b"".join(b" xmlns%s=%s" % pair for pair in namespaces.items())
        yield b"<collection%s>" % attributes + line_end
        yield from (data + line_end for data in records)
        yield b"</collection>" + line_end


def _extents(data: bytes) -> Extents:
    """Find the fields of a record. As in reading, a sub-record counts as a control field."""
    extents = Extents([], [])
    for match in re.compile(_FIELD).finditer(data, 1):
        if name := match[2]:
            is_data = b"<" in (match[3] or b"") if name == b"f" else name.startswith(b"d")
            (extents.fields if is_data else extents.controls).append(match.span())
    return extents


def _start_tag(model: bytes) -> re.Match[bytes]:
    if start := re.match(_START_TAG, model):
        return start
    raise ValueError(message("there is no field to imitate"))


def _write_control(tag: str, text: str, model: bytes) -> bytes:
    prefix, of_data, _ = (group.decode() for group in _start_tag(model).groups())
    names = {"datafield": ("controlfield", f' tag="{tag}"'), "f": ("f", f' c="{tag}"')}
    name, attributes = names.get(of_data, (f"c{tag}", ""))
    element = f"<{prefix}{name}{attributes}>{_escape(text)}</{prefix}{name}>"
    return encode(element, ASCII, "xmlcharrefreplace")


def _write_field(field: MarcField, model: ModelField) -> bytes:
    start = _start_tag(model.data)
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
    kept = model.by_subfield([each[0] for each in re.finditer(_SUBFIELD, model.data) if each[1]])

    def written(code: str, text: str) -> bytes:
        element = subfield.format(prefix, _escape(code), _escape(text))
        return encode(element, model.encoding, "xmlcharrefreplace")

    content = start[3].join(kept.get(each) or written(*each) for each in field.subfields)
    inside = model.data[: model.data.rindex(b"</")]
    closing = inside[len(inside.rstrip()) :] + f"</{prefix}{name}>".encode()
    return opening + content + closing


def _escape(text: str) -> str:
    return text.translate(_ESCAPES)


def _namespaces(head: bytes) -> dict[bytes, bytes]:
    """Return the namespaces declared up to the first record, with its own as the default."""
    record = re.search(_FIRST_RECORD, head)
    namespaces = dict(re.findall(_NAMESPACE, head[: record.end() if record else None]))
    if record and record[1] and (own := namespaces.get(b":" + record[1])):
        namespaces[b""] = own
    return namespaces
