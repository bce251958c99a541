"""MARCXML and MarcXchange, and the shorter XML of YAZ (turbomarc) and of PMB."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import IO

from rameau_skos._documents.origins import Extent
from rameau_skos._documents.xml_root import opens_xml, xml_root
from rameau_skos._marc.carriers.carrier import Carrier
from rameau_skos._marc.carriers.encoding import Decoder, encode
from rameau_skos._marc.carriers.patches import ModelField, Patch, with_new_fields
from rameau_skos._marc.records import Field, Frame, Item, Record
from rameau_skos._support.language import Message, message

# These are for writing alone, and are compiled on first use.
# A data field of MARCXML, turbomarc or PMB, or else a comment, in which it is no field.
_FIELD = (
    rb"(?s)<!--.*?-->"
    rb"|<((?:[\w.-]+:)?(?:datafield|d\w{3}|f))(?=[\s/>])(?:[^>]*/>|[^>]*>(.*?)</\1\s*>)"
)
_START_TAG = rb"<((?:[\w.-]+:)?)(\w+)[^>]*(?<!/)>(\s*)"
_NAMESPACE = rb"""\sxmlns(:[\w.-]+|)\s*=\s*("[^"]*"|'[^']*')"""
_FIRST_RECORD = (
    rb"<(?:([\w.-]+):)?(?:record|r|notice)\b[^>]*>\s*<(?:[\w.-]+:)?"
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

    def patched(self, data: bytes, patch: Patch) -> bytes:
        return with_new_fields(data, patch, list(_field_extents(data)), _write_field, b"")

    def write_record(self, record: Record, encoding: str, line_end: bytes) -> bytes:
        texts = [f"<leader>{_escape(record.leader)}</leader>"] if record.leader else []
        for tag, text in record.controls:
            texts.append(f'<controlfield tag="{tag}">{_escape(text)}</controlfield>')
        lines = [encode(text, encoding, "xmlcharrefreplace") for text in texts]
        model = ModelField(record, encoding, b"<datafield>\n    <subfield/>\n  </datafield>")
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


def _field_extents(data: bytes) -> Iterator[Extent]:
    for match in re.finditer(_FIELD, data):
        is_control_of_pmb = match[1] == b"f" and b"<" not in (match[2] or b"")
        if match[1] and not is_control_of_pmb:
            yield match.span()


def _write_field(field: Field, model: ModelField) -> bytes:
    start = re.match(_START_TAG, model.data)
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
        subfield.format(prefix, _escape(code), _escape(text)) for code, text in field.subfields
    )
    inside = model.data[: model.data.rindex(b"</")]
    closing = inside[len(inside.rstrip()) :] + f"</{prefix}{name}>".encode()
    return opening + encode(content, model.encoding, "xmlcharrefreplace") + closing


def _escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _namespaces(head: bytes) -> dict[bytes, bytes]:
    """Return the namespaces declared up to the first record, with its own as the default."""
    record = re.search(_FIRST_RECORD, head)
    namespaces = dict(re.findall(_NAMESPACE, head[: record.end() if record else None]))
    if record and record[1] and (own := namespaces.get(b":" + record[1])):
        namespaces[b""] = own
    return namespaces
