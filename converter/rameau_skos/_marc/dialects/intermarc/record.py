"""Reads a RAMEAU authority record in INTERMARC."""

import re

from msgspec.structs import replace

from rameau_skos._marc.dialects.builder import OTHER_KIND, AuthorityBuilder, skipped_heading
from rameau_skos._marc.dialects.intermarc.coded_form import read_coded_form
from rameau_skos._marc.dialects.intermarc.fixed import read_coded, read_date
from rameau_skos._marc.dialects.intermarc.headings import read_heading
from rameau_skos._marc.dialects.notes import read_equivalent, read_note
from rameau_skos._marc.dialects.values import Subfields, calendar_date, first, values
from rameau_skos._marc.records import MarcField, Record, UnnumberedError
from rameau_skos._model.authority import (
    CONFIDENTIAL,
    Authority,
    Coded,
    Deletion,
    NoteKind,
    RecordLink,
    Relation,
    Skipped,
)
from rameau_skos._model.heading import Heading
from rameau_skos._model.identifiers import BNF_SUBSET, Key, bnf_key, idref_key, make_key
from rameau_skos._model.kinds import BNF_KINDS
from rameau_skos._model.provenance import Provenance, SourceChoice
from rameau_skos._support.language import message

NAME = "intermarc"
HEADING_TAGS = frozenset(BNF_KINDS)

_PLACE = "167"
_VARIANT_TAGS = frozenset(str(tag) for tag in range(460, 469))
_RELATIONS: dict[str, Relation] = {
    "502": "broader",
    "302": "narrower",
    "301": "related",
    "510": "broadMatch",
    "310": "narrowMatch",
    "320": "relatedMatch",
}
NOTES: dict[str, NoteKind] = {
    "200": "reference",
    "202": "use",
    "300": "seeAlso",
    "600": "information",
    "601": "merger",
    "610": "source",
    "611": "divergence",
    "612": "vainSource",
    "621": "categories",
    "623": "citedIn",
    "909": "validation",
}
# The other fields of a RAMEAU record: codes, notes that the BnF's exports have, and local fields.
_UNREAD_TAGS = re.compile(r"0..|60[2-9]|63[0-2]|65[67]|666|67[14]|690|9..|.*[A-Za-z].*")
_IN_NOTES = frozenset("adruv")
_OTHER_FILES = {
    "100": message("a person"),
    "110": message("a corporate body"),
    "141": message("a title"),
    "144": message("a title"),
    "145": message("a title"),
    "170": message("a place in the BnF's separate file for maps"),
    "123": OTHER_KIND,
}
_NUMBER = re.compile(r"(NNA|FRBNF|cb)? ?:? ?(?<![0-9])([0-9]{8})(-[0-9X]\b|[0-9])?(?![0-9])")


def read(
    record: Record, sources: SourceChoice, key: Key | None = None
) -> Authority | Deletion | Skipped:
    tags = [field.tag for field in record.fields]
    heading_tag = _PLACE if _PLACE in tags else next((t for t in tags if t in HEADING_TAGS), None)
    coded = read_coded(record)
    is_deleted = record.leader is not None and record.leader[5] == "d"
    if heading_tag is None:
        other = next((tag for tag in tags if tag.startswith("1")), None)
        if is_deleted and not other:
            return Deletion(_key(coded), read_date(coded.modified))
        return skipped_heading(other, _OTHER_FILES)

    # No other vocabulary is kept in this format.
    provenance = sources.provenance(
        key or _key(coded), coded.control_number or "", vocabulary="rameau"
    )
    builder = _Builder(provenance, record, heading_tag)
    created, modified = read_date(coded.created), read_date(coded.modified)
    if (coded.created and not created) or (coded.modified and not modified):
        builder.remarks.append(message("008 has a date that cannot be read"))
    if len(builder.headings) > 1:
        builder.remarks.append(
            message(
                "{heading_tag} is repeated, and all but the first became variants",
                heading_tag=heading_tag,
            )
        )
    if builder.sudoc_numbers:
        coded = replace(coded, sudoc_numbers=tuple(builder.sudoc_numbers))
    return builder.build(
        dialect=NAME,
        is_reference=coded.linkability == "1" or "200" in tags,
        is_deleted=is_deleted,
        created=created,
        modified=modified,
        subset=BNF_SUBSET + heading_tag,
        coded=coded,
    )


def _key(coded: Coded) -> Key:
    number = coded.control_number or ""
    if key := bnf_key(number) or bnf_key(coded.ark or ""):
        return key
    if not number:
        raise UnnumberedError
    return make_key("local", number)


def _merged_in(note: str) -> list[Key]:
    """Return the records that a 601 names.

    Eight bare digits count only if the note speaks of a merger, and if they are no date.
    """
    keys = []
    for prefix, number, check in _NUMBER.findall(note):
        is_date = number >= "198" and calendar_date(number)
        if prefix or check.startswith("-") or ("fusion" in note.lower() and not is_date):
            keys.append(make_key("bnf", number))
    return keys


class _Builder(AuthorityBuilder):
    def __init__(self, provenance: Provenance, record: Record, heading_tag: str) -> None:
        super().__init__(provenance, record, heading_tag, ("001", "003", "008"))
        self._typed = record.typed
        self.sudoc_numbers: list[str] = []
        self.add_fields(record)

    def add(self, field: MarcField, subfields: Subfields) -> None:
        tag = field.tag
        if tag in _RELATIONS:
            target = bnf_key(first(subfields, "3") or "")
            heading = read_heading(tag, subfields, None, self.unmapped, self.rank)
            self.links.append(RecordLink(_RELATIONS[tag], target, heading, first(subfields, "9")))
        elif tag in _VARIANT_TAGS:
            self.variants.append(self._form(field, subfields))
        elif tag in NOTES:
            # A confidential note is never shown, and any part of it can name a merged record.
            if (kind := NOTES[tag]) not in CONFIDENTIAL:
                subfields = self.note_subfields(tag, subfields, _IN_NOTES)
            self.notes.append(note := read_note(kind, subfields, self.rank))
            self.replaces += _merged_in(note.text) if note.kind == "merger" else []
        elif tag == self.heading_tag:
            self.headings.append(self._form(field, subfields))
        elif tag in ("620", "622"):
            indicator = field.indicators[1]
            self.equivalents.append(
                read_equivalent(subfields, self.rank, indicator, is_free_text=tag == "620")
            )
        elif tag == "624":
            self.add_domain(values(subfields, "a"))
        elif tag == "017" and (first(subfields, "o") or "").lower() == "sudoc":
            self.sudoc_numbers += values(subfields, "a")
            self.same_as += filter(None, map(idref_key, values(subfields, "a")))
        elif tag == "042":
            self.add_box(tag, subfields, "defg")
        elif tag == "996" and (merged := list(filter(None, map(bnf_key, values(subfields, "a"))))):
            self.replaces += merged
        else:
            self.unmapped.append(tag)
            if not _UNREAD_TAGS.fullmatch(tag):
                self.unknown_tags.append(tag)

    def _form(self, field: MarcField, subfields: Subfields) -> Heading:
        coded_form = None
        for code, value in field.subfields:
            if code == "w":
                coded_form = read_coded_form(value, self._typed)
                break
        return read_heading(field.tag, subfields, coded_form, self.unmapped, self.rank)
