"""Reads the authority record of a subject in UNIMARC."""

import re

from msgspec.structs import replace

from rameau_skos._marc.dialects.builder import (
    OTHER_KIND,
    AuthorityBuilder,
    skipped_for,
    skipped_heading,
)
from rameau_skos._marc.dialects.notes import read_equivalent, read_note
from rameau_skos._marc.dialects.unimarc import numbers, winibw
from rameau_skos._marc.dialects.unimarc.headings import (
    KINDS,
    SUBDIVISIONS,
    SUBJECTS,
    cataloguing_language,
    own_language,
    read_form,
    read_heading,
)
from rameau_skos._marc.dialects.values import (
    Subfields,
    calendar_date,
    cleaned_fields,
    first,
    raw_subfield,
    values,
)
from rameau_skos._marc.records import MarcField, Record
from rameau_skos._model.authority import Authority, Coded, Deletion, NoteKind, Parallel, Skipped
from rameau_skos._model.identifiers import BNF_SUBSET, Key, idref_key, split_key
from rameau_skos._model.languages import UNDETERMINED, is_latin, plain_language
from rameau_skos._model.provenance import Provenance, SourceChoice
from rameau_skos._model.sources import LOCAL
from rameau_skos._support.language import message

NAME = "unimarc"

_PLACE = "215"
NOTES: dict[str, NoteKind] = {
    "300": "information",
    "305": "seeAlso",
    "310": "reference",
    "320": "reference",
    "330": "use",
    "340": "information",
    "356": "information",
    "810": "source",
    "815": "vainSource",
    "820": "use",
    "825": "citedIn",
    "830": "internal",
}
_MEANINGS = {"g": "broader", "h": "narrower", "a": "earlier", "b": "later"}  # by $5/0
# Those of UNIMARC/Authorities: codes, access points of each kind, notes, and local fields.
_TAGS = re.compile(
    r"[01]..|[2457](?:00|1[0-7]|2[03]|3[0-5]|4[0-5]|[568]0)|50[12]|51[12]|52[12]"
    r"|3(?:0[05]|[1-3]0|[3-8].)|6(?:0[0-8]|1[067]|3[12]|4[0-2]|7[56]|8[06])"
    r"|8(?:0[12]|1[05]|2[025]|3[056]|5[06]|86)|.*[9A-Za-z].*"
)
_EARTH = ("ea", "eay", "ea|")  # "eas" is the Moon
_IN_NOTES = frozenset("abdu")
_DOMAINS = "note de regroupement par domaine"
_NOT_RAMEAU = message("a heading of a vocabulary other than RAMEAU")
_OTHER_FILES = {
    "200": message("a person"),
    "210": message("a corporate body"),
    "230": message("a title"),
    "240": message("a title"),
    **dict.fromkeys(
        ["216", "217", "220", "223", "231", "232", "235", "241", "242", "243", "245", "260"],
        OTHER_KIND,
    ),
}


def read(
    record: Record, sources: SourceChoice, key: Key | None = None
) -> Authority | Deletion | Skipped:
    tags = [field.tag for field in record.fields]
    heading_tag = next((tag for tag in tags if tag.startswith("2")), None)
    leader = record.leader or " " * 24
    status, record_type = leader[5], leader[6]
    stamp = record.control("005") or ""
    modified = winibw.day_of(stamp) or calendar_date(stamp[:8])
    if heading_tag is None and status == "d":
        own = numbers.own_key(record, sources)
        redirects = cleaned_fields(record, "835")
        keys = (numbers.target_key(first(subfields, "9"), own) for subfields in redirects)
        return Deletion(own, modified, tuple(filter(None, keys)))
    if heading_tag is None or not _is_subject(record, heading_tag):
        return skipped_heading(heading_tag, _OTHER_FILES)

    key = key or numbers.own_key(record, sources)
    agency = split_key(key)[0]
    system = numbers.subject_system(record)
    # These agencies number the records of other vocabularies too.
    if agency in ("bnf", "idref") and system not in ("", "rameau"):
        return skipped_for(_NOT_RAMEAU, "152")
    if not system and numbers.is_in_map_file(key):
        return Skipped(message("a place in the BnF's separate file for maps"))
    general = raw_subfield(record, "100", "a").strip()
    code = general[9:12].strip()
    provenance = numbers.provenance(record, key, sources, code)
    usual = provenance.source.language
    language = (
        plain_language(code.lower()) if code else _language_of_headings(record, heading_tag, usual)
    )
    language = language or usual or UNDETERMINED
    builder = _Builder(provenance, record, heading_tag, language)
    usage = builder.usage
    return builder.build(
        dialect=NAME,
        is_reference=record_type in "yz",
        is_deleted=status == "d",
        created=calendar_date(general[:8]) or winibw.day_of(record.control("004")),
        modified=modified,
        subset=BNF_SUBSET + "167" if agency == "bnf" and heading_tag == _PLACE else None,
        coded=Coded(
            control_number=builder.typed_number if agency == "bnf" else None,
            head_use=usage[1:2] or None,
            geographic_subdivision=usage[2:3] or None,
        ),
    )


def _is_subject(record: Record, tag: str) -> bool:
    """Tell a subject from a name or a title that belongs to a file of its own."""
    if tag[1:] in SUBJECTS:
        return True
    codes = (code for field in record.fields if field.tag == tag for code, _ in field.subfields)
    return tag[1:] in KINDS and (
        not SUBDIVISIONS.keys().isdisjoint(codes) or numbers.subject_system(record) == "rameau"
    )


def _language_of_headings(record: Record, tag: str, usual: str) -> str | None:
    languages = [
        plain_language((first(field.subfields, "8") or "").strip()[:3].lower())
        for field in record.fields
        if field.tag == tag
    ]
    return usual if usual in languages else next(filter(None, languages), None)


class _Builder(AuthorityBuilder):
    def __init__(
        self, provenance: Provenance, record: Record, heading_tag: str, language: str
    ) -> None:
        super().__init__(provenance, record, heading_tag, ("001", "003", "005"))
        self._language = language
        self._own_headings: list[tuple[int, Subfields]] = []
        self._bnf_numbers: set[Key] = set()
        self._current_numbers: set[Key] = set()  # those of them that are not cancelled
        self._link_tags: dict[tuple[str, str], str] = {}
        self.typed_number = "".join((record.control("001") or "").split())
        self.usage = ""
        self.add_fields(record)
        self._choose_heading()
        self._match_the_bnf()
        is_local = provenance.is_renamed or split_key(self.key)[0] == LOCAL
        if is_local and (original := numbers.copied_from(record)):
            self.same_as.append(original)

    def add(self, field: MarcField, subfields: Subfields) -> None:
        tag = field.tag
        if tag.startswith(("5", "7")) and not first(subfields, "a"):
            subfields = winibw.with_links_apart(subfields, "03")
        if tag == self.heading_tag:
            self._own_headings.append((self.rank, subfields))
        elif tag.startswith("4"):
            self.variants.append(
                read_form(tag, subfields, self._language, self.unmapped, self.rank)
            )
        elif tag.startswith("5"):
            self._add_link(tag, subfields)
        elif tag == "7" + self.heading_tag[1:]:
            self._add_parallel(field, subfields)
        elif tag in NOTES:
            words = self.note_subfields(tag, subfields, _IN_NOTES)
            self.notes.append(
                read_note(NOTES[tag], words, self.rank, as_sentence=tag in ("305", "310"))
            )
        elif tag == "822":
            is_free_text = first(subfields, "v") and not first(subfields, "d")
            indicator = field.indicators[1]
            self.equivalents.append(
                read_equivalent(subfields, self.rank, indicator, is_free_text=bool(is_free_text))
            )
        elif tag == "686" and (first(subfields, "2") or "").lower() == _DOMAINS:
            self.add_domain(values(subfields, "a"))
        elif tag == "106":
            # The BnF has the three codes in $a, and IdRef one in each of $a, $b and $c.
            self.usage = "".join(first(subfields, code) or "#" for code in "abc").rstrip("#")
        elif tag == "123" and (first(subfields, "p") or "ea").lower() not in _EARTH:
            self.leave_out_box(tag)
        elif tag == "123":
            self.add_box(tag, subfields, "qrst", "defg")
        elif tag in numbers.OF_OTHER_FILES and (keys := numbers.registered_keys(tag, subfields)):
            self.same_as += keys
        elif tag in ("033", "035"):
            self._add_numbers(tag, subfields)
        elif tag == "835" and (key := numbers.target_key(first(subfields, "9"), self.key)):
            self.replaced_by.append(key)
        elif tag not in ("100", "152"):
            self.unmapped.append(tag)
        if not _TAGS.fullmatch(tag):
            self.unknown_tags.append(tag)

    def _choose_heading(self) -> None:
        """Put this catalogue's own heading before its repeats in other scripts or catalogues."""
        tag, language = self.heading_tag, self._language

        def foreignness(field: tuple[int, Subfields]) -> tuple[bool, bool, bool]:
            _, subfields = field
            text = first(subfields, "a") or ""
            return (
                cataloguing_language(subfields, text) not in (None, language),
                not is_latin(text),
                own_language(subfields) not in (None, language),
            )

        (rank, own), *others = sorted(self._own_headings, key=foreignness)
        self.headings.append(read_heading(tag, own, language, self.unmapped, rank))
        for rank, subfields in others:
            catalogue = cataloguing_language(subfields, first(subfields, "a") or "")
            self.headings.append(
                read_form(tag, subfields, catalogue or language, self.unmapped, rank)
            )

    def _add_link(self, tag: str, subfields: Subfields) -> None:
        heading = read_heading(tag, subfields, self._language, self.unmapped, self.rank)
        meaning = _MEANINGS.get((first(subfields, "5") or " ")[0], "")
        # With a subdivision, a person or a body is a RAMEAU heading like any other.
        in_scheme = tag[1:] in SUBJECTS or heading.is_subdivided
        number = first(subfields, "3")
        # Where another subfield has the library's number, $3 still has the agency's.
        system = self.provenance.numbered_by
        target = idref_key(number or "") if system and system.link_subfield != "3" else None
        target = target or numbers.target_key(number, self.key)
        link = self.link(meaning, target, heading, subfields, in_scheme)
        # The BnF repeats one link in 515 and 550.
        if self._link_tags.setdefault((link.relation, target or heading.label), tag) == tag:
            self.links.append(link)

    def _add_parallel(self, field: MarcField, subfields: Subfields) -> None:
        form = read_form(field.tag, subfields, self._language, self.unmapped, self.rank)
        catalogue = cataloguing_language(subfields, form.label)
        is_heading = catalogue not in (None, self._language, f"{self._language}-Latn")
        number, system = first(subfields, "3"), first(subfields, "2")
        target, is_tentative = (
            numbers.parallel_key(number, system, self.key) if number else (None, False)
        )
        if number and not target:
            self.remarks.append(
                message(
                    '{tag} $3 "{number}" names no record that has a URI',
                    tag=field.tag,
                    number=number,
                )
            )
        if is_heading and catalogue:
            form = replace(form, language=catalogue)
        indicators = field.indicators.replace(" ", "#")
        self.parallels.append(Parallel(form, is_heading, target, indicators, is_tentative))

    def _add_numbers(self, tag: str, subfields: Subfields) -> None:
        texts = [text for code, text in subfields if code in ("a", "z")]
        if (first(subfields, "9") or "").lower() == "sudoc":
            keys = list(filter(None, map(idref_key, texts)))
            self.replaces += keys
        else:
            keys = list(filter(None, map(numbers.spelled_as_bnf, texts)))
            self._bnf_numbers.update(key for key in keys if key != self.key)
            current = map(numbers.spelled_as_bnf, values(subfields, "a"))
            self._current_numbers.update(filter(None, current))
        if not keys:
            self.unmapped.append(tag)

    def _match_the_bnf(self) -> None:
        """Equate a copy with the BnF record that it cites, or list those that it could be."""
        keys = sorted(self._bnf_numbers)
        is_own = split_key(self.key)[0] == "bnf"
        is_sure = len(keys) == 1 and keys[0] in self._current_numbers
        if is_sure and not is_own and not numbers.is_in_map_file(keys[0]):
            self.same_as += keys
        elif not is_own:
            self.maybe_same_as += keys
