"""What advice and remedies need of a dialect: its tags, and its way to write a field."""

from typing import Protocol

from rameau_skos._marc.dialects.intermarc import writing as intermarc
from rameau_skos._marc.dialects.unimarc import writing as unimarc
from rameau_skos._marc.dialects.values import Subfields
from rameau_skos._marc.records import CodedPlace, MarcField, Record
from rameau_skos._model.authority import Authority, Relation
from rameau_skos._model.heading import Heading


class Writing(Protocol):
    SUBFIELD_CODES: dict[str, str]  # by the kind of a part, or another name of `rs:marks`

    def tags_in(self, record: Record | None, heading: Heading | None, /) -> dict[str, str]:
        """Return the tag for each name that a message can have in braces, by a heading's kind."""

    def coded_place(self, name: str, record: Record, /) -> CodedPlace | None:
        """Return where a record has a coded value, such as "headUse"."""

    def variant_field(self, form: Heading, /) -> MarcField: ...

    def link_field(self, relation: Relation, target: Authority, /) -> MarcField: ...

    def form_subfields(self, form: Heading, /) -> Subfields: ...

    def is_control_code(self, code: str, /) -> bool:
        """Tell whether a subfield of a heading, a variant or a link holds none of its words."""

    def with_number(self, field: MarcField, target: Authority, /) -> MarcField:
        """Give a link its target's number, unless that is none that a link can give."""


# The cataloguing rules are RAMEAU's, and no RAMEAU record is in MARC 21.
WRITINGS: dict[str, Writing] = {"intermarc": intermarc, "unimarc": unimarc}
# The tags that a shape's own results use, whatever the record's format.
USUAL_TAGS = intermarc.TAGS
_MARC21_TAGS = {"broader": "551 $w g", "narrower": "551 $w h", "related": "551"}


def tags_of(
    dialect: str, record: Record | None = None, heading: Heading | None = None
) -> dict[str, str]:
    """Return the tags that go with this heading, or without one those of a place."""
    return WRITINGS[dialect].tags_in(record, heading) if dialect in WRITINGS else _MARC21_TAGS


def with_words(writing: Writing, field: MarcField, words: Subfields) -> MarcField:
    """Give a heading, a variant or a link other words, and keep its control subfields."""
    kept = [(code, text) for code, text in field.subfields if writing.is_control_code(code)]
    return MarcField(field.tag, field.indicators, [*kept, *words])
