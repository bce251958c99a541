"""Gathers what a record's fields say, in their order, and makes an authority of it."""

from abc import ABC, abstractmethod
from collections.abc import Container, Mapping
from functools import lru_cache
from math import dist
from typing import Any

from msgspec.structs import replace

from rameau_skos._marc.dialects.values import (
    CONTROL_CODES,
    Subfields,
    bounding_box,
    clean_subfields,
    first,
    is_plain,
)
from rameau_skos._marc.records import DamagedError, MarcField, Record
from rameau_skos._model.authority import (
    Authority,
    Box,
    Coded,
    Equivalent,
    Note,
    Parallel,
    RecordLink,
    Relation,
    Skipped,
    Succession,
)
from rameau_skos._model.heading import Heading
from rameau_skos._model.identifiers import Key, make_key
from rameau_skos._model.kinds import Kind
from rameau_skos._model.periods import is_period
from rameau_skos._model.provenance import Provenance
from rameau_skos._support.language import Message, message

_SAME_SPOT = 2 / 3600  # a second of arc on each of the four sides
_NO_HEADING = Skipped(message("no heading"), is_sound=False)
OTHER_KIND = message("another kind of authority")
_WITHIN_SCHEME: dict[str, Relation] = {"broader": "broader", "narrower": "narrower"}
_BEYOND_SCHEME: dict[str, Relation] = {"broader": "broadMatch", "narrower": "narrowMatch"}
_SUCCESSION: dict[str, Succession] = {"earlier": "earlier", "later": "later"}


def skipped_heading(tag: str | None, kinds: Mapping[str, Message]) -> Skipped:
    """Say why a record is skipped whose heading, if it has one, is not that of a subject.

    `kinds` has the format's other headings. A tag that it lacks can be a slip.
    """
    if tag is None:
        return _NO_HEADING
    return skipped_for(kinds.get(tag, OTHER_KIND), tag, is_sound=tag in kinds)


# A whole authority file has millions of persons.
@lru_cache(maxsize=64)
def skipped_for(reason: Message, tag: str, *, is_sound: bool = True) -> Skipped:
    return Skipped(message("{reason} ({tag})", reason=reason, tag=tag), is_sound)


def _kind_of(heading: Heading) -> Kind:
    """Return the kind that the tag tells, unless a topic's tag holds a period, as UNIMARC's can."""
    if heading.kind != "Topic":
        return heading.kind
    has_key = heading.periods and heading.periods[0].text == heading.entry
    return "Period" if has_key or is_period(heading.label) else "Topic"


class AuthorityBuilder(ABC):
    """The base of the three dialects' builders, which know what each tag means."""

    joiner = " -- "  # with which the dialect spells a subdivision

    def __init__(
        self,
        provenance: Provenance,
        record: Record,
        heading_tag: str,
        controls_read: Container[str],
    ) -> None:
        self.provenance = provenance
        self.key = provenance.key
        self.heading_tag = heading_tag
        self.rank = 0  # of the field at hand
        self.headings: list[Heading] = []
        self.variants: list[Heading] = []
        self.parallels: list[Parallel] = []
        self.links: list[RecordLink] = []
        self.notes: list[Note] = []
        self.equivalents: list[Equivalent] = []
        self.domains: list[tuple[str, ...]] = []
        self.domain_ranks: list[int] = []
        self.boxes: list[Box] = []
        self.subdivision_forms: list[str] = []
        self.same_as: list[Key] = []
        self.close_to: list[Key] = []
        self.maybe_same_as: list[Key] = []
        self.replaces: list[Key] = []
        self.replaced_by: list[Key] = []
        self.remarks: list[Message] = []
        self.empty_subfields: list[str] = []
        self.unknown_tags: list[str] = []
        self.unmapped = [tag for tag, _ in record.controls if tag not in controls_read]
        if not "".join(self.unmapped).isprintable():
            raise DamagedError(message("a tag is a control character"))

    def add_fields(self, record: Record) -> None:
        is_clean = is_plain(record.fields)
        for rank, field in enumerate(record.fields):
            self.rank = rank
            self.add(field, field.subfields if is_clean else self._cleaned(field))

    @abstractmethod
    def add(self, field: MarcField, subfields: Subfields) -> None:
        """Take in one field and its cleaned subfields, as the dialect reads its tag."""

    def _cleaned(self, field: MarcField) -> Subfields:
        """Clean a field's subfields, and take note of those that are empty or garbled."""
        subfields = clean_subfields(field)
        for code, value in subfields:
            # $w holds codes, which can all be blanks.
            if not value and code != "w":
                self.empty_subfields.append(f"{field.tag} ${code}")
            elif "\ufffd" in value:
                self.remarks.append(
                    message(
                        "{tag} ${code} has U+FFFD, where an earlier conversion lost a character",
                        tag=field.tag,
                        code=code,
                    )
                )
        return subfields

    def note_subfields(self, tag: str, subfields: Subfields, defined: Container[str]) -> Subfields:
        """Return the subfields that make up a note, and count the undefined ones as unmapped."""
        words = []
        for subfield in subfields:
            if subfield[0] in defined:
                words.append(subfield)
            elif subfield[0] not in CONTROL_CODES:
                self.unmapped.append(f"{tag} ${subfield[0]}")
        return words

    def link(
        self,
        meaning: str,
        target: Key | None,
        heading: Heading,
        subfields: Subfields,
        in_scheme: bool,
    ) -> RecordLink:
        """Make a link to a target that is "broader", "narrower", "earlier", "later" or other."""
        if in_scheme:
            relation = _WITHIN_SCHEME.get(meaning, "related")
        else:
            relation = _BEYOND_SCHEME.get(meaning, "relatedMatch")
        alias = None
        if target and self.provenance.is_renamed and target != self.provenance.named(target):
            alias, target = target, self.provenance.named(target)
        if system := self.provenance.numbered_by:
            number = first(subfields, system.link_subfield) or ""
            alias = make_key(system.code, number) if system.has_number(number) else alias
        return RecordLink(relation, target, heading, heading.tag, _SUCCESSION.get(meaning), alias)

    def _join_labels(self, joiner: str) -> None:
        """Spell the subdivisions as the source does, where that is not the dialect's way."""

        def joined(heading: Heading) -> Heading:
            label = heading.label.replace(self.joiner, joiner)
            return replace(heading, label=label) if heading.is_subdivided else heading

        self.headings = list(map(joined, self.headings))
        self.variants = list(map(joined, self.variants))
        self.links = [replace(link, heading=joined(link.heading)) for link in self.links]

    def add_domain(self, codes: list[str]) -> None:
        self.domains.append(tuple(codes))
        self.domain_ranks.append(self.rank)

    def add_box(self, tag: str, subfields: Subfields, *spellings: str) -> None:
        """Add the coordinates from the first group of four subfield codes that can be read."""
        box = next(filter(None, (bounding_box(subfields, codes) for codes in spellings)), None)
        if not box:
            self.unmapped.append(tag)
            self.remarks.append(message("{tag} has coordinates that cannot be read", tag=tag))
        # The GND gives each point twice: in seconds, and in decimal degrees.
        elif not any(dist(box, known) < _SAME_SPOT for known in self.boxes):
            self.boxes.append(box)

    def leave_out_box(self, tag: str) -> None:
        self.unmapped.append(tag)
        self.remarks.append(
            message("{tag} has coordinates that are not on Earth, which are left out", tag=tag)
        )

    def build(self, coded: Coded | None = None, **of_record: Any) -> Authority:
        """Make the authority. `of_record` are its attributes that no data field gives."""
        provenance = self.provenance
        if provenance.source.joiner not in ("", self.joiner):
            self._join_labels(provenance.source.joiner)
        heading = self.headings[0]
        if not heading.label:
            raise DamagedError(message("its heading ({tag}) has no text", tag=heading.tag))
        coded = coded or Coded()
        if self.empty_subfields:
            coded = replace(coded, empty_subfields=tuple(self.empty_subfields))
        if self.unknown_tags:
            coded = replace(coded, unknown_tags=tuple(self.unknown_tags))
        if self.variants and not all(variant.label for variant in self.variants):
            self.remarks.append(message("a variant has no text"))
        return Authority(
            key=self.key,
            source=provenance.source.code,
            is_source_guessed=provenance.is_guessed,
            kind=_kind_of(heading),
            headings=tuple(self.headings),
            variants=tuple(self.variants),
            parallels=tuple(self.parallels),
            links=tuple(self.links),
            notes=tuple(self.notes),
            equivalents=tuple(self.equivalents),
            domains=tuple(self.domains),
            boxes=tuple(self.boxes),
            subdivision_forms=tuple(self.subdivision_forms),
            same_as=tuple(self.same_as),
            close_to=tuple(self.close_to),
            maybe_same_as=tuple(self.maybe_same_as),
            replaces=tuple([key for key in self.replaces if key != self.key]),
            replaced_by=tuple(filter(None, map(provenance.named, self.replaced_by))),
            unmapped=tuple(self.unmapped),
            remarks=tuple(self.remarks),
            coded=coded,
            aliases=provenance.aliases,
            link_subfield=provenance.numbered_by.link_subfield if provenance.numbered_by else "",
            domain_ranks=tuple(self.domain_ranks),
            **of_record,
        )
