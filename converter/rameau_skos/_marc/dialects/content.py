"""What a record's fields say, gathered in their order before it becomes an authority."""

from abc import ABC, abstractmethod
from collections.abc import Container, Mapping
from datetime import date
from math import dist

from msgspec.structs import replace

from rameau_skos._marc.dialects.values import (
    CONTROL_CODES,
    Subfields,
    bounding_box,
    clean_subfields,
    is_plain,
)
from rameau_skos._marc.records import DamagedError, Field, Record
from rameau_skos._model.authority import (
    Authority,
    Box,
    Coded,
    Equivalent,
    Note,
    Parallel,
    RecordLink,
    Skipped,
)
from rameau_skos._model.heading import Heading
from rameau_skos._model.identifiers import Key
from rameau_skos._support.language import Message, message

_SAME_SPOT = 2 / 3600  # a second of arc on each of the four sides


def skipped_heading(tag: str | None, kinds: Mapping[str, Message]) -> Skipped:
    """Say why a record is skipped whose heading, if it has one, is no place or topic."""
    if tag is None:
        return Skipped(message("no heading"))
    kind = kinds.get(tag, message("another kind of authority"))
    return Skipped(message("{reason} ({tag})", reason=kind, tag=tag))


class Content(ABC):
    def __init__(self, key: Key, record: Record, controls_read: Container[str]) -> None:
        self.key = key
        self.rank = 0  # of the field at hand
        self._is_plain = is_plain(record.fields)
        self.headings: list[Heading] = []
        self.variants: list[Heading] = []
        self.parallels: list[Parallel] = []
        self.links: list[RecordLink] = []
        self.notes: list[Note] = []
        self.equivalents: list[Equivalent] = []
        self.domains: list[tuple[str, ...]] = []
        self.domain_ranks: list[int] = []
        self.boxes: list[Box] = []
        self.countries: tuple[str, ...] = ()
        self.dewey_numbers: tuple[str, ...] = ()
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
        for rank, field in enumerate(record.fields):
            self.rank = rank
            self.add(field)

    @abstractmethod
    def add(self, field: Field) -> None:
        """Takes in one field, as the dialect reads its tag."""

    def subfields(self, field: Field) -> Subfields:
        if self._is_plain:
            return field.subfields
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

    def words(self, tag: str, subfields: Subfields, defined: Container[str]) -> Subfields:
        """The subfields that make up a note. Those that its format does not define are counted."""
        words = []
        for subfield in subfields:
            if subfield[0] in defined:
                words.append(subfield)
            elif subfield[0] not in CONTROL_CODES:
                self.unmapped.append(f"{tag} ${subfield[0]}")
        return words

    def add_domain(self, codes: list[str]) -> None:
        self.domains.append(tuple(codes))
        self.domain_ranks.append(self.rank)

    def add_box(self, tag: str, subfields: Subfields, *spellings: str) -> None:
        """From the first group of four codes that can be read."""
        if box := next(filter(None, (bounding_box(subfields, codes) for codes in spellings)), None):
            # The GND gives each point twice: in seconds, and in decimal degrees.
            if not any(dist(box, known) < _SAME_SPOT for known in self.boxes):
                self.boxes.append(box)
        else:
            self.unmapped.append(tag)
            self.remarks.append(message("{tag} has coordinates that cannot be read", tag=tag))

    def add_countries(self, tag: str, countries: list[str | None]) -> None:
        """None stands for a code that names no country."""
        self.countries += tuple(filter(None, countries))
        if not countries or None in countries:
            self.unmapped.append(tag)

    def leave_out_box(self, tag: str) -> None:
        self.unmapped.append(tag)
        self.remarks.append(
            message("{tag} has coordinates that are not on Earth, which are left out", tag=tag)
        )

    def authority(
        self,
        *,
        dialect: str,
        source: str,
        is_reference: bool,
        is_deleted: bool,
        created: date | None,
        modified: date | None,
        own_uri: Key | None = None,
        subset: str | None = None,
        coded: Coded | None = None,
        koha_number: str | None = None,
    ) -> Authority:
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
            own_uri=own_uri,
            dialect=dialect,
            source=source,
            is_place=heading.is_place,
            is_reference=is_reference,
            is_deleted=is_deleted,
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
            replaced_by=tuple(self.replaced_by),
            subset=subset,
            created=created,
            modified=modified,
            unmapped=tuple(self.unmapped),
            remarks=tuple(self.remarks),
            coded=coded,
            koha_number=koha_number,
            domain_ranks=tuple(self.domain_ranks),
            countries=self.countries,
            dewey_numbers=self.dewey_numbers,
        )
