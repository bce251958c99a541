"""Writes a record that comes from another file, and so has no bytes in this one to keep."""

import json

from rameau_skos._marc.carriers import field_writers
from rameau_skos._marc.carriers.encoding import encode
from rameau_skos._marc.carriers.field_writers import Model, escape
from rameau_skos._marc.carriers.patches import as_iso2709
from rameau_skos._marc.records import Field, Record
from rameau_skos._marc.shown_fields import field_text
from rameau_skos._support.language import message

_NO_FIELD = Field("", "", [])
_XML_MODEL = b"<datafield>\n    <subfield/>\n  </datafield>"


def whole_record(carrier: str, record: Record, encoding: str, line_end: bytes) -> bytes:
    """Raises ValueError if it cannot be done."""
    fields = [_untyped(field) if record.typed else field for field in record.fields]
    model = Model(_NO_FIELD, _XML_MODEL if carrier == "xml" else b"{}", record, encoding)
    leader, controls = record.leader, record.controls
    if carrier == "iso2709":
        tagged = [(tag, encode(text, encoding)) for tag, text in controls]
        tagged += [(field.tag, field_writers.as_iso2709(field, model)) for field in fields]
        if not leader:
            raise ValueError(message("it has no leader"))
        return as_iso2709(leader.encode("ascii"), tagged)
    if carrier == "json":
        members = [json.dumps({tag: text}).encode() for tag, text in controls]
        members += [field_writers.as_json(field, model) for field in fields]
        return b'{"leader": %s, "fields": [%s]}' % (
            json.dumps(leader).encode(),
            b", ".join(members),
        )
    if carrier == "xml":
        texts = [f"<leader>{escape(leader)}</leader>"] if leader else []
        texts += [f'<controlfield tag="{t}">{escape(text)}</controlfield>' for t, text in controls]
        lines = [encode(text, encoding, "xmlcharrefreplace") for text in texts]
        lines += [field_writers.as_xml(field, model) for field in fields]
        return (b"\n  ".join([b"<record>", *lines]) + b"\n</record>").replace(b"\n", line_end)
    controls = [("LDR", leader), *controls] if leader else controls
    if carrier == "marcmaker":
        texts = [f"={tag}  " + text.replace(" ", "\\") for tag, text in controls]
        lines = [encode(text, encoding) for text in texts]
        return line_end.join(lines + [field_writers.as_marcmaker(each, model) for each in fields])
    if carrier == "text":
        texts = [f"{tag} {text}" for tag, text in controls] + list(map(field_text, fields))
        return line_end.join(encode(text, encoding) for text in texts)
    raise ValueError(message("only Aleph can give it a system number"))


def _untyped(field: Field) -> Field:
    """Without the blanks that text has around a value. A run of them is coded data."""
    subfields = [(code, text if "  " in text else text.strip()) for code, text in field.subfields]
    return Field(field.tag, field.indicators, subfields)
