"""What advice and remedies need of a dialect: its tags, and its way to write a field."""

from typing import Protocol

from rameau_skos._marc.dialects.intermarc import writing as intermarc
from rameau_skos._marc.dialects.unimarc import writing as unimarc
from rameau_skos._marc.records import CodedPlace, Field, Record
from rameau_skos._model.authority import Authority, Relation
from rameau_skos._model.heading import Heading
from rameau_skos._model.identifiers import Key


class Writing(Protocol):
    SUBFIELD_CODES: dict[str, str]  # by the kind of a part, or another name of `rs:marks`

    def tags_in(self, record: Record | None, /) -> dict[str, str]:
        """For each name that a message can have in braces."""

    def coded_place(self, name: str, record: Record, /) -> CodedPlace | None:
        """Where a coded value is, such as "headUse"."""

    def variant_field(self, form: Heading, /) -> Field: ...

    def link_field(self, relation: Relation, target: Authority, /) -> Field: ...

    def with_form(self, field: Field, form: Heading, /) -> Field:
        """A heading, a variant or a link, with other words and the same codes."""

    def with_words_of(self, field: Field, heading: Field, /) -> Field:
        """A link, with the subfields of its target's heading as they were typed."""

    def with_number(self, field: Field, target: Key, /) -> Field: ...


# The cataloguing rules are RAMEAU's, and no RAMEAU record is in MARC 21.
WRITINGS: dict[str, Writing] = {"intermarc": intermarc, "unimarc": unimarc}
# The tags that a shape's own results use, whatever the record's format.
USUAL_TAGS = intermarc.TAGS
_MARC21_TAGS = {"broader": "551 $w g", "narrower": "551 $w h", "related": "551"}


def tags_of(dialect: str, record: Record | None = None) -> dict[str, str]:
    return WRITINGS[dialect].tags_in(record) if dialect in WRITINGS else _MARC21_TAGS


def declares_unicode(record: Record, dialect: str) -> bool:
    """INTERMARC declares no character set."""
    if dialect == "marc21":
        return (record.leader or "")[9:10] == "a"
    return dialect == "unimarc" and unimarc.declares_unicode(record)


def declares_iso5426(record: Record) -> bool:
    """Of the formats of authority records, only UNIMARC names that character set."""
    return unimarc.declares_iso5426(record)
