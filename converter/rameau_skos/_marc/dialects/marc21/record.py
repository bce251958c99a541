"""Reads the authority record of a subject in MARC 21."""

from msgspec.structs import replace

from rameau_skos._marc.dialects.builder import OTHER_KIND, AuthorityBuilder, skipped_heading
from rameau_skos._marc.dialects.marc21 import numbers
from rameau_skos._marc.dialects.marc21.headings import (
    KINDS,
    meaning_of,
    read_heading,
    without_closing_stop,
)
from rameau_skos._marc.dialects.notes import read_note
from rameau_skos._marc.dialects.values import (
    Subfields,
    calendar_date,
    clean_subfields,
    cleaned_fields,
    first,
    raw_subfield,
    short_date,
    values,
)
from rameau_skos._marc.records import MarcField, Record
from rameau_skos._model.authority import (
    Authority,
    Deletion,
    Equivalent,
    NoteKind,
    RecordLink,
    Relation,
    Skipped,
)
from rameau_skos._model.heading import Heading
from rameau_skos._model.identifiers import Key, lc_key, official_iri, split_key, uri_key
from rameau_skos._model.languages import UNDETERMINED, is_latin, language_tag, plain_language
from rameau_skos._model.provenance import Provenance, SourceChoice
from rameau_skos._model.sources import SourceTable
from rameau_skos._support.language import message

NAME = "marc21"

_DELETED = ("d", "o", "s", "x")
_REFERENCES = ("b", "c", "e", "g")
NOTES: dict[str, NoteKind] = {
    "260": "reference",
    "360": "seeAlso",
    "665": "history",
    "667": "internal",
    "670": "source",
    "675": "vainSource",
    "678": "history",
    "680": "use",
    "681": "example",
    "682": "change",
    "688": "history",
}
_EARTH = ("earth", "terre", "erde")
_IN_NOTES = frozenset("abiu")
_LINK_TAGS = {"500", "510", "511", "530", *(f"5{digits}" for digits in KINDS)}
_EQUIVALENT_TAGS = {f"7{digits}" for digits in KINDS}
_MAPPINGS: dict[str, Relation] = {"BM": "broadMatch", "NM": "narrowMatch", "RM": "relatedMatch"}
_THESAURI = {"0": "LCSH", "2": "MeSH", "3": "NAL", "5": "CSH", "6": "RVM"}
_OTHER_FILES = {
    "100": message("a person"),
    "110": message("a corporate body"),
    "111": message("a meeting"),
    "130": message("a title"),
    **dict.fromkeys(["147", "162", "180", "181", "182", "185"], OTHER_KIND),
}


def read(
    record: Record, sources: SourceChoice, key: Key | None = None
) -> Authority | Deletion | Skipped:
    """Read a record, under `key` if it is a draft."""
    field = _heading_field(record)
    modified = calendar_date((record.control("005") or "")[:8])
    if field is None and _is_deleted(record):
        own = numbers.own_key(record)
        local, redirects = numbers.local_agency(record, own), cleaned_fields(record, "682")
        later = (
            key
            for subfields in redirects
            for key in numbers.successors(subfields, local, sources.table)
        )
        return Deletion(own, modified, tuple(later))
    if field is None or field.tag[1:] not in KINDS:
        return skipped_heading(field.tag if field else None, _OTHER_FILES)

    own = key or numbers.own_key(record)
    provenance = numbers.provenance(record, own, sources)
    fixed = record.control("008") or ""
    language = plain_language(raw_subfield(record, "040", "b").strip().lower())
    language = language or provenance.source.language or "en"
    agency = numbers.local_agency(record, own)
    builder = _Builder(provenance, record, field.tag, language, agency, sources.table)
    return builder.build(
        dialect=NAME,
        is_reference=fixed[9:10] in _REFERENCES,
        is_deleted=_is_deleted(record),
        # The first MARC records date from the 1960s.
        created=short_date(fixed[:6], "60"),
        modified=modified,
    )


def read_lc_heading(record: Record) -> tuple[Key, str | None] | None:
    """Return the key of an LC record of any kind, and its heading unless that is withdrawn."""
    field, key = _heading_field(record), numbers.own_key(record)
    if field is None or split_key(key)[0] not in ("lcsh", "lcnaf"):
        return None
    if _is_deleted(record) or (record.control("008") or "")[9:10] in _REFERENCES:
        return key, None
    return key, read_heading(field.tag, clean_subfields(field), "en").label


def _heading_field(record: Record) -> MarcField | None:
    for field in record.fields:
        if field.tag[:1] == "1":
            return field
    return None


def _is_deleted(record: Record) -> bool:
    return record.leader is not None and record.leader[5] in _DELETED


def _gives_dates(tag: str, subfields: Subfields) -> bool:
    """Tell a 548 that dates the subject, as the GND's do, from one that links to a period."""
    codes = (text.removeprefix("4:") for code, text in subfields if code in ("4", "9"))
    return tag == "548" and any(text.startswith("dat") for text in codes)


class _Builder(AuthorityBuilder):
    joiner = "--"

    def __init__(
        self,
        provenance: Provenance,
        record: Record,
        heading_tag: str,
        language: str,
        agency: str | None,
        sources: SourceTable,
    ) -> None:
        super().__init__(provenance, record, heading_tag, ("001", "003", "005", "008"))
        self._language, self._agency, self._sources = language, agency, sources
        self._file = split_key(self.key)[0]
        self._is_agencys = provenance.is_original and bool(provenance.source.agency)
        self.add_fields(record)

    def add(self, field: MarcField, subfields: Subfields) -> None:
        tag = field.tag
        if tag == self.heading_tag:
            self.headings.append(self._heading(tag, subfields))
        elif tag[:1] == "4":
            self._add_variant(tag, subfields)
        elif tag in _LINK_TAGS and not _gives_dates(tag, subfields):
            self._add_link(tag, subfields)
        elif tag in NOTES:
            self._add_note(tag, subfields)
        elif tag in _EQUIVALENT_TAGS:
            self._add_equivalent(field, subfields)
        elif tag == "781":
            self.subdivision_forms.append(self._heading(tag, subfields).label)
        elif tag == "034" and (first(subfields, "z") or "earth").lower() not in _EARTH:
            self.leave_out_box(tag)
        elif tag == "034":
            self.add_box(tag, subfields, "defg")
        elif tag == "010":
            self.replaces += filter(None, map(lc_key, values(subfields, "z")))
        elif tag == "035" and self._file == "gnd" and (former := numbers.former_gnd(subfields)):
            self.replaces += former
        elif tag == "024":
            self._add_identifiers(subfields)
        elif tag != "040":
            self.unmapped.append(tag)

    def _heading(self, tag: str, subfields: Subfields) -> Heading:
        return read_heading(
            tag,
            subfields if self._is_agencys else without_closing_stop(subfields),
            self._language,
            self.unmapped,
            self.rank,
            has_bracketed_qualifiers=self.provenance.source.qualifiers != "subfield",
        )

    def _add_identifiers(self, subfields: Subfields) -> None:
        self.same_as += (keys := numbers.standard_keys(subfields, self._sources))
        # $1 names the place itself, not a concept of it.
        self.close_to += filter(None, map(uri_key, things := values(subfields, "1")))
        if not (keys or things):
            self.unmapped.append("024")

    def _add_variant(self, tag: str, subfields: Subfields) -> None:
        variant = self._heading(tag, subfields)
        # The GND gives a form's language as "$9 L:eng".
        codes = [text[2:] for code, text in subfields if code == "9" and text[:2] == "L:"]
        if codes and codes[0]:
            language = language_tag(codes[0], variant.label)
            variant = replace(variant, language=language or UNDETERMINED)
        elif not is_latin(variant.label) and (
            not self.headings or is_latin(self.headings[0].label)
        ):
            variant = replace(variant, language=UNDETERMINED)
        self.variants.append(variant)

    def _add_link(self, tag: str, subfields: Subfields) -> None:
        meaning, target = meaning_of(subfields), self._target(subfields)
        heading, in_scheme = self._heading(tag, subfields), tag[1:] in KINDS
        self.links.append(self.link(meaning, target, heading, subfields, in_scheme))

    def _target(self, subfields: Subfields) -> Key | None:
        """Choose among several $0 one of the record's own file, to keep the link in the scheme."""
        target = None
        for code, text in subfields:
            if (
                code == "0"
                and text
                and (key := numbers.target_key(text, self._agency, self._sources))
            ):
                if key.startswith(self._file + ":"):
                    return key
                # Without a template, a local number may name nothing.
                if not target or (self.provenance.is_renamed and not official_iri(target)):
                    target = key
        return target

    def _add_note(self, tag: str, subfields: Subfields) -> None:
        words = self.note_subfields(tag, subfields, _IN_NOTES)
        self.notes.append(read_note(NOTES[tag], words, self.rank, as_sentence=True))
        if tag == "682":
            self.replaced_by += numbers.successors(subfields, self._agency, self._sources)

    def _add_equivalent(self, field: MarcField, subfields: Subfields) -> None:
        keys = [
            numbers.target_key(text, None, self._sources)
            for code, text in subfields
            if code in ("0", "1")
        ]
        heading = read_heading(field.tag, subfields, UNDETERMINED, self.unmapped, self.rank)
        if relation := _MAPPINGS.get(first(subfields, "4") or ""):
            self.links.append(
                RecordLink(relation, next(filter(None, keys), None), heading, field.tag)
            )
        else:
            uris = tuple(dict.fromkeys(filter(None, map(official_iri, filter(None, keys)))))
            file = first(subfields, "2") or _THESAURI.get(field.indicators[1], "")
            self.equivalents.append(Equivalent(heading.label or None, file, None, uris))
