"""Records that the caller already holds as pymarc objects."""

from typing import TYPE_CHECKING

from rameau_skos._documents.origins import Damage, Origin
from rameau_skos._marc.carriers.encoding import Decoder, marc_set_of
from rameau_skos._marc.records import DamagedError, Field, Record, full_leader, indicators
from rameau_skos._support.language import cause_of, message

if TYPE_CHECKING:
    import pymarc


def from_pymarc(
    source: "pymarc.Record | None", position: int, forced: str | None
) -> Record | Damage:
    origin = Origin("<pymarc>", position)
    if source is None:
        return Damage(origin, message("pymarc could not read it"))
    leader = full_leader(str(source.leader))
    decoder = Decoder(b"", forced=forced, prefers_marc_set=True)

    def text(value: str | bytes | None) -> str:
        # A reader with to_unicode=False leaves the decoding to us.
        return (
            decoder.decode(value, marc_set_of(leader)) if isinstance(value, bytes) else value or ""
        )

    record = Record(leader, [], [], origin)
    try:
        for field in source.fields:
            if field.control_field:
                record.controls.append((field.tag, text(field.data)))
            else:
                pair = (field.indicator1 or " ") + (field.indicator2 or " ")
                subfields = [(code, text(value)) for code, value in field.subfields]
                record.fields.append(Field(field.tag, indicators(pair), subfields))
    except DamagedError as error:
        return Damage(origin, cause_of(error), record.control("001"))
    return record
